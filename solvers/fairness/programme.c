#include "solvers/fairness/programme.h"

#include "solvers/fairness/occupancy.h"

static enum cw_fair_stop stop_of(enum cw_lp_status status)
{
    if (status == CW_LP_OPTIMAL || status == CW_LP_INFEASIBLE)
        return CW_FAIR_FINISHED;
    return status == CW_LP_FEASIBLE || status == CW_LP_STOPPED ? CW_FAIR_OUT_OF_TIME
                                                               : CW_FAIR_ROUNDING;
}

struct cw_fair_outcome cw_fair_programme_solve(const struct cw_fair_request *request,
                                               struct cw_fair_goal goal)
{
    const struct cw_fair_map *map = request->map;
    CW_SCOPED(cw_fair_model) model = {0};
    if (cw_deadline_has_passed(request->deadline))
        return (struct cw_fair_outcome){.stop = CW_FAIR_OUT_OF_TIME, .bound = INFINITY};
    if (!cw_fair_model_of_patterns(map, goal, &model) && !cw_fair_model_of_links(map, goal, &model))
        return (struct cw_fair_outcome){.stop = CW_FAIR_TOO_LARGE, .bound = INFINITY};
    CW_SCOPED(cw_lp_answer) solution = {0};
    cw_lp_solve(&model.lp, &(struct cw_lp_options){.deadline = request->deadline}, &solution);
    struct cw_fair_outcome outcome = {.stop = stop_of(solution.status), .bound = solution.bound};
    if (solution.values && !cw_fair_model_read(&model, map, solution.values, &outcome.plan))
        outcome.stop = CW_FAIR_ROUNDING;
    return outcome;
}

static void serve_most(const struct cw_fair_request *request, struct cw_fair_answer *answer)
{
    struct cw_plan *plan = &answer->plan;
    struct cw_fair_outcome outcome = cw_fair_programme_solve(
        request, (struct cw_fair_goal){0, plan->links.count + 1, answer->most_served, false});
    cw_fair_plan_turn_up(request->map, &outcome.plan);
    cw_fair_plan_keep_better(request->map, plan, outcome.plan);
    double most = outcome.stop == CW_FAIR_FINISHED ? 0 : outcome.bound * (1 + CW_LP_TOLERANCE);
    answer->most_served =
        (size_t)fmax((double)plan->links.count, fmin(most, (double)answer->most_served));
    answer->bound_bps = cw_fair_map_bound_bps(request->map, plan->links.count);
    answer->stop = outcome.stop;
}

/* Section 3.4, but maximising the smallest rate: eq. 3.11's equal rates may not exist. */
static void relax(const struct cw_fair_request *request, struct cw_fair_answer *answer)
{
    const struct cw_fair_map *map = request->map;
    CW_SCOPED(cw_fair_model) model = {0};
    CW_SCOPED(cw_lp_answer) solution = {0};
    struct cw_lp_options options = {.deadline = cw_deadline_share(request->deadline, 0.25)};
    if (!cw_deadline_has_passed(request->deadline) &&
        cw_fair_model_of_relaxation(map, answer->plan.links.count, &model) &&
        cw_lp_solve(&model.lp, &options, &solution) == CW_LP_OPTIMAL) {
        /* The smallest rate is some link's, so the bound comes down to the nearest such rate. */
        size_t rank = cw_fair_map_rank(map, solution.bound * (1 + CW_LP_TOLERANCE));
        answer->bound_bps = fmin(answer->bound_bps, rank > 0 ? map->rates_bps.items[rank - 1] : 0);
        answer->relaxation_bps = fmax(solution.bound, answer->bound_bps);
    }
}

struct cw_fair_answer cw_fair_programme_begin(const struct cw_fair_request *request)
{
    struct cw_fair_answer answer = cw_fair_search.solve(request);
    if (answer.plan.links.count < answer.most_served)
        serve_most(request, &answer);
    if (answer.stop == CW_FAIR_FINISHED)
        relax(request, &answer);
    return answer;
}
