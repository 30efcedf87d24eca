/* The chapter's local search, and the greedy algorithm that is made of it. */
#include "solvers/alignment/model.h"

#define LEAST_GAIN 1e-6

static bool best_shares(const struct cw_align_request *request, struct cw_align_plan *plan)
{
    CW_SCOPED(cw_lp) lp = cw_align_flow_model(request);
    for (uint32_t set = 0; set < request->sets->sets.count; set++)
        cw_align_add_turn(&lp, request->sets, set, plan->freedoms);
    CW_SCOPED(cw_lp_answer) answer = {0};
    bool solved = cw_align_solve(request, &lp, &answer, plan);
    const double *shares = solved ? cw_align_take_flows(request, &answer, plan) : NULL;
    for (size_t set = 0; shares && set < request->sets->sets.count; set++)
        plan->shares[set] = shares[set];
    return solved;
}

/* Eq. 6.15 hands out all of a group's allowance, also where no flow needs it. */
static void top_up(const struct cw_link_sets *sets, double *freedoms)
{
    for (size_t i = 0; i < sets->sets.count; i++) {
        const struct cw_link_set *set = &sets->sets.items[i];
        for (uint32_t member = set->members.first; member < set->members.end; member++)
            cw_link_sets_top_up(sets, set, member, freedoms);
    }
}

/* Sets that are never on air keep their freedoms. */
static bool best_freedoms(const struct cw_align_request *request, struct cw_align_plan *plan)
{
    const struct cw_link_sets *sets = request->sets;
    CW_SCOPED(cw_lp) lp = cw_align_flow_model(request);
    for (uint32_t set = 0; set < sets->sets.count; set++) {
        if (plan->shares[set] <= 0)
            continue;
        struct cw_sets_span members = sets->sets.items[set].members;
        uint32_t offset = (uint32_t)lp.columns.count - members.first;
        for (uint32_t member = members.first; member < members.end; member++) {
            uint32_t link = sets->members.items[member];
            cw_lp_add_term(&lp, link,
                           cw_lp_add_column(&lp, (struct cw_lp_column){0, 0, 1, false}, "freedom"),
                           -plan->shares[set] * sets->graph->links[link].capacity_bps);
        }
        cw_align_add_groups(&lp, sets, set, offset);
    }
    CW_SCOPED(cw_lp_answer) answer = {0};
    bool solved = cw_align_solve(request, &lp, &answer, plan);
    const double *freedom = solved ? cw_align_take_flows(request, &answer, plan) : NULL;
    for (size_t set = 0; freedom && set < sets->sets.count; set++) {
        struct cw_sets_span members = sets->sets.items[set].members;
        for (uint32_t member = members.first; plan->shares[set] > 0 && member < members.end;
             member++)
            plan->freedoms[member] = *freedom++;
    }
    return solved;
}

void cw_align_alternate(const struct cw_align_request *request, struct cw_align_plan *plan)
{
    double before_bps;
    do {
        before_bps = plan->throughput_bps;
        top_up(request->sets, plan->freedoms);
    } while (best_shares(request, plan) && best_freedoms(request, plan) &&
             plan->throughput_bps > before_bps * (1 + LEAST_GAIN));
}

void cw_align_greedy(const struct cw_align_request *request, struct cw_align_plan *plan)
{
    size_t count = request->sets->sets.count;
    for (size_t set = 0; set < count; set++)
        plan->shares[set] = 1 / (double)count;
    if (best_freedoms(request, plan))
        cw_align_alternate(request, plan);
}
