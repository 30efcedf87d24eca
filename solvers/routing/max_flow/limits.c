#include "solvers/routing/max_flow/limits.h"

#define OVERLOAD (1 + 1e-7)

struct cw_limits cw_limits_make(const struct cw_net *net, const double *capacity_bps)
{
    size_t links = net->link_count;
    return (struct cw_limits){.net = net,
                              .capacity_bps = capacity_bps,
                              .starts = cw_alloc(links + 1, sizeof(size_t)),
                              .loads = cw_alloc(links, sizeof(double)),
                              .by_variable = cw_alloc(links + net->node_count, sizeof(double))};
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

static double weigh(struct reach reach, const struct cw_net_link *victim, double power_w)
{
    if (power_w < reach.least_w)
        return 0;
    return reach.is_weighted && power_w < victim->margin_w ? power_w / victim->margin_w : 1;
}

static void add_conflicts(struct cw_limits *limits, const struct cw_net_link *victim,
                          struct reach reach)
{
    const struct cw_net *net = limits->net;
    const struct cw_routing_node *receiver = &net->nodes[victim->to];
    for (size_t k = 0; k < receiver->heard_count; k++) {
        struct cw_heard heard = receiver->heard[k];
        if (heard.power_w >= reach.least_w && heard.node != victim->from)
            cw_limits_add(limits, net->link_count + heard.node,
                          weigh(reach, victim, heard.power_w));
    }
    for (int end = 0; end < 2; end++) {
        uint32_t node = end ? victim->to : victim->from;
        cw_limits_add(limits, net->link_count + node, 1);
        /* A link into either end counts in full, and its sender's term has only part of that. */
        for (uint32_t k = net->first_in[node]; k < net->first_in[node + 1]; k++) {
            uint32_t link = net->incoming[k], from = net->links[link].from;
            if (from == victim->from || from == victim->to || limits->capacity_bps[link] == 0)
                continue;
            double counted = weigh(reach, victim, cw_net_power_w(net, from, victim->to));
            if (counted < 1)
                cw_limits_add(limits, link, 1 - counted);
        }
    }
}

bool cw_limits_fill(struct cw_limits *limits, enum cw_interference interference)
{
    const struct cw_net *net = limits->net;
    bool is_weighted = interference == CW_WEIGHTED_CONFLICTS;
    double range = is_weighted ? net->settings.interference_range : net->settings.protocol_range;
    struct reach reach = {is_weighted, cw_net_power_at_range_w(net, range)};
    for (uint32_t link = 0; link < net->link_count; link++) {
        if (limits->capacity_bps[link] > 0 && interference == CW_SUBCARRIERS)
            cw_limits_add(limits, link, 1);
        else if (limits->capacity_bps[link] > 0)
            add_conflicts(limits, &net->links[link], reach);
        cw_limits_end_row(limits, link);
        if (limits->terms.count > CW_LIMITS_MAX_TERMS)
            return false;
    }
    return true;
}

double cw_limits_load(struct cw_limits *limits, const double *flow_bps)
{
    const struct cw_net *net = limits->net;
    double *airtime = limits->by_variable, greatest = 0;
    memset(airtime, 0, ((size_t)net->link_count + net->node_count) * sizeof *airtime);
    for (uint32_t link = 0; link < net->link_count; link++)
        if (flow_bps[link] > 0) {
            airtime[link] = flow_bps[link] / limits->capacity_bps[link];
            airtime[net->link_count + net->links[link].from] += airtime[link];
        }
    for (uint32_t link = 0; link < net->link_count; link++) {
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
    const struct cw_net *net = limits->net;
    double *prices = limits->by_variable;
    memset(prices, 0, ((size_t)net->link_count + net->node_count) * sizeof *prices);
    for (uint32_t link = 0; link < net->link_count; link++) {
        double weight = weights[link];
        for (size_t t = limits->starts[link]; weight > 0 && t < limits->starts[link + 1]; t++)
            prices[limits->terms.items[t].variable] += weight * limits->terms.items[t].factor;
    }
    for (uint32_t link = 0; link < net->link_count; link++) {
        double price = prices[link] + prices[net->link_count + net->links[link].from];
        costs[link] =
            limits->capacity_bps[link] > 0 ? price / limits->capacity_bps[link] : INFINITY;
    }
}

void cw_limits_fit(struct cw_limits *limits, struct cw_net_flows *flows, double most)
{
    double greatest = cw_limits_load(limits, flows->flow_bps);
    if (greatest > 0)
        cw_net_flows_scale(limits->net, flows, fmin(1 / greatest, most));
}

uint32_t cw_limits_take_overloaded(const struct cw_limits *limits, bool *taken)
{
    uint32_t fullest = CW_NONE;
    for (uint32_t link = 0; link < limits->net->link_count; link++)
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
    for (uint32_t link = 0; link < limits->net->link_count; link++)
        best_bps = fmax(best_bps, limits->capacity_bps[link]);
    for (uint32_t node = 0; node < limits->net->node_count; node++)
        total_bps += cw_net_demand_bps(limits->net, node);
    return best_bps / total_bps;
}

void cw_limits_add_columns(const struct cw_limits *limits, struct cw_lp *lp)
{
    const struct cw_net *net = limits->net;
    for (uint32_t link = 0; link < net->link_count; link++)
        cw_lp_add_column(
            lp, (struct cw_lp_column){.upper = limits->capacity_bps[link] > 0 ? INFINITY : 0},
            "air_%u_%u", net->links[link].from, net->links[link].to);
    for (uint32_t node = 0; node < net->node_count; node++) {
        uint32_t row = cw_lp_add_row(lp, CW_LP_EQUAL, 0, "sending_%u", node);
        uint32_t column = cw_lp_add_column(lp, CW_LP_NONNEGATIVE(0), "air_%u", node);
        cw_lp_add_term(lp, row, column, -1);
        for (uint32_t link = net->first_out[node]; link < net->first_out[node + 1]; link++)
            cw_lp_add_term(lp, row, link, 1);
    }
}

uint32_t cw_limits_add_row(const struct cw_limits *limits, uint32_t link, double most,
                           struct cw_lp *lp)
{
    const struct cw_net_link *owner = &limits->net->links[link];
    uint32_t row = cw_lp_add_row(lp, CW_LP_AT_MOST, most, "limit_%u_%u", owner->from, owner->to);
    for (size_t t = limits->starts[link]; t < limits->starts[link + 1]; t++)
        cw_lp_add_term(lp, row, limits->terms.items[t].variable, limits->terms.items[t].factor);
    return row;
}
