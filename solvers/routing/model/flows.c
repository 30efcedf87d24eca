#include "solvers/routing/model/flows.h"

struct cw_flows cw_flows_make(const struct cw_link_graph *graph)
{
    struct cw_flows flows = {.node_count = graph->node_count,
                             .flow_bps = cw_alloc(graph->link_count, sizeof(double)),
                             .capacity_bps = cw_alloc(graph->link_count, sizeof(double)),
                             .sent_bps = cw_alloc(graph->node_count, sizeof(double)),
                             .bound = INFINITY};
    for (uint32_t link = 0; link < graph->link_count; link++)
        flows.capacity_bps[link] = cw_is_uplink(graph, link) ? graph->links[link].capacity_bps : 0;
    return flows;
}

void cw_flows_free(struct cw_flows *flows)
{
    for (uint32_t node = 0; flows->paths && node < flows->node_count; node++)
        for (int k = 0; k < CW_PATHS_PER_NODE; k++)
            free(flows->paths[node].path[k].links.items);
    free(flows->paths);
    free(flows->flow_bps);
    free(flows->capacity_bps);
    free(flows->sent_bps);
    free(flows->channel);
    *flows = (struct cw_flows){0};
}

double cw_flows_multiple(const struct cw_link_graph *graph, const struct cw_flows *flows)
{
    double least = INFINITY;
    for (uint32_t node = 0; node < graph->node_count; node++)
        if (cw_demand_bps(graph, node) > 0)
            least = fmin(least, flows->sent_bps[node] / cw_demand_bps(graph, node));
    return isfinite(least) ? least : 0;
}

double cw_flows_total_bps(const struct cw_flows *flows)
{
    double total_bps = 0;
    for (uint32_t node = 0; node < flows->node_count; node++)
        total_bps += flows->sent_bps[node];
    return total_bps;
}

double cw_flows_value(const struct cw_link_graph *graph, const struct cw_flows *flows)
{
    return graph->settings.objective == CW_OBJECTIVE_SUM ? cw_flows_total_bps(flows)
                                                         : cw_flows_multiple(graph, flows);
}

void cw_flows_add_up(const struct cw_link_graph *graph, struct cw_flows *flows)
{
    memset(flows->flow_bps, 0, graph->link_count * sizeof *flows->flow_bps);
    for (uint32_t node = 0; node < graph->node_count; node++) {
        flows->sent_bps[node] = 0;
        for (int k = 0; k < CW_PATHS_PER_NODE; k++) {
            const struct cw_route_path *path = &flows->paths[node].path[k];
            flows->sent_bps[node] += path->flow_bps;
            for (size_t i = 0; i < path->links.count; i++)
                flows->flow_bps[path->links.items[i]] += path->flow_bps;
        }
    }
}

void cw_flows_scale(const struct cw_link_graph *graph, struct cw_flows *flows, double factor)
{
    for (uint32_t link = 0; link < graph->link_count; link++)
        flows->flow_bps[link] *= factor;
    for (uint32_t node = 0; node < graph->node_count; node++) {
        flows->sent_bps[node] *= factor;
        for (int k = 0; flows->paths && k < CW_PATHS_PER_NODE; k++)
            flows->paths[node].path[k].flow_bps *= factor;
    }
}

void cw_route_path_follow(const struct cw_gateway_paths *to_gateway, uint32_t node,
                          struct cw_route_path *path)
{
    path->links.count = 0;
    for (; to_gateway->tree.arc[node] != CW_NONE;
         node = to_gateway->graph->links[to_gateway->tree.arc[node]].to)
        CW_PUSH(path->links, to_gateway->tree.arc[node]);
}

void cw_flows_follow(const struct cw_gateway_paths *to_gateway, struct cw_flows *flows)
{
    const struct cw_link_graph *graph = to_gateway->graph;
    if (!flows->paths)
        flows->paths = cw_alloc(graph->node_count, sizeof *flows->paths);
    for (uint32_t node = 0; node < graph->node_count; node++) {
        struct cw_route_path *path = &flows->paths[node].path[CW_PRIMARY_PATH];
        cw_route_path_follow(to_gateway, node, path);
        path->flow_bps = cw_demand_bps(graph, node);
    }
    cw_flows_add_up(graph, flows);
}
