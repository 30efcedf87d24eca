#include "solvers/fairness/fairness.h"

#include "solvers/fairness/model.h"
#include "solvers/fairness/occupancy.h"

const struct cw_fair_solver *const cw_fair_solvers[] = {
    &cw_fair_exact,
    &cw_fair_bipa,
    &cw_fair_search,
    NULL,
};

const struct cw_fair_solver *cw_fair_default_solver(const struct cw_fair_map *map)
{
    CW_SCOPED(cw_fair_model) model = {0};
    bool is_small = cw_fair_model_of_patterns(map, (struct cw_fair_goal){0}, &model);
    return is_small ? &cw_fair_exact : &cw_fair_search;
}

bool cw_fair_is_optimal(const struct cw_fair_map *map, const struct cw_fair_answer *answer)
{
    return answer->plan.links.count == answer->most_served &&
           cw_fair_plan_slowest_bps(map, &answer->plan, 0) >= answer->bound_bps;
}
