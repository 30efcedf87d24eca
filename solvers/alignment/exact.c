/* The exact programme, by column generation. Few sets are ever on air, so the master holds only
 * turns, each a set with fixed freedoms, and takes in those that its duals find worth their time.
 */
#include "solvers/alignment/model.h"
#include "solvers/alignment/pricing.h"

#define FREE_SHARE 1e-5

enum {
    SETS_A_ROUND = 4000, /* are looked at, and more only if none of them is worth adding */
    TURNS_A_ROUND = 30,
};

struct master {
    const struct cw_align_request *request;
    struct cw_lp lp;
    struct cw_align_pricing pricing;
    CW_LIST(uint32_t) turns;  /* each one's set, */
    CW_LIST(double) freedoms; /* and their freedoms, one turn after another */
    CW_LIST(struct cw_ranked) offers;
    uint32_t next_set;
};

/* Adds the best turns of the next `count` sets, and returns how many. */
static unsigned add_turns(struct master *master, size_t count, double to_beat)
{
    const struct cw_link_sets *sets = master->request->sets;
    master->offers.count = 0;
    for (; count > 0; count--) {
        struct cw_ranked offer = {cw_align_price_bound(&master->pricing, master->next_set),
                                  master->next_set};
        if (offer.key > to_beat)
            CW_PUSH(master->offers, offer);
        master->next_set = (master->next_set + 1) % (uint32_t)sets->sets.count;
    }
    cw_sort_falling(master->offers.items, master->offers.count);
    unsigned added = 0;
    for (size_t i = 0; i < master->offers.count && added < TURNS_A_ROUND &&
                       !cw_deadline_has_passed(master->request->deadline);
         i++) {
        uint32_t set = master->offers.items[i].item;
        if (cw_align_price(&master->pricing, set, to_beat) <= to_beat)
            continue;
        cw_align_add_turn(&master->lp, sets, set, master->pricing.freedoms);
        CW_PUSH(master->turns, set);
        struct cw_sets_span members = sets->sets.items[set].members;
        for (uint32_t member = members.first; member < members.end; member++)
            CW_PUSH(master->freedoms, master->pricing.freedoms[member]);
        added++;
    }
    return added;
}

/* False if no set is worth more than the price of time. */
static bool grow(struct master *master, const struct cw_lp_answer *answer)
{
    const struct cw_link_sets *sets = master->request->sets;
    for (uint32_t link = 0; link < sets->graph->link_count; link++)
        master->pricing.values[link] =
            fmax(answer->duals[link], 0) * sets->graph->links[link].capacity_bps;
    double to_beat = answer->duals[sets->graph->link_count] * (1 + 2 * CW_LP_TOLERANCE);
    for (size_t seen = 0; seen < sets->sets.count; seen += SETS_A_ROUND)
        if (add_turns(master, CW_MIN(SETS_A_ROUND, sets->sets.count - seen), to_beat) > 0)
            return true;
    return false;
}

/* The turns of one set merge, at their mean freedoms. */
static void merge_turns(const struct master *master, const double *shares, size_t count,
                        struct cw_align_plan *plan)
{
    const double *freedom = master->freedoms.items;
    for (size_t turn = 0; turn < count; turn++) {
        uint32_t set = master->turns.items[turn];
        struct cw_sets_span members = master->request->sets->sets.items[set].members;
        plan->shares[set] += shares[turn];
        double weight = shares[turn] > 0 ? shares[turn] / plan->shares[set] : 0;
        for (uint32_t member = members.first; member < members.end; member++)
            plan->freedoms[member] += weight * (*freedom++ - plan->freedoms[member]);
    }
}

/* Turns are first gathered while each link has a little capacity for free. */
static void gather(struct master *master, struct cw_lp_answer *answer, struct cw_align_plan *plan)
{
    const struct cw_align_request *request = master->request;
    const struct cw_link_graph *graph = request->sets->graph;
    struct cw_align_request early = *request;
    early.deadline = cw_deadline_share(request->deadline, 0.8);
    for (uint32_t link = 0; link < graph->link_count; link++)
        master->lp.rows.items[link].limit =
            cw_align_jitter(FREE_SHARE, link) * graph->links[link].capacity_bps;
    master->request = &early;
    while (cw_align_solve(&early, &master->lp, answer, plan) && grow(master, answer))
        continue;
    master->request = request;
    plan->stop = CW_ALIGN_FINISHED;
    for (uint32_t link = 0; link < graph->link_count; link++)
        master->lp.rows.items[link].limit = 0;
}

void cw_align_exact(const struct cw_align_request *request, struct cw_align_plan *plan)
{
    const struct cw_link_sets *sets = request->sets;
    struct master master = {
        request, cw_align_flow_model(request),
        .pricing = {sets, .freedoms = cw_alloc(sets->members.count, sizeof(double))}};
    CW_SCOPED(cw_lp_answer) answer = {0};
    gather(&master, &answer, plan);
    CW_SCRATCH double *shares = NULL;
    size_t count = 0;
    while (cw_align_solve(request, &master.lp, &answer, plan)) {
        free(shares);
        count = master.turns.count;
        shares = cw_clone(cw_align_take_flows(request, &answer, plan), count, sizeof *shares);
        if (!grow(&master, &answer) && !cw_deadline_has_passed(request->deadline))
            break;
    }
    if (plan->stop == CW_ALIGN_FINISHED) {
        plan->bound_bps = plan->throughput_bps;
    } else if (shares) { /* at the last duals, no plan earns more than the best set would */
        double most = 0;
        for (uint32_t set = 0; set < sets->sets.count; set++)
            most = fmax(most, cw_align_price_bound(&master.pricing, set));
        plan->bound_bps = fmin(plan->bound_bps, most);
    }
    merge_turns(&master, shares, count, plan);
    cw_lp_free(&master.lp);
    free(master.pricing.freedoms);
    free(master.turns.items);
    free(master.freedoms.items);
    free(master.offers.items);
}
