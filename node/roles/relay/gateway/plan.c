#include "node/roles/relay/gateway/plan.h"

#include "solvers/routing/max_flow/max_flow.h"

/* One channel at one rate, as the radio has. */
static struct cw_net_settings net_settings(const struct cw_relay_settings *settings)
{
    struct cw_net_settings net = cw_net_defaults;
    net.rate = CW_RATE_FIXED;
    net.channels = 1;
    net.effort = settings->routing_effort;
    return net;
}

/* These routings skip a relay with no demand, but a user may come at any time. */
static void raise_idle_loads(struct cw_gateway_plan *plan)
{
    double least_bps = fmax(cw_backhaul_user_load_bps(&plan->radio) / 4, 1);
    for (uint32_t node = 0; node < plan->survey.count; node++)
        plan->survey.nodes[node].load_bps = fmax(plan->survey.nodes[node].load_bps, least_bps);
}

/* A relay knows only next hops, so of its two paths it keeps the first link that it does not use.
 */
static void note_wishes(const struct cw_net *net, const struct cw_net_flows *flows,
                        const struct cw_route *routes, uint32_t *wishes)
{
    for (uint32_t node = 0; node < net->node_count; node++) {
        for (size_t which = 0; which < CW_PATHS_PER_NODE; which++) {
            const struct cw_net_path *path = &flows->paths[node].path[which];
            uint32_t first = path->links.count ? net->links[path->links.items[0]].to : CW_NONE;
            if (first != CW_NONE && routes[node].hop_count > 0 &&
                first != routes[node].hops[0].node)
                wishes[node] = first;
        }
    }
}

static void route_over_net(struct cw_gateway_plan *plan, const struct cw_net_routing *routing,
                           uint32_t *wishes)
{
    raise_idle_loads(plan);
    struct cw_net_settings settings = net_settings(&plan->settings);
    struct cw_net net =
        cw_net_make(&plan->radio, &settings, plan->survey.nodes, plan->survey.count);
    struct cw_net_flows flows = cw_net_route(routing, &(struct cw_net_request){.net = &net});
    cw_net_next_hops(&net, flows.flow_bps, plan->routes);
    if (routing->has_backups && flows.paths)
        note_wishes(&net, &flows, plan->routes, wishes);
    cw_net_flows_free(&flows);
    cw_net_free(&net);
}

static void run(struct cw_job *job)
{
    struct cw_gateway_plan *plan = (struct cw_gateway_plan *)job;
    const char *name = cw_routing_names[plan->settings.routing];
    uint32_t count = plan->survey.count, *wishes = cw_alloc(count, sizeof *wishes);
    for (uint32_t node = 0; node < count; node++)
        wishes[node] = CW_NONE;
    if (cw_routing_find(name))
        cw_routing_solve(cw_routing_find(name), &plan->radio, plan->survey.nodes, count,
                         plan->routes);
    else
        route_over_net(plan, cw_net_routing_find(name), wishes);
    if (plan->settings.schedule)
        cw_gateway_add_slots(plan);
    if (plan->settings.backups)
        cw_gateway_add_backups(plan, wishes);
    free(wishes);
}

static void release(struct cw_job *job)
{
    struct cw_gateway_plan *plan = (struct cw_gateway_plan *)job;
    cw_survey_free(&plan->survey);
    free(plan->routes);
    free(plan->slots);
    free(plan);
}

struct cw_gateway_plan *cw_gateway_plan_new(struct cw_survey survey,
                                            const struct cw_backhaul *radio,
                                            const struct cw_relay_settings *settings)
{
    struct cw_gateway_plan *plan = cw_alloc(1, sizeof *plan);
    *plan = (struct cw_gateway_plan){{CW_ROLE_GATEWAY, run, release},
                                     survey,
                                     *radio,
                                     *settings,
                                     cw_alloc(survey.count, sizeof *plan->routes),
                                     cw_alloc(survey.count, sizeof *plan->slots)};
    return plan;
}
