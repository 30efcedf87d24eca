/* From flows to next hops that make no loop. */
#include "solvers/routing/model/flows.h"

#define LEAST_SHARE 0.01 /* of a node's flow, for a next hop to be worth keeping */

/* A depth-first walk along the links that have flow. */
struct walk {
    const struct cw_link_graph *graph;
    double *flow_bps;
    uint32_t *next;  /* by node, the link that it follows or will try next */
    uint32_t *depth; /* by node: 0 off the trail, its place on it plus 1, or CW_NONE once done */
    uint32_t *trail, length;
};

static void enter(struct walk *walk, uint32_t node)
{
    walk->trail[walk->length++] = node;
    walk->depth[node] = walk->length;
}

/* The trail has come back to `node`. Empties a link of that cycle, and retreats to the node. */
static void cancel_cycle(struct walk *walk, uint32_t node)
{
    double least_bps = INFINITY;
    for (uint32_t i = walk->depth[node] - 1; i < walk->length; i++)
        least_bps = fmin(least_bps, walk->flow_bps[walk->next[walk->trail[i]]]);
    for (uint32_t i = walk->depth[node] - 1; i < walk->length; i++)
        walk->flow_bps[walk->next[walk->trail[i]]] -= least_bps;
    while (walk->length > walk->depth[node])
        walk->depth[walk->trail[--walk->length]] = 0;
}

uint32_t *cw_cancel_cycles(const struct cw_link_graph *graph, double *flow_bps)
{
    struct walk walk = {.graph = graph,
                        .flow_bps = flow_bps,
                        .next = cw_clone(graph->first_out, graph->node_count, sizeof(uint32_t)),
                        .depth = cw_alloc(graph->node_count, sizeof(uint32_t)),
                        .trail = cw_alloc(graph->node_count, sizeof(uint32_t))};
    uint32_t *order = cw_alloc(graph->node_count, sizeof *order), count = 0;
    for (uint32_t start = 0; start < graph->node_count; start++) {
        if (walk.depth[start] == 0)
            enter(&walk, start);
        while (walk.length > 0) {
            uint32_t node = walk.trail[walk.length - 1], link = walk.next[node];
            if (link == graph->first_out[node + 1]) {
                walk.depth[node] = CW_NONE;
                walk.length--;
                order[count++] = node;
            } else if (!(flow_bps[link] > 0) || walk.depth[graph->links[link].to] == CW_NONE) {
                walk.next[node]++;
            } else if (walk.depth[graph->links[link].to] == 0) {
                enter(&walk, graph->links[link].to);
            } else {
                cancel_cycle(&walk, graph->links[link].to);
            }
        }
    }
    free(walk.next);
    free(walk.depth);
    free(walk.trail);
    return order;
}

/* Takes the fullest links that lead to nodes with a route. It empties those that it takes. */
static struct cw_route route_by_flow(const struct cw_link_graph *graph, uint32_t node,
                                     double *flow_bps, double least_share,
                                     const struct cw_route *routes)
{
    struct cw_route route = {0};
    double total_bps = 0;
    while (route.hop_count < CW_MAX_NEXT_HOPS) {
        uint32_t best = CW_NONE;
        for (CW_EACH_LINK_FROM(link, graph, node))
            if (flow_bps[link] > (best == CW_NONE ? least_share * total_bps : flow_bps[best]) &&
                routes[graph->links[link].to].rank != CW_NO_RANK)
                best = link;
        if (best == CW_NONE)
            break;
        route.hops[route.hop_count++] = (struct cw_hop){graph->links[best].to, flow_bps[best]};
        route.rank = CW_MAX(route.rank, routes[graph->links[best].to].rank + 1);
        total_bps += flow_bps[best];
        flow_bps[best] = 0;
    }
    for (uint32_t i = 0; i < route.hop_count; i++)
        route.hops[i].share /= total_bps;
    return route.hop_count ? route : (struct cw_route){.rank = CW_NO_RANK};
}

/* A node only ever takes a hop that already has its route, so there is no loop. */
void cw_next_hops_with(const struct cw_gateway_paths *to_gateway, const double *flow_bps,
                       double least_share, struct cw_route *routes)
{
    const struct cw_link_graph *graph = to_gateway->graph;
    CW_SCRATCH double *left_bps = cw_clone(flow_bps, graph->link_count, sizeof *left_bps);
    CW_SCRATCH uint32_t *order = cw_cancel_cycles(graph, left_bps);
    for (uint32_t node = 0; node < graph->node_count; node++)
        routes[node] = (struct cw_route){.rank = graph->nodes[node].gateway ? 0 : CW_NO_RANK};
    for (uint32_t i = 0; i < graph->node_count; i++)
        if (!graph->nodes[order[i]].gateway)
            routes[order[i]] = route_by_flow(graph, order[i], left_bps, least_share, routes);
    for (uint32_t i = 0; i < to_gateway->tree.count; i++) {
        uint32_t node = to_gateway->tree.order[i];
        if (routes[node].rank != CW_NO_RANK)
            continue;
        uint32_t hop = graph->links[to_gateway->tree.arc[node]].to;
        routes[node] = (struct cw_route){routes[hop].rank + 1, 1, {{hop, 1}}};
    }
}

void cw_next_hops(const struct cw_link_graph *graph, const double *flow_bps,
                  struct cw_route *routes)
{
    CW_SCOPED(cw_gateway_paths) to_gateway = cw_gateway_paths_make(graph);
    cw_gateway_paths_find_fastest(&to_gateway);
    cw_next_hops_with(&to_gateway, flow_bps, LEAST_SHARE, routes);
}

void cw_routes_carry(const struct cw_link_graph *graph, const struct cw_route *routes,
                     const double *sent, bool in_whole_units, double *carried)
{
    CW_SCRATCH struct cw_ranked *order = cw_alloc(graph->node_count, sizeof *order);
    CW_SCRATCH double *passed = cw_clone(sent, graph->node_count, sizeof *passed);
    memset(carried, 0, graph->link_count * sizeof *carried);
    for (uint32_t node = 0; node < graph->node_count; node++)
        order[node] = (struct cw_ranked){routes[node].rank, node};
    cw_sort_falling(order, graph->node_count);
    for (uint32_t i = 0; i < graph->node_count; i++) {
        uint32_t node = order[i].item;
        double left = passed[node];
        for (uint32_t k = routes[node].hop_count; k-- > 0;) {
            struct cw_hop hop = routes[node].hops[k];
            double part =
                in_whole_units ? round(hop.share * passed[node]) : hop.share * passed[node];
            part = k > 0 ? fmin(part, left) : left;
            left -= part;
            carried[cw_link_between(graph, node, hop.node)] = part;
            passed[hop.node] += part;
        }
    }
}
