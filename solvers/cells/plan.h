/* A plan for a whole network, and the central solvers that make one. A new solver is a file that
 * defines a cw_cells_solver, and a row in the table of plan.c. */
#ifndef CW_SOLVERS_CELLS_PLAN_H
#define CW_SOLVERS_CELLS_PLAN_H

#include "common/error.h"
#include "radio/network.h"
#include "solvers/deadline.h"

struct cw_plan_link {
    uint32_t station, user; /* positions in the network's lists */
    uint32_t channel, level;
};

/* All zeros is an empty one. */
struct cw_plan {
    CW_LIST(struct cw_plan_link) links; /* in order of station, then channel */
    bool has_bound, is_optimal;
    bool is_cut_short; /* by the deadline or the cutoff */
    double bound_bps;  /* no plan carries more */
};

double cw_plan_link_rate_bps(const struct cw_network *network, struct cw_plan_link link);
double cw_plan_throughput_bps(const struct cw_network *network, const struct cw_plan *plan);

struct cw_cells_request {
    const struct cw_network *network;
    uint64_t seed;
    struct cw_deadline deadline; /* for improving a plan */
    uint64_t node_limit;         /* of each search by branch and bound; 0 for none */
    /* When even a first plan must be ready, early enough for the caller to write it out. Stations
     * that there is no time for get no links. */
    struct cw_deadline cutoff;
};

struct cw_cells_solver {
    const char *name;
    bool (*solve)(const struct cw_cells_request *request, struct cw_plan *plan,
                  struct cw_error *error);
};

extern const struct cw_cells_solver cw_cells_cooperative;
extern const struct cw_cells_solver cw_cells_greedy;
extern const struct cw_cells_solver cw_cells_exact;
extern const struct cw_cells_solver cw_cells_two_phase, cw_cells_diga, cw_cells_mipa;

/* The best heuristic comes first, and NULL last. */
extern const struct cw_cells_solver *const cw_cells_solvers[];

#endif
