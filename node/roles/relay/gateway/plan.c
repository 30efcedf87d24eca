#include "node/roles/relay/gateway/plan.h"

#include "solvers/routing/routing.h"

/* One channel at one rate, as the radio has. */
static struct cw_link_settings link_settings(const struct cw_relay_settings *settings)
{
    struct cw_link_settings links = cw_link_defaults;
    links.rate = CW_RATE_FIXED;
    links.channels = 1;
    links.effort = settings->routing_effort;
    return links;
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
static void note_wishes(const struct cw_link_graph *graph, const struct cw_flows *flows,
                        const struct cw_route *routes, uint32_t *wishes)
{
    for (uint32_t node = 0; node < graph->node_count; node++) {
        for (size_t which = 0; which < CW_PATHS_PER_NODE; which++) {
            const struct cw_route_path *path = &flows->paths[node].path[which];
            uint32_t first = path->links.count ? graph->links[path->links.items[0]].to : CW_NONE;
            if (first != CW_NONE && routes[node].hop_count > 0 &&
                first != routes[node].hops[0].node)
                wishes[node] = first;
        }
    }
}

static void route_by_most_flow(struct cw_gateway_plan *plan, const struct cw_routing *routing,
                               uint32_t *wishes)
{
    raise_idle_loads(plan);
    struct cw_link_settings settings = link_settings(&plan->settings);
    CW_SCOPED(cw_link_graph)
    graph = cw_link_graph_make(&plan->radio, &settings, plan->survey.nodes, plan->survey.count);
    CW_SCOPED(cw_flows)
    flows = cw_routing_flows(routing, &(struct cw_routing_request){.graph = &graph});
    cw_next_hops(&graph, flows.flow_bps, plan->routes);
    if (routing->metric && flows.paths)
        note_wishes(&graph, &flows, plan->routes, wishes);
}

static void run(struct cw_job *job)
{
    struct cw_gateway_plan *plan = (struct cw_gateway_plan *)job;
    const struct cw_routing *routing = &cw_routings[plan->settings.routing];
    uint32_t count = plan->survey.count, *wishes = cw_alloc(count, sizeof *wishes);
    for (uint32_t node = 0; node < count; node++)
        wishes[node] = CW_NONE;
    if (routing->route)
        cw_traffic_route(routing->route, &plan->radio, plan->survey.nodes, count, plan->routes);
    else
        route_by_most_flow(plan, routing, wishes);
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
    *plan = (struct cw_gateway_plan){{.run = run, .release = release},
                                     survey,
                                     *radio,
                                     *settings,
                                     cw_alloc(survey.count, sizeof *plan->routes),
                                     cw_alloc(survey.count, sizeof *plan->slots)};
    return plan;
}
