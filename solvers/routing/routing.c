/* The table of algorithms, and how their flows become next hops and ranks. */
#include "solvers/routing/routing.h"

#include <string.h>

#include "solvers/routing/min_cost/min_cost.h"

const struct cw_routing_algorithm cw_routing_algorithms[] = {
    {"flow", cw_route_by_flow},
    {"shortest-path", cw_route_by_shortest_path},
    {"2-hear", cw_route_by_two_hear},
    {"plain-flow", cw_route_by_plain_flow},
    {NULL, NULL},
};

const struct cw_routing_algorithm *cw_routing_find(const char *name)
{
    for (const struct cw_routing_algorithm *row = cw_routing_algorithms; row->name; row++)
        if (strcmp(row->name, name) == 0)
            return row;
    return NULL;
}

static void keep_if_large(struct cw_route *route, struct cw_hop hop)
{
    uint32_t place = route->hop_count;
    route->hop_count = CW_MIN(place + 1, CW_MAX_NEXT_HOPS);
    for (; place > 0 && route->hops[place - 1].share < hop.share; place--)
        if (place < CW_MAX_NEXT_HOPS)
            route->hops[place] = route->hops[place - 1];
    if (place < CW_MAX_NEXT_HOPS)
        route->hops[place] = hop;
}

/* A node that sends no flow takes its cheapest path. That makes no loop: flow only ever goes on to
 * a gateway or to another node that sends flow. */
static struct cw_route choose_hops(const struct cw_routing_graph *graph, uint32_t from,
                                   uint32_t cheapest)
{
    const struct cw_routing_vertex *node = &graph->nodes[from];
    struct cw_route route = {.rank = node->gateway ? 0 : CW_NO_RANK};
    if (cheapest == CW_NO_LINK)
        return route;
    for (uint32_t i = 0; i < node->out_count; i++) {
        const struct cw_routing_link *link = &graph->links.items[node->first_out + i];
        if (link->flow_bps > 0)
            keep_if_large(&route, (struct cw_hop){link->to, link->flow_bps});
    }
    if (route.hop_count == 0)
        keep_if_large(&route, (struct cw_hop){graph->links.items[cheapest].to, 1});
    double total = 0;
    for (uint32_t i = 0; i < route.hop_count; i++)
        total += route.hops[i].share;
    for (uint32_t i = 0; i < route.hop_count; i++)
        route.hops[i].share /= total;
    return route;
}

/* CW_NO_RANK until every hop has a rank. */
static uint32_t rank_above_hops(const struct cw_route *routes, const struct cw_route *route)
{
    uint32_t highest = route->hop_count ? 0 : CW_NO_RANK;
    for (uint32_t i = 0; i < route->hop_count; i++)
        highest = CW_MAX(highest, routes[route->hops[i].node].rank);
    return highest == CW_NO_RANK ? CW_NO_RANK : highest + 1;
}

static void rank_routes(const struct cw_routing_graph *graph, struct cw_route *routes)
{
    uint32_t *ranked = cw_alloc(graph->node_count, sizeof *ranked), count = 0;
    for (uint32_t i = 0; i < graph->node_count; i++)
        if (graph->nodes[i].gateway)
            ranked[count++] = i;
    for (uint32_t done = 0; done < count; done++) {
        const struct cw_routing_vertex *node = &graph->nodes[ranked[done]];
        for (uint32_t k = 0; k < node->in_count; k++) {
            uint32_t from = graph->links.items[graph->incoming[node->first_in + k]].from;
            if (routes[from].rank != CW_NO_RANK)
                continue;
            routes[from].rank = rank_above_hops(routes, &routes[from]);
            if (routes[from].rank != CW_NO_RANK)
                ranked[count++] = from;
        }
    }
    free(ranked);
}

void cw_routing_solve(const struct cw_routing_algorithm *algorithm,
                      const struct cw_backhaul *backhaul, const struct cw_routing_node *nodes,
                      uint32_t node_count, struct cw_route *routes)
{
    struct cw_routing_graph graph = cw_routing_graph_make(backhaul, nodes, node_count);
    algorithm->route(&graph);
    struct cw_paths paths = cw_paths_find(&graph);
    for (uint32_t i = 0; i < node_count; i++)
        routes[i] = choose_hops(&graph, i, paths.first_link[i]);
    rank_routes(&graph, routes);
    cw_paths_free(&paths);
    cw_routing_graph_free(&graph);
}
