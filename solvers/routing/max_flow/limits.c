#include "solvers/routing/max_flow/limits.h"

#define OVERLOAD (1 + 1e-7)

struct cw_limits cw_limits_make(const struct cw_link_graph *graph, const double *capacity_bps)
{
    size_t links = graph->link_count;
    return (struct cw_limits){.graph = graph,
                              .capacity_bps = capacity_bps,
                              .starts = cw_alloc(links + 1, sizeof(size_t)),
                              .loads = cw_alloc(links, sizeof(double)),
                              .by_variable = cw_alloc(links + graph->node_count, sizeof(double))};
}

void cw_limits_free(struct cw_limits *limits)
{
    free(limits->starts);
    free(limits->terms.items);
    free(limits->loads);
    free(limits->by_variable);
}

/* How far each sender counts in the rows. */
struct reach {
    bool is_weighted;
    double least_w;
};

static double weigh(struct reach reach, const struct cw_radio_link *victim, double power_w)
{
    if (power_w < reach.least_w)
        return 0;
    return reach.is_weighted && power_w < victim->margin_w ? power_w / victim->margin_w : 1;
}

static void add_conflicts(struct cw_limits *limits, const struct cw_radio_link *victim,
                          struct reach reach)
{
    const struct cw_link_graph *graph = limits->graph;
    const struct cw_routing_node *receiver = &graph->nodes[victim->to];
    for (size_t k = 0; k < receiver->heard_count; k++) {
        struct cw_heard_power heard = receiver->heard[k];
        if (heard.power_w >= reach.least_w && heard.node != victim->from)
            cw_limits_add(limits, graph->link_count + heard.node,
                          weigh(reach, victim, heard.power_w));
    }
    for (int end = 0; end < 2; end++) {
        uint32_t node = end ? victim->to : victim->from;
        cw_limits_add(limits, graph->link_count + node, 1);
        /* A link into either end counts in full, and its sender's term has only part of that. */
        for (CW_EACH_EDGE(edge, &graph->incoming, node)) {
            uint32_t link = edge->arc, from = edge->neighbour;
            if (from == victim->from || from == victim->to || limits->capacity_bps[link] == 0)
                continue;
            double counted = weigh(reach, victim, cw_heard_power_w(graph, from, victim->to));
            if (counted < 1)
                cw_limits_add(limits, link, 1 - counted);
        }
    }
}

bool cw_limits_fill(struct cw_limits *limits, enum cw_interference interference)
{
    const struct cw_link_graph *graph = limits->graph;
    bool is_weighted = interference == CW_WEIGHTED_CONFLICTS;
    double range =
        is_weighted ? graph->settings.interference_range : graph->settings.protocol_range;
    struct reach reach = {is_weighted, cw_power_at_range_w(graph, range)};
    for (uint32_t link = 0; link < graph->link_count; link++) {
        if (limits->capacity_bps[link] > 0 && interference == CW_SUBCARRIERS)
            cw_limits_add(limits, link, 1);
        else if (limits->capacity_bps[link] > 0)
            add_conflicts(limits, &graph->links[link], reach);
        cw_limits_end_row(limits, link);
        if (limits->terms.count > CW_LIMITS_MAX_TERMS)
            return false;
    }
    return true;
}

double cw_limits_load(struct cw_limits *limits, const double *flow_bps)
{
    const struct cw_link_graph *graph = limits->graph;
    double *airtime = limits->by_variable, greatest = 0;
    memset(airtime, 0, ((size_t)graph->link_count + graph->node_count) * sizeof *airtime);
    for (uint32_t link = 0; link < graph->link_count; link++)
        if (flow_bps[link] > 0) {
            airtime[link] = flow_bps[link] / limits->capacity_bps[link];
            airtime[graph->link_count + graph->links[link].from] += airtime[link];
        }
    for (uint32_t link = 0; link < graph->link_count; link++) {
        double load = 0;
        for (size_t t = limits->starts[link]; t < limits->starts[link + 1]; t++)
            load += limits->terms.items[t].factor * airtime[limits->terms.items[t].variable];
        limits->loads[link] = load;
        greatest = CW_MAX(greatest, load);
    }
    return greatest;
}

void cw_limits_price(struct cw_limits *limits, const double *weights, double *costs)
{
    const struct cw_link_graph *graph = limits->graph;
    double *prices = limits->by_variable;
    memset(prices, 0, ((size_t)graph->link_count + graph->node_count) * sizeof *prices);
    for (uint32_t link = 0; link < graph->link_count; link++) {
        double weight = weights[link];
        for (size_t t = limits->starts[link]; weight > 0 && t < limits->starts[link + 1]; t++)
            prices[limits->terms.items[t].variable] += weight * limits->terms.items[t].factor;
    }
    for (uint32_t link = 0; link < graph->link_count; link++) {
        double price = prices[link] + prices[graph->link_count + graph->links[link].from];
        costs[link] =
            limits->capacity_bps[link] > 0 ? price / limits->capacity_bps[link] : INFINITY;
    }
}

void cw_limits_fit(struct cw_limits *limits, struct cw_flows *flows, double most)
{
    double greatest = cw_limits_load(limits, flows->flow_bps);
    if (greatest > 0)
        cw_flows_scale(limits->graph, flows, fmin(1 / greatest, most));
}

uint32_t cw_limits_take_overloaded(const struct cw_limits *limits, bool *taken)
{
    uint32_t fullest = CW_NONE;
    for (uint32_t link = 0; link < limits->graph->link_count; link++)
        if (!taken[link] &&
            limits->loads[link] > (fullest == CW_NONE ? OVERLOAD : limits->loads[fullest]))
            fullest = link;
    if (fullest != CW_NONE)
        taken[fullest] = true;
    return fullest;
}

double cw_limits_natural_multiple(const struct cw_limits *limits)
{
    double best_bps = 0, total_bps = 0;
    for (uint32_t link = 0; link < limits->graph->link_count; link++)
        best_bps = fmax(best_bps, limits->capacity_bps[link]);
    for (uint32_t node = 0; node < limits->graph->node_count; node++)
        total_bps += cw_demand_bps(limits->graph, node);
    return best_bps / total_bps;
}

void cw_limits_add_columns(const struct cw_limits *limits, struct cw_lp *lp)
{
    const struct cw_link_graph *graph = limits->graph;
    for (uint32_t link = 0; link < graph->link_count; link++)
        cw_lp_add_column(
            lp, (struct cw_lp_column){.upper = limits->capacity_bps[link] > 0 ? INFINITY : 0},
            "air_%u_%u", graph->links[link].from, graph->links[link].to);
    for (uint32_t node = 0; node < graph->node_count; node++) {
        uint32_t row = cw_lp_add_row(lp, CW_LP_EQUAL, 0, "sending_%u", node);
        uint32_t column = cw_lp_add_column(lp, CW_LP_NONNEGATIVE(0), "air_%u", node);
        cw_lp_add_term(lp, row, column, -1);
        for (CW_EACH_LINK_FROM(link, graph, node))
            cw_lp_add_term(lp, row, link, 1);
    }
}

uint32_t cw_limits_add_row(const struct cw_limits *limits, uint32_t link, double most,
                           struct cw_lp *lp)
{
    const struct cw_radio_link *owner = &limits->graph->links[link];
    uint32_t row = cw_lp_add_row(lp, CW_LP_AT_MOST, most, "limit_%u_%u", owner->from, owner->to);
    for (size_t t = limits->starts[link]; t < limits->starts[link + 1]; t++)
        cw_lp_add_term(lp, row, limits->terms.items[t].variable, limits->terms.items[t].factor);
    return row;
}
