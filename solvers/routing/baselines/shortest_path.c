#include "solvers/routing/baselines/shortest_path.h"

#include "solvers/routing/max_flow/methods.h"

static void load_cheapest_paths(struct cw_traffic_model *model)
{
    CW_SCOPED(cw_gateway_paths) to_gateway = cw_traffic_cheapest_paths(model);
    cw_gateway_paths_carry(&to_gateway, NULL, model->flow_bps);
}

static void route(struct cw_traffic_model *model, enum cw_horizon horizon)
{
    load_cheapest_paths(model);
    cw_traffic_blend_airtime(model, 1);
    cw_traffic_estimate_sinr(model, horizon);
    load_cheapest_paths(model);
}

void cw_route_by_shortest_path(struct cw_traffic_model *model)
{
    route(model, CW_ALL_HEARD);
}

void cw_route_by_two_hear(struct cw_traffic_model *model)
{
    route(model, CW_TWO_HOPS);
}

static void fill_two_hear(struct cw_limits *limits, struct cw_deadline deadline,
                          struct cw_flows *flows)
{
    const struct cw_link_graph *graph = limits->graph;
    CW_SCRATCH struct cw_route *routes = cw_alloc(graph->node_count, sizeof *routes);
    CW_SCOPED(cw_gateway_paths) to_gateway = cw_gateway_paths_make(graph);
    cw_traffic_route(cw_route_by_two_hear, &graph->radio, graph->nodes, graph->node_count, routes);
    for (uint32_t node = 0; node < graph->node_count; node++)
        if (routes[node].hop_count > 0)
            to_gateway.tree.arc[node] = cw_link_between(graph, node, routes[node].hops[0].node);
    cw_flows_follow(&to_gateway, flows);
    cw_paths_fill(limits, deadline, flows);
}

static void write_model(struct cw_limits *limits, struct cw_flows *flows, struct cw_lp *model)
{
    bool sums = limits->graph->settings.objective == CW_OBJECTIVE_SUM;
    cw_paths_model(limits, sums ? CW_ALLOCATION_THROUGHPUT : CW_ALLOCATION_MAX_MIN, flows, model);
}

const struct cw_max_flow_method cw_two_hear_flows = {fill_two_hear, write_model};
