/* BIPA (Guo's thesis, section 3.3): maximise the throughput above a floor, raise the floor to the
 * second-smallest rate, and repeat until no plan is left. The last step may pass over the optimum.
 */
#include "solvers/fairness/occupancy.h"
#include "solvers/fairness/programme.h"

/* Equal rates count once, or the floor would stand still. 0 if there is no higher rate at all. */
static double next_floor_bps(const struct cw_fair_map *map, const struct cw_plan *plan)
{
    double smallest_bps = cw_fair_plan_slowest_bps(map, plan, 0);
    double second_bps = cw_fair_plan_slowest_bps(map, plan, smallest_bps);
    size_t next = cw_fair_map_rank(map, smallest_bps);
    return second_bps > 0 || next == map->rates_bps.count ? second_bps : map->rates_bps.items[next];
}

static struct cw_fair_answer solve(const struct cw_fair_request *request)
{
    const struct cw_fair_map *map = request->map;
    struct cw_fair_answer answer = cw_fair_programme_begin(request);
    size_t served = answer.plan.links.count;
    struct cw_fair_goal goal = {0, served, served, true};
    for (bool goes_on = served > 0; goes_on && answer.stop == CW_FAIR_FINISHED;) {
        struct cw_fair_outcome outcome = cw_fair_programme_solve(request, goal);
        answer.stop = outcome.stop;
        goal.floor_bps = next_floor_bps(map, &outcome.plan);
        goes_on = outcome.plan.links.count > 0 && goal.floor_bps > 0;
        /* The search's plan only stands in until BIPA has one of its own. */
        if (outcome.stop == CW_FAIR_FINISHED && answer.rounds++ == 0 &&
            outcome.plan.links.count > 0)
            answer.plan.links.count = 0;
        cw_fair_plan_keep_better(map, &answer.plan, outcome.plan);
    }
    return answer;
}

const struct cw_fair_solver cw_fair_bipa = {"bipa", solve};
