#include "solvers/routing/model/link_graph.h"

const struct cw_net_settings cw_net_defaults = {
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

double cw_net_power_w(const struct cw_net *net, uint32_t sender, uint32_t hearer)
{
    const struct cw_routing_node *node = &net->nodes[hearer];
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

uint32_t cw_net_find_link(const struct cw_net *net, uint32_t from, uint32_t to)
{
    for (uint32_t link = net->first_out[from]; link < net->first_out[from + 1]; link++)
        if (net->links[link].to == to)
            return link;
    return CW_NONE;
}

bool cw_net_is_uplink(const struct cw_net *net, uint32_t link)
{
    return !net->nodes[net->links[link].from].gateway && net->hops[net->links[link].to] != CW_NONE;
}

double cw_net_demand_bps(const struct cw_net *net, uint32_t node)
{
    return net->hops[node] == CW_NONE ? 0 : net->nodes[node].load_bps;
}

double cw_net_capacity_bps(const struct cw_net *net, double sinr)
{
    if (net->settings.rate == CW_RATE_FIXED)
        sinr = fmin(sinr, cw_backhaul_threshold(&net->radio));
    return cw_backhaul_capacity_bps(&net->radio, fmax(sinr, 1e-9));
}

double cw_net_power_at_range_w(const struct cw_net *net, double range)
{
    return cw_backhaul_sensitivity_w(&net->radio) * pow(range, -net->radio.path_loss_exponent);
}

double cw_net_conflict(const struct cw_net *net, uint32_t other, uint32_t victim)
{
    const struct cw_net_link *a = &net->links[other], *b = &net->links[victim];
    if (cw_net_share_node(a, b))
        return other == victim ? 0 : INFINITY;
    double power_w = cw_net_power_w(net, a->from, b->to);
    return power_w > 0 ? power_w / b->margin_w : 0;
}

double cw_net_sinr(const struct cw_net *net, uint32_t link, const uint32_t *active, size_t count)
{
    double total_w = net->radio.noise_w;
    for (size_t i = 0; i < count; i++)
        if (active[i] != link)
            total_w += cw_net_power_w(net, net->links[active[i]].from, net->links[link].to);
    return net->links[link].signal_w / total_w;
}
