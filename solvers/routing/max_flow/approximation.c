/* The epsilon-approximation of Garg and Koenemann: send traffic along cheapest paths, and make the
 * rows that it loads dearer. Here one search serves all sources, and the weights prove a bound at
 * every step, so it ends as soon as it is within epsilon. Each epoch averages its own steps, twice
 * as many and gentler than those of the last, from the weights that the last one left. */
#include "solvers/routing/max_flow/methods.h"

#define WORK_LIMIT 2e10 /* in terms visited */
#define WORK_PER_LINK 20
#define BOLDNESS 6.0 /* a step's size, times the root of the number in its epoch */

/* Steps added up, each in proportion to its length. */
struct epoch {
    double length, value;
    double *flow_bps, *sent_bps, *loads, *weights;
};

struct search {
    struct cw_limits *limits;
    struct cw_flows *best;
    double best_value;
    struct cw_gateway_paths to_gateway;
    double *weights, *costs, *flow_bps, *sent_bps;
    struct cw_ranked *sources;
    struct epoch epoch;
};

static double spend_on_cheapest(struct search *search, double budget)
{
    const struct cw_link_graph *graph = search->limits->graph;
    double total_bps = 0;
    for (uint32_t node = 0; node < graph->node_count; node++)
        search->sources[node] = (struct cw_ranked){search->to_gateway.tree.cost[node], node};
    cw_sort_rising(search->sources, graph->node_count);
    for (const struct cw_ranked *at = search->sources; at < search->sources + graph->node_count;
         at++) {
        double sent_bps = cw_demand_bps(graph, at->item);
        if (sent_bps > 0) {
            sent_bps = fmin(sent_bps, budget / at->key);
            budget = fmax(budget - sent_bps * at->key, 0);
        }
        total_bps += search->sent_bps[at->item] = sent_bps;
    }
    return total_bps;
}

static double spend_on_all(struct search *search, double budget)
{
    const struct cw_link_graph *graph = search->limits->graph;
    double cost = 0;
    for (uint32_t node = 0; node < graph->node_count; node++)
        if (cw_demand_bps(graph, node) > 0)
            cost += cw_demand_bps(graph, node) * search->to_gateway.tree.cost[node];
    for (uint32_t node = 0; node < graph->node_count; node++)
        search->sent_bps[node] = cw_demand_bps(graph, node) * budget / cost;
    return budget / cost;
}

/* The best that can be sent if only the rows' weighted mean is limited, which is a bound. */
static double relax(struct search *search, const double *weights)
{
    const struct cw_link_graph *graph = search->limits->graph;
    double budget = 0;
    for (uint32_t link = 0; link < graph->link_count; link++)
        budget += weights[link];
    cw_limits_price(search->limits, weights, search->costs);
    cw_gateway_paths_find(&search->to_gateway, search->costs);
    double value = graph->settings.objective == CW_OBJECTIVE_SUM ? spend_on_cheapest(search, budget)
                                                                 : spend_on_all(search, budget);
    search->best->bound = fmin(search->best->bound, value);
    return value;
}

static void add_scaled(double *sums, const double *values, double factor, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        sums[i] += factor * values[i];
}

/* The least weight keeps a row from being forgotten, and flow from wandering where it is free. */
static void reweigh(struct search *search, double rise)
{
    const struct cw_limits *limits = search->limits;
    const struct cw_link_graph *graph = limits->graph;
    double total = 0, least = graph->settings.epsilon / 20 / graph->link_count;
    for (uint32_t link = 0; link < graph->link_count; link++)
        total += search->weights[link] *= 1 + rise * limits->loads[link];
    for (uint32_t link = 0; link < graph->link_count; link++)
        if (limits->capacity_bps[link] > 0)
            search->weights[link] = CW_MAX(search->weights[link] / total, least);
}

