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

typedef double link_limit_bps(const struct cw_traffic_model *model, size_t link);

static double shannon_bps(const struct cw_traffic_model *model, size_t link)
{
    return fmin(cw_backhaul_capacity_bps(&model->graph->radio, model->sinr[link]),
                MAX_CAPACITY_BPS);
}

static double present_bps(const struct cw_traffic_model *model, size_t link)
{
    return ceil(model->flow_bps[link]);
}

/* Arcs 0 to link_count - 1 are the links. Load may also go straight to the sink, at more than any
 * path costs, so that as much as possible takes the links. */
static struct cw_flow make_network(const struct cw_traffic_model *model, link_limit_bps *limit)
{
    const struct cw_link_graph *graph = model->graph;
    uint32_t sink = graph->node_count;
    struct cw_flow flow = cw_flow_make(sink + 1, 1);
    int64_t nodes = (int64_t)sink + 2;
    int64_t dearest = CW_MIN(CW_MAX_LINK_COST, INT64_MAX / 8 / nodes / nodes);
    for (size_t i = 0; i < graph->link_count; i++) {
        const struct cw_radio_link *link = &graph->links[i];
        int64_t cost = cw_whole_link_cost(model->costs[i]);
        cw_flow_add_arc(&flow, link->from, link->to,
                        graph->nodes[link->from].gateway ? 0 : (int64_t)limit(model, i),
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
static void solve(struct cw_traffic_model *model, link_limit_bps *limit, double step)
{
    CW_SCOPED(cw_flow) flow = make_network(model, limit);
    cw_flow_solve(&flow, (struct cw_deadline){0}); /* always feasible, and no cost is negative */
    for (size_t i = 0; i < model->graph->link_count; i++)
        model->flow_bps[i] = (1 - step) * model->flow_bps[i] +
                             step * (double)*cw_flow_number(&flow, i, CW_FLOW_AMOUNT);
}

struct merit {
    double carried_bps; /* into the gateways, less all that exceeds a link's capacity */
    double cost;
};

/* Leaves the links' SINR as their own flows make it, and the airtimes as they were. */
static struct merit judge(struct cw_traffic_model *model)
{
    const struct cw_link_graph *graph = model->graph;
    struct cw_traffic_model trial = *model;
    trial.airtimes = cw_clone(model->airtimes, graph->node_count, sizeof *model->airtimes);
    cw_traffic_blend_airtime(&trial, 1);
    cw_traffic_estimate_sinr(&trial, CW_ALL_HEARD);
    free(trial.airtimes);
    struct merit merit = {0};
    for (size_t i = 0; i < graph->link_count; i++) {
        double flow_bps = model->flow_bps[i];
        if (flow_bps == 0)
            continue;
        double capacity_bps = cw_backhaul_capacity_bps(&graph->radio, model->sinr[i]);
        merit.carried_bps += (graph->nodes[graph->links[i].to].gateway ? flow_bps : 0) -
                             fmax(flow_bps - capacity_bps, 0);
        merit.cost += flow_bps * (double)cw_whole_link_cost(model->costs[i]);
    }
    return merit;
}

static bool is_better(struct merit a, struct merit b)
{
    return a.carried_bps != b.carried_bps ? a.carried_bps > b.carried_bps : a.cost < b.cost;
}

/* The flows and costs of the best round so far. */
struct snapshot {
    double *flow_bps, *costs;
};

static void save(const struct cw_traffic_model *model, struct snapshot *best)
{
    free(best->flow_bps);
    free(best->costs);
    best->flow_bps = cw_clone(model->flow_bps, model->graph->link_count, sizeof(double));
    best->costs = cw_clone(model->costs, model->graph->link_count, sizeof(double));
}

/* Frees the snapshot. */
static void restore(struct cw_traffic_model *model, struct snapshot best)
{
    free(model->flow_bps);
    free(model->costs);
    model->flow_bps = best.flow_bps;
    model->costs = best.costs;
}

/* Each round solves against the mean of the airtimes so far. */
void cw_route_by_plain_flow(struct cw_traffic_model *model)
{
    if (model->graph->link_count == 0)
        return;
    struct snapshot best = {0};
    save(model, &best);
    struct merit best_merit = {-INFINITY, 0};
    for (int round = 1; round <= PLAIN_ROUNDS; round++) {
        if (round > 1)
            cw_traffic_estimate_sinr(model, CW_ALL_HEARD);
        solve(model, shannon_bps, 1);
        struct merit merit = judge(model);
        if (is_better(merit, best_merit)) {
            best_merit = merit;
            save(model, &best);
        }
        cw_traffic_blend_airtime(model, 1.0 / round);
    }
    restore(model, best);
}

/* Frank and Wolfe's method, from the flow of least 1 / SINR: each round steps towards the flow that
 * is cheapest at the margin. */
void cw_route_by_flow(struct cw_traffic_model *model)
{
    if (model->graph->link_count == 0)
        return;
    struct cw_congestion *congestion = cw_congestion_new(model);
    solve(model, shannon_bps, 1);
    double least_harm = cw_congestion_price(congestion);
    struct snapshot best = {0};
    save(model, &best);
    for (int round = 1; round <= PRICED_ROUNDS; round++) {
        solve(model, shannon_bps, 2.0 / (round + 2));
        double harm = cw_congestion_price(congestion);
        if (harm < least_harm) {
            least_harm = harm;
            save(model, &best);
        }
    }
    restore(model, best);
    /* A blend may hold cycles. Every link costs something, so its cheapest part holds none. */
    solve(model, present_bps, 1);
    cw_congestion_free(congestion);
}
