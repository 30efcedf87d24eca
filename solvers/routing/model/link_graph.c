#include "solvers/routing/model/link_graph.h"

#include "radio/interference.h"

const struct cw_link_settings cw_link_defaults = {
    .links_per_node = 16,
    .interference_range = 1.1,
    .protocol_range = 2,
    .epsilon = 0.05,
    .subcarriers = 256,
    .channels = 1,
    .switch_cost = 0.05,
    .stay_cost = 0.1,
    .period_s = 1,
    .effort = 1,
};

int64_t cw_whole_link_cost(double cost)
{
    return 1e6 * cost < (double)CW_MAX_LINK_COST ? (int64_t)(1e6 * cost) + 1 : CW_MAX_LINK_COST;
}

double cw_heard_power_w(const struct cw_link_graph *graph, uint32_t sender, uint32_t hearer)
{
    const struct cw_routing_node *node = &graph->nodes[hearer];
    size_t low = sender - (sender > hearer), high = node->heard_count;
    if (low < high && node->heard[low].node == sender) /* as when it hears everyone */
        return node->heard[low].power_w;
    for (low = 0; low < high;) {
        size_t middle = (low + high) / 2;
        if (node->heard[middle].node == sender)
            return node->heard[middle].power_w;
        if (node->heard[middle].node < sender)
            low = middle + 1;
        else
            high = middle;
    }
    return 0;
}

uint32_t cw_link_between(const struct cw_link_graph *graph, uint32_t from, uint32_t to)
{
    for (CW_EACH_LINK_FROM(link, graph, from))
        if (graph->links[link].to == to)
            return link;
    return CW_NONE;
}

bool cw_is_uplink(const struct cw_link_graph *graph, uint32_t link)
{
    return !graph->nodes[graph->links[link].from].gateway &&
           graph->hops[graph->links[link].to] != CW_NONE;
}

double cw_demand_bps(const struct cw_link_graph *graph, uint32_t node)
{
    return graph->hops[node] == CW_NONE ? 0 : graph->nodes[node].load_bps;
}

double cw_link_capacity_bps(const struct cw_link_graph *graph, double sinr)
{
    if (graph->settings.rate == CW_RATE_FIXED)
        sinr = fmin(sinr, cw_backhaul_threshold(&graph->radio));
    return cw_backhaul_capacity_bps(&graph->radio, fmax(sinr, 1e-9));
}

double cw_power_at_range_w(const struct cw_link_graph *graph, double range)
{
    struct cw_propagation propagation = cw_backhaul_propagation(&graph->radio);
    return cw_backhaul_sensitivity_w(&graph->radio) * cw_gain_ratio_at(&propagation, range);
}

double cw_link_conflict(const struct cw_link_graph *graph, uint32_t other, uint32_t victim)
{
    const struct cw_radio_link *a = &graph->links[other], *b = &graph->links[victim];
    if (cw_links_share_node(a, b))
        return other == victim ? 0 : INFINITY;
    double power_w = cw_heard_power_w(graph, a->from, b->to);
    return power_w > 0 ? power_w / b->margin_w : 0;
}

double cw_link_sinr(const struct cw_link_graph *graph, uint32_t link, const uint32_t *active,
                    size_t count)
{
    struct cw_reception reception = {graph->links[link].signal_w, graph->radio.noise_w};
    for (size_t i = 0; i < count; i++)
        if (active[i] != link)
            cw_reception_add(&reception, cw_heard_power_w(graph, graph->links[active[i]].from,
                                                          graph->links[link].to));
    return cw_reception_sinr(reception);
}