static void keep_if_better(struct search *search)
{
    const struct cw_link_graph *graph = search->limits->graph;
    const struct epoch *epoch = &search->epoch;
    double fullest = graph->settings.objective == CW_OBJECTIVE_SUM ? epoch->length : 0;
    for (uint32_t link = 0; link < graph->link_count; link++)
        fullest = CW_MAX(fullest, epoch->loads[link]);
    if (!(epoch->value / fullest > search->best_value))
        return;
    search->best_value = epoch->value / fullest;
    memcpy(search->best->flow_bps, epoch->flow_bps, graph->link_count * sizeof(double));
    memcpy(search->best->sent_bps, epoch->sent_bps, graph->node_count * sizeof(double));
    cw_flows_scale(graph, search->best, 1 / fullest);
}

static void step(struct search *search, double size)
{
    const struct cw_link_graph *graph = search->limits->graph;
    struct epoch *epoch = &search->epoch;
    double value = relax(search, search->weights);
    cw_gateway_paths_carry(&search->to_gateway, search->sent_bps, search->flow_bps);
    double length = 1 / fmax(cw_limits_load(search->limits, search->flow_bps), 1);
    epoch->length += length;
    epoch->value += length * value;
    add_scaled(epoch->flow_bps, search->flow_bps, length, graph->link_count);
    add_scaled(epoch->sent_bps, search->sent_bps, length, graph->node_count);
    add_scaled(epoch->loads, search->limits->loads, length, graph->link_count);
    add_scaled(epoch->weights, search->weights, length, graph->link_count);
    reweigh(search, size * length);
    keep_if_better(search);
}

static bool is_close(const struct search *search)
{
    return search->best_value >=
           (1 - search->limits->graph->settings.epsilon) * search->best->bound;
}

/* Returns whether it took all its steps. */
static bool run_epoch(struct search *search, uint64_t steps, uint64_t most_steps,
                      struct cw_deadline deadline)
{
    const struct cw_link_graph *graph = search->limits->graph;
    search->epoch = (struct epoch){.flow_bps = cw_alloc(graph->link_count, sizeof(double)),
                                   .sent_bps = cw_alloc(graph->node_count, sizeof(double)),
                                   .loads = cw_alloc(graph->link_count, sizeof(double)),
                                   .weights = cw_alloc(graph->link_count, sizeof(double))};
    uint64_t taken = 0;
    do {
        step(search, BOLDNESS / sqrt((double)steps));
        if (++taken % 16 == 0)
            relax(search, search->epoch.weights);
    } while (taken < steps && taken < most_steps && !is_close(search) &&
             !cw_deadline_has_passed(deadline));
    free(search->epoch.flow_bps);
    free(search->epoch.sent_bps);
    free(search->epoch.loads);
    free(search->epoch.weights);
    return taken == steps;
}

void cw_flows_by_approximation(struct cw_limits *limits, struct cw_deadline deadline,
                               struct cw_flows *flows)
{
    const struct cw_link_graph *graph = limits->graph;
    struct search search = {.limits = limits,
                            .best = flows,
                            .to_gateway = cw_gateway_paths_make(graph),
                            .weights = cw_alloc(graph->link_count, sizeof(double)),
                            .costs = cw_alloc(graph->link_count, sizeof(double)),
                            .flow_bps = cw_alloc(graph->link_count, sizeof(double)),
                            .sent_bps = cw_alloc(graph->node_count, sizeof(double)),
                            .sources = cw_alloc(graph->node_count, sizeof(struct cw_ranked))};
    for (uint32_t link = 0; link < graph->link_count; link++)
        search.weights[link] = limits->capacity_bps[link] > 0 ? 1.0 / graph->link_count : 0;
    double work = 2.0 * (double)limits->terms.count + WORK_PER_LINK * (graph->link_count + 100.0);
    uint64_t left = (uint64_t)(graph->settings.effort * WORK_LIMIT / work);
    for (uint64_t steps = 32; run_epoch(&search, steps, left, deadline) && !is_close(&search);
         steps *= 2)
        left -= steps;
    flows->stopped = !is_close(&search);
    cw_gateway_paths_free(&search.to_gateway);
    free(search.weights);
    free(search.costs);
    free(search.flow_bps);
    free(search.sent_bps);
    free(search.sources);
}
