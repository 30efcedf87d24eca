/* Greedy colouring of links: each takes the channel that is least used around its ends. Those of
 * the fastest paths choose first, from the gateways outwards, and count for more. */
#include "solvers/multipath/carrier_sense.h"

#define SPARE_WEIGHT 0.1 /* of a link that is on no fastest path */

struct colouring {
    const struct cw_net *net;
    uint32_t *channel;
    double *used; /* by node and channel */
};

static void add_use(const struct colouring *colouring, uint32_t node, double *pressure)
{
    uint32_t channels = colouring->net->settings.channels;
    for (uint32_t channel = 0; channel < channels; channel++)
        pressure[channel] += colouring->used[(size_t)node * channels + channel];
}

static void colour(struct colouring *colouring, uint32_t link, double weight)
{
    const struct cw_net *net = colouring->net;
    if (link == CW_NONE || colouring->channel[link] != CW_NONE)
        return;
    uint32_t ends[] = {net->links[link].from, net->links[link].to}, best = 0;
    double pressure[CW_NET_MAX_CHANNELS] = {0};
    double least_w = cw_net_power_at_range_w(net, net->settings.interference_range);
    for (int end = 0; end < 2; end++) {
        const struct cw_routing_node *node = &net->nodes[ends[end]];
        add_use(colouring, ends[end], pressure);
        for (size_t k = 0; k < node->heard_count; k++)
            if (node->heard[k].power_w >= least_w)
                add_use(colouring, node->heard[k].node, pressure);
    }
    for (uint32_t channel = 1; channel < net->settings.channels; channel++)
        if (pressure[channel] < pressure[best])
            best = channel;
    for (int end = 0; end < 2; end++)
        colouring->used[(size_t)ends[end] * net->settings.channels + best] += weight;
    uint32_t back = cw_net_find_link(net, ends[1], ends[0]);
    colouring->channel[link] = best;
    if (back != CW_NONE)
        colouring->channel[back] = best;
}

uint32_t *cw_net_assign_channels(const struct cw_net *net)
{
    struct colouring colouring = {net, cw_alloc(net->link_count, sizeof(uint32_t)), NULL};
    if (net->settings.channels == 1)
        return colouring.channel;
    colouring.used = cw_alloc(net->node_count, net->settings.channels * sizeof(double));
    for (uint32_t link = 0; link < net->link_count; link++)
        colouring.channel[link] = CW_NONE;
    struct cw_descent descent = cw_descent_make(net);
    cw_descent_search_fastest(&descent);
    for (uint32_t i = 0; i < descent.reached; i++)
        colour(&colouring, descent.link[descent.order[i]], 1);
    for (uint32_t link = 0; link < net->link_count; link++)
        colour(&colouring, link, SPARE_WEIGHT);
    cw_descent_free(&descent);
    free(colouring.used);
    return colouring.channel;
}
