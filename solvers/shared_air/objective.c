#include "solvers/shared_air/objective.h"

const char *const cw_objective_names[] = {"proportional", "throughput", "max-min",
                                          "proportional-fair", NULL};

enum cw_objective cw_objective_named(uint32_t position)
{
    return position <= CW_OBJECTIVE_MAX_MIN ? (enum cw_objective)position
                                            : CW_OBJECTIVE_PROPORTIONAL;
}

double cw_objective_measure_bps(enum cw_objective objective, const struct cw_air *air,
                                const double *rates_bps)
{
    if (objective == CW_OBJECTIVE_PROPORTIONAL)
        return cw_air_score_bps(air, rates_bps);
    double sum_bps = 0, least_bps = INFINITY;
    for (uint32_t user = 0; user < air->users.count; user++) {
        sum_bps += rates_bps[user];
        if (cw_air_is_reachable(air, user))
            least_bps = fmin(least_bps, rates_bps[user]);
    }
    return objective == CW_OBJECTIVE_THROUGHPUT ? sum_bps : fmin(least_bps, sum_bps);
}
