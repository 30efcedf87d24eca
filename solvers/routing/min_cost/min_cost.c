/* Routing by minimum-cost flow. Costs and capacities depend on the flow, so both algorithms solve
 * several times. That need not settle, so each keeps the best that it has seen. */
#include "solvers/routing/min_cost/min_cost.h"
#include "solvers/flow/flow.h"
#include "solvers/routing/min_cost/congestion.h"

#define MAX_CAPACITY_BPS 1e12

enum {
    PLAIN_ROUNDS = 6,
    PRICED_ROUNDS = 16,
};

typedef double link_limit_bps(const struct cw_routing_graph *, const struct cw_routing_link *);

static double shannon_bps(const struct cw_routing_graph *graph, const struct cw_routing_link *link)
{
    return fmin(cw_backhaul_capacity_bps(graph->backhaul, link->sinr), MAX_CAPACITY_BPS);
}

static double present_bps(const struct cw_routing_graph *graph, const struct cw_routing_link *link)
{
    (void)graph;
    return ceil(link->flow_bps);
}

/* Arcs 0 to links.count - 1 are the links. Load may also go straight to the sink, at more than any
 * path costs, so that as much as possible takes the links. */
static struct cw_flow make_network(const struct cw_routing_graph *graph, link_limit_bps *limit)
{
    uint32_t sink = graph->node_count;
    struct cw_flow flow = cw_flow_make(sink + 1, 1);
    int64_t nodes = (int64_t)sink + 2;
    int64_t dearest = CW_MIN(CW_MAX_LINK_COST, INT64_MAX / 8 / nodes / nodes);
    for (size_t i = 0; i < graph->links.count; i++) {
        const struct cw_routing_link *link = &graph->links.items[i];
        int64_t cost = cw_routing_link_cost(link);
        cw_flow_add_arc(&flow, link->from, link->to,
                        graph->nodes[link->from].gateway ? 0 : (int64_t)limit(graph, link),
                        CW_MIN(cost, dearest));
    }
    for (uint32_t i = 0; i < sink; i++) {
        uint64_t load_bps = (uint64_t)ceil(graph->nodes[i].load_bps);
        *cw_flow_supply(&flow, i) = load_bps;
        *cw_flow_supply(&flow, sink) -= load_bps;
        if (graph->nodes[i].gateway)
            cw_flow_add_arc(&flow, i, sink, -1, 0);
        else
            cw_flow_add_arc(&flow, i, sink, (int64_t)load_bps, dearest * nodes);
    }
    return flow;
}

/* Moves the flows by `step`, from 0 to 1, towards the cheapest that keep to the limits. */
static void solve(struct cw_routing_graph *graph, link_limit_bps *limit, double step)
{
    struct cw_flow flow = make_network(graph, limit);
    cw_flow_solve(&flow, (struct cw_deadline){0}); /* always feasible, and no cost is negative */
    for (size_t i = 0; i < graph->links.count; i++) {
        double *flow_bps = &graph->links.items[i].flow_bps;
        *flow_bps =
            (1 - step) * *flow_bps + step * (double)*cw_flow_number(&flow, i, CW_FLOW_AMOUNT);
    }
    cw_flow_free(&flow);
}

struct merit {
    double carried_bps; /* into the gateways, less all that exceeds a link's capacity */
    double cost;
};

/* Leaves the links' SINR as their own flows make it, and the airtimes as they were. */
static struct merit judge(struct cw_routing_graph *graph)
{
    struct cw_routing_graph trial = *graph;
    trial.nodes = cw_clone(graph->nodes, graph->node_count, sizeof *graph->nodes);
    cw_routing_blend_airtime(&trial, 1);
    cw_routing_estimate_sinr(&trial, CW_ALL_HEARD);
    free(trial.nodes);
    struct merit merit = {0};
    for (size_t i = 0; i < graph->links.count; i++) {
        const struct cw_routing_link *link = &graph->links.items[i];
        if (link->flow_bps == 0)
            continue;
        double capacity_bps = cw_backhaul_capacity_bps(graph->backhaul, link->sinr);
        merit.carried_bps += (graph->nodes[link->to].gateway ? link->flow_bps : 0) -
                             fmax(link->flow_bps - capacity_bps, 0);
        merit.cost += link->flow_bps * (double)cw_routing_link_cost(link);
    }
    return merit;
}

static bool is_better(struct merit a, struct merit b)
{
    return a.carried_bps != b.carried_bps ? a.carried_bps > b.carried_bps : a.cost < b.cost;
}

/* Each round solves against the mean of the airtimes so far. */
void cw_route_by_plain_flow(struct cw_routing_graph *graph)
{
    size_t count = graph->links.count;
    if (count == 0)
        return;
    struct cw_routing_link *best = cw_clone(graph->links.items, count, sizeof *best);
    struct merit best_merit = {-INFINITY, 0};
    for (int round = 1; round <= PLAIN_ROUNDS; round++) {
        if (round > 1)
            cw_routing_estimate_sinr(graph, CW_ALL_HEARD);
        solve(graph, shannon_bps, 1);
        struct merit merit = judge(graph);
        if (is_better(merit, best_merit)) {
            best_merit = merit;
            memcpy(best, graph->links.items, count * sizeof *best);
        }
        cw_routing_blend_airtime(graph, 1.0 / round);
    }
    memcpy(graph->links.items, best, count * sizeof *best);
    free(best);
}

/* Frank and Wolfe's method, from the flow of least 1 / SINR: each round steps towards the flow that
 * is cheapest at the margin. */
void cw_route_by_flow(struct cw_routing_graph *graph)
{
    size_t count = graph->links.count;
    if (count == 0)
        return;
    struct cw_congestion *congestion = cw_congestion_new(graph);
    solve(graph, shannon_bps, 1);
    double least_harm = cw_congestion_price(congestion);
    struct cw_routing_link *best = cw_clone(graph->links.items, count, sizeof *best);
    for (int round = 1; round <= PRICED_ROUNDS; round++) {
        solve(graph, shannon_bps, 2.0 / (round + 2));
        double harm = cw_congestion_price(congestion);
        if (harm < least_harm) {
            least_harm = harm;
            memcpy(best, graph->links.items, count * sizeof *best);
        }
    }
    memcpy(graph->links.items, best, count * sizeof *best);
    /* A blend may hold cycles. Every link costs something, so its cheapest part holds none. */
    solve(graph, present_bps, 1);
    free(best);
    cw_congestion_free(congestion);
}
