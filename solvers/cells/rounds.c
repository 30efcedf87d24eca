#include "solvers/cells/rounds.h"

#include "common/kdtree.h"

/* Plans for the users at `waiting`. The links name them by their positions among all. */
static bool plan_for(const cw_positions *waiting, const struct cw_cells_solver *solver,
                     struct cw_cells_request request, struct cw_plan *plan, struct cw_error *error)
{
    struct cw_network part = *request.network;
    cw_sites *users = &part.surroundings.sites[CW_USERS];
    const struct cw_site *all = users->items;
    *users = (cw_sites){0};
    for (size_t i = 0; i < waiting->count; i++)
        CW_PUSH(*users, all[waiting->items[i]]);
    request.network = &part;
    bool is_solved = solver->solve(&request, plan, error) &&
                     (plan->links.count > 0 || cw_cells_greedy.solve(&request, plan, error));
    for (size_t i = 0; i < plan->links.count; i++)
        plan->links.items[i].user = waiting->items[plan->links.items[i].user];
    free(users->items);
    return is_solved;
}

bool cw_rounds_plan(struct cw_rounds *rounds, const struct cw_plan *first,
                    const struct cw_cells_solver *solver, const struct cw_cells_request *request,
                    struct cw_error *error)
{
    size_t users = request->network->surroundings.sites[CW_USERS].count;
    bool *is_served = cw_alloc(users, sizeof *is_served), is_solved = true;
    CW_SCRATCH cw_positions waiting = {0};
    struct cw_plan plan = {0};
    for (size_t i = 0; i < first->links.count; i++)
        CW_PUSH(plan.links, first->links.items[i]);
    do {
        for (size_t i = 0; i < plan.links.count; i++)
            is_served[plan.links.items[i].user] = true;
        if (plan.links.count > 0)
            CW_PUSH(rounds->plans, plan);
        waiting.count = 0;
        for (uint32_t user = 0; user < users; user++)
            if (!is_served[user])
                CW_PUSH(waiting, user);
        plan = (struct cw_plan){0};
        if (waiting.count > 0 && cw_deadline_has_passed(request->cutoff))
            plan.is_cut_short = true;
        else if (waiting.count > 0)
            is_solved = plan_for(&waiting, solver, *request, &plan, error);
        rounds->is_cut_short |= plan.is_cut_short;
    } while (is_solved && plan.links.count > 0);
    free(plan.links.items);
    free(is_served);
    return is_solved;
}

void cw_rounds_free(struct cw_rounds *rounds)
{
    for (size_t i = 0; i < rounds->plans.count; i++)
        free(rounds->plans.items[i].links.items);
    free(rounds->plans.items);
}

double *cw_rounds_rates_bps(const struct cw_rounds *rounds, const struct cw_network *network)
{
    double *rates_bps = cw_alloc(network->surroundings.sites[CW_USERS].count, sizeof *rates_bps);
    for (size_t round = 0; round < rounds->plans.count; round++) {
        const struct cw_plan *plan = &rounds->plans.items[round];
        for (size_t i = 0; i < plan->links.count; i++)
            rates_bps[plan->links.items[i].user] +=
                cw_plan_link_rate_bps(network, plan->links.items[i]) / (double)rounds->plans.count;
    }
    return rates_bps;
}
