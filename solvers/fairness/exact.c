/* The optimum: the smallest rate of the best plan is some link's rate, so bisect the sorted rates,
 * asking of each whether as many users can still be served at that floor. */
#include "solvers/fairness/occupancy.h"
#include "solvers/fairness/programme.h"

static struct cw_fair_answer solve(const struct cw_fair_request *request)
{
    const struct cw_fair_map *map = request->map;
    struct cw_fair_answer answer = cw_fair_programme_begin(request);
    size_t served = answer.plan.links.count;
    while (answer.stop == CW_FAIR_FINISHED && !cw_fair_is_optimal(map, &answer)) {
        size_t low = cw_fair_map_rank(map, cw_fair_plan_slowest_bps(map, &answer.plan, 0));
        size_t middle = (low + cw_fair_map_rank(map, answer.bound_bps)) / 2;
        struct cw_fair_outcome outcome = cw_fair_programme_solve(
            request, (struct cw_fair_goal){map->rates_bps.items[middle], served, served, false});
        answer.stop = outcome.stop;
        answer.rounds += outcome.stop == CW_FAIR_FINISHED;
        if (outcome.stop == CW_FAIR_FINISHED && outcome.plan.links.count == 0)
            answer.bound_bps = map->rates_bps.items[middle - 1];
        cw_fair_plan_turn_up(map, &outcome.plan);
        cw_fair_plan_keep_better(map, &answer.plan, outcome.plan);
    }
    return answer;
}

const struct cw_fair_solver cw_fair_exact = {"exact", solve};
