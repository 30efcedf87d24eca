/* The p-median problem, with a prize. Open a given number of sites; each client uses its cheapest
 * open one. What that leaves of a budget is multiplied by the highest prize of an open site, and
 * the product, the score, is to be as large as possible. Over the budget the score is the negative
 * shortfall, so a budget of 0 gives the plain p-median. */
#ifndef CW_SOLVERS_RELAY_SITES_MEDIAN_H
#define CW_SOLVERS_RELAY_SITES_MEDIAN_H

#include <stdint.h>

#include "solvers/deadline.h"

/* "Optimal" means that no choice is better by this share of its cost, or of the budget. */
#define CW_MEDIAN_TOLERANCE 1e-9

struct cw_median {
    uint32_t clients, sites;
    uint32_t open;        /* from 1 to `sites` */
    const double *costs;  /* [site * clients + client], finite and not negative */
    const double *prizes; /* by site, more than 0 */
    double budget;
};

struct cw_median_choice {
    uint32_t *sites; /* `open` of them, all different */
    double score;
};

struct cw_median_proof {
    double bound; /* no choice scores more */
    bool is_optimal;
    uint64_t nodes;
};

static inline double cw_median_score(const struct cw_median *median, double cost, double prize)
{
    return (median->budget - cost) * (cost < median->budget ? prize : 1);
}

/* Swaps open sites for those of `pool` while that raises the score, and fills in the score. */
void cw_median_swap(const struct cw_median *median, const uint32_t *pool, uint32_t pool_size,
                    struct cw_deadline deadline, struct cw_median_choice *choice);

/* Lagrangian branch and bound. It starts from the sites in `best`, and leaves the best there. */
struct cw_median_proof cw_median_solve(const struct cw_median *median, struct cw_deadline deadline,
                                       struct cw_median_choice *best);

#endif
