#include "solvers/routing/model/gateway_paths.h"

struct cw_gateway_paths cw_gateway_paths_make(const struct cw_link_graph *graph)
{
    return (struct cw_gateway_paths){.graph = graph,
                                     .tree = cw_shortest_paths_make(graph->node_count),
                                     .passed_bps = cw_alloc(graph->node_count, sizeof(double))};
}

void cw_gateway_paths_free(struct cw_gateway_paths *to_gateway)
{
    cw_shortest_paths_free(&to_gateway->tree);
    free(to_gateway->passed_bps);
}

void cw_gateway_paths_find(struct cw_gateway_paths *to_gateway, const double *costs)
{
    const struct cw_link_graph *graph = to_gateway->graph;
    cw_shortest_paths_reset(&to_gateway->tree);
    for (uint32_t node = 0; node < graph->node_count; node++)
        if (graph->nodes[node].gateway)
            cw_shortest_paths_offer(&to_gateway->tree, node, CW_NONE, 0);
    cw_shortest_paths_run(&to_gateway->tree, &graph->incoming, costs);
}

void cw_gateway_paths_find_fastest(struct cw_gateway_paths *to_gateway)
{
    const struct cw_link_graph *graph = to_gateway->graph;
    CW_SCRATCH double *costs = cw_alloc(graph->link_count, sizeof *costs);
    for (uint32_t link = 0; link < graph->link_count; link++)
        costs[link] = 1 / graph->links[link].capacity_bps;
    cw_gateway_paths_find(to_gateway, costs);
}

void cw_gateway_paths_carry(struct cw_gateway_paths *to_gateway, const double *sent_bps,
                            double *flow_bps)
{
    const struct cw_link_graph *graph = to_gateway->graph;
    memset(flow_bps, 0, graph->link_count * sizeof *flow_bps);
    memset(to_gateway->passed_bps, 0, graph->node_count * sizeof *to_gateway->passed_bps);
    for (uint32_t i = to_gateway->tree.count; i-- > 0;) {
        uint32_t node = to_gateway->tree.order[i], link = to_gateway->tree.arc[node];
        if (link == CW_NONE)
            continue;
        flow_bps[link] = to_gateway->passed_bps[node] +
                         (sent_bps ? sent_bps[node] : graph->nodes[node].load_bps);
        to_gateway->passed_bps[graph->links[link].to] += flow_bps[link];
    }
}
