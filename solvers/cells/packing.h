/* The cell problem as set packing: of all the links that a group of stations could make, choose
 * the most valuable ones of which no two conflict. */
#ifndef CW_SOLVERS_CELLS_PACKING_H
#define CW_SOLVERS_CELLS_PACKING_H

#include "solvers/cells/central.h"
#include "solvers/cells/groups.h"
#include "solvers/lp/lp.h"

enum {
    CW_MAX_CHOICES = 4000000,
    CW_MAX_PACKING_TERMS = 40000000,
};

struct cw_choice {
    uint32_t station;
    struct cw_link link;
    double rate_bps;
    bool is_ruled_out; /* no plan with it beats the one in hand */
};

/* A set of choices of which a plan has at most one, and its price in the bound. */
struct cw_clique {
    cw_positions choices;
    double price_bps;
};

/* A slot is one channel of one station, numbered place * channels + channel. */
struct cw_packing {
    const struct cw_central *central;
    const cw_positions *stations;
    const uint32_t *places;
    CW_LIST(struct cw_choice) choices; /* by slot, then user, then level */
    size_t slot_count;
    uint32_t *starts;                  /* slot s has the choices from starts[s] to starts[s + 1] */
    CW_LIST(struct cw_clique) cliques; /* those of the users, and then those that the bound found */
    size_t user_count;
};

/* The groups of rivals. */
void cw_packing_split(const struct cw_central *central, struct cw_groups *groups);

/* Leaves out a level if the next one harms nobody more. False, and still to be freed, if there are
 * more than CW_MAX_CHOICES or the deadline passes. */
bool cw_packing_init(struct cw_packing *packing, const struct cw_central *central,
                     const struct cw_groups *groups, size_t group, struct cw_deadline deadline);
void cw_packing_free(struct cw_packing *packing);

static inline uint32_t cw_packing_slot(const struct cw_packing *packing, uint32_t station,
                                       uint32_t channel)
{
    return packing->places[station] * packing->central->network->spectrum.channels + channel;
}

/* Returns a throughput that no plan exceeds. Adds cliques to tighten it, and rules out the choices
 * that cannot be part of a plan better than `known_bps`. */
double cw_packing_bound_bps(struct cw_packing *packing, double known_bps,
                            struct cw_deadline deadline);

/* Whether a plan meets a bound, within the solver's tolerance. */
static inline bool cw_packing_is_proven(double plan_bps, double bound_bps)
{
    return bound_bps <= plan_bps * (1 + 2 * CW_LP_TOLERANCE);
}

/* Adds cliques whose `shares` of being chosen sum to more than 1. Returns how many. */
size_t cw_packing_find_cliques(struct cw_packing *packing, const double *shares, uint64_t seed,
                               struct cw_deadline deadline);

/* Appends a column for each choice that is not ruled out, in order, and the rows. False if the
 * model passes CW_MAX_PACKING_TERMS or the deadline. */
bool cw_packing_model(const struct cw_packing *packing, struct cw_deadline deadline,
                      struct cw_lp *lp);

#endif
