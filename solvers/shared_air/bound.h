/* The most that any plan can reach once some of its choices are made. For use by exact.c. */
#ifndef CW_SOLVERS_SHARED_AIR_BOUND_H
#define CW_SOLVERS_SHARED_AIR_BOUND_H

#include "radio/shared_air.h"
#include "solvers/shared_air/objective.h"

/* The most that a radio could give a user that had it alone. */
struct cw_air_offer {
    uint32_t user, radio;
    double rate_bps, log_rate;
};

struct cw_air_bound {
    const struct cw_air *air;
    enum cw_objective objective;
    const struct cw_air_plan *plan;

    /* The choices so far. A steered radio that is on counts as sending, unless it is chosen idle.
     */
    size_t decided_radios, decided_users; /* the first so many; on Wi-Fi, whole stations */
    bool *is_idle;                        /* by station */

    CW_LIST(struct cw_air_offer) offers;
    size_t reachable;
    bool has_demands;

    struct cw_bound_user *users;
    struct cw_bound_radio *radios;
    uint32_t *contends_with; /* by station: the radio at hand, if they contend */
};

void cw_air_bound_init(struct cw_air_bound *bound, const struct cw_air *air,
                       enum cw_objective objective, const struct cw_air_plan *plan);
void cw_air_bound_free(struct cw_air_bound *bound);

/* Lists the offers again, after a choice of radios. */
void cw_air_bound_offer(struct cw_air_bound *bound);

/* A bound on the objective's measure, and on the number of users served. It is tightened up to
 * `rounds` times, while it is above `enough_bps`. */
double cw_air_bound_bps(struct cw_air_bound *bound, int rounds, double enough_bps, size_t *served);

#endif
