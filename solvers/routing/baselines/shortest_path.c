/* Dijkstra's search from the gateways, and the two baselines that route along its paths. */
#include "common/heap.h"
#include "solvers/routing/min_cost/min_cost.h"

struct cw_paths cw_paths_find(const struct cw_routing_graph *graph)
{
    struct cw_paths paths = {.first_link = cw_alloc(graph->node_count, sizeof(uint32_t)),
                             .order = cw_alloc(graph->node_count, sizeof(uint32_t))};
    int64_t *costs = cw_alloc(graph->node_count, sizeof *costs);
    struct cw_heap heap = {0};
    for (uint32_t i = 0; i < graph->node_count; i++) {
        paths.first_link[i] = CW_NO_LINK;
        costs[i] = graph->nodes[i].gateway ? 0 : INT64_MAX;
        if (graph->nodes[i].gateway)
            cw_heap_push(&heap, 0, &costs[i]);
    }
    for (struct cw_heap_item item; cw_heap_pop(&heap, INT64_MAX, &item);) {
        uint32_t nearest = (uint32_t)((int64_t *)item.value - costs);
        if (item.rank > costs[nearest])
            continue;
        paths.order[paths.reached++] = nearest;
        const struct cw_routing_vertex *node = &graph->nodes[nearest];
        for (uint32_t k = 0; k < node->in_count; k++) {
            uint32_t index = graph->incoming[node->first_in + k];
            const struct cw_routing_link *link = &graph->links.items[index];
            int64_t cost = item.rank + cw_routing_link_cost(link);
            if (cost < costs[link->from]) {
                costs[link->from] = cost;
                paths.first_link[link->from] = index;
                cw_heap_push(&heap, cost, &costs[link->from]);
            }
        }
    }
    cw_heap_free(&heap);
    free(costs);
    return paths;
}

void cw_paths_free(struct cw_paths *paths)
{
    free(paths->first_link);
    free(paths->order);
    *paths = (struct cw_paths){0};
}

static void load_cheapest_paths(struct cw_routing_graph *graph)
{
    struct cw_paths paths = cw_paths_find(graph);
    double *received_bps = cw_alloc(graph->node_count, sizeof *received_bps);
    for (size_t i = 0; i < graph->links.count; i++)
        graph->links.items[i].flow_bps = 0;
    for (uint32_t i = paths.reached; i-- > 0;) {
        uint32_t node = paths.order[i];
        if (paths.first_link[node] == CW_NO_LINK)
            continue;
        struct cw_routing_link *link = &graph->links.items[paths.first_link[node]];
        link->flow_bps = graph->nodes[node].load_bps + received_bps[node];
        received_bps[link->to] += link->flow_bps;
    }
    free(received_bps);
    cw_paths_free(&paths);
}

static void route(struct cw_routing_graph *graph, enum cw_horizon horizon)
{
    load_cheapest_paths(graph);
    cw_routing_blend_airtime(graph, 1);
    cw_routing_estimate_sinr(graph, horizon);
    load_cheapest_paths(graph);
}

void cw_route_by_shortest_path(struct cw_routing_graph *graph)
{
    route(graph, CW_ALL_HEARD);
}

void cw_route_by_two_hear(struct cw_routing_graph *graph)
{
    route(graph, CW_TWO_HOPS);
}
