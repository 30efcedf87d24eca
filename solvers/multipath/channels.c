/* Greedy colouring of links: each takes the channel that is least used around its ends. Those of
 * the fastest paths choose first, from the gateways outwards, and count for more. */
#include "solvers/multipath/carrier_sense.h"

#define SPARE_WEIGHT 0.1 /* of a link that is on no fastest path */

struct colouring {
    const struct cw_link_graph *graph;
    uint32_t *channel;
    double *used; /* by node and channel */
};

static void add_use(const struct colouring *colouring, uint32_t node, double *pressure)
{
    uint32_t channels = colouring->graph->settings.channels;
    for (uint32_t channel = 0; channel < channels; channel++)
        pressure[channel] += colouring->used[(size_t)node * channels + channel];
}

static void colour(struct colouring *colouring, uint32_t link, double weight)
{
    const struct cw_link_graph *graph = colouring->graph;
    if (link == CW_NONE || colouring->channel[link] != CW_NONE)
        return;
    uint32_t ends[] = {graph->links[link].from, graph->links[link].to}, best = 0;
    double pressure[CW_MAX_LINK_CHANNELS] = {0};
    double least_w = cw_power_at_range_w(graph, graph->settings.interference_range);
    for (int end = 0; end < 2; end++) {
        const struct cw_routing_node *node = &graph->nodes[ends[end]];
        add_use(colouring, ends[end], pressure);
        for (size_t k = 0; k < node->heard_count; k++)
            if (node->heard[k].power_w >= least_w)
                add_use(colouring, node->heard[k].node, pressure);
    }
    for (uint32_t channel = 1; channel < graph->settings.channels; channel++)
        if (pressure[channel] < pressure[best])
            best = channel;
    for (int end = 0; end < 2; end++)
        colouring->used[(size_t)ends[end] * graph->settings.channels + best] += weight;
    uint32_t back = cw_link_between(graph, ends[1], ends[0]);
    colouring->channel[link] = best;
    if (back != CW_NONE)
        colouring->channel[back] = best;
}

uint32_t *cw_assign_link_channels(const struct cw_link_graph *graph)
{
    struct colouring colouring = {graph, cw_alloc(graph->link_count, sizeof(uint32_t)), NULL};
    if (graph->settings.channels == 1)
        return colouring.channel;
    colouring.used = cw_alloc(graph->node_count, graph->settings.channels * sizeof(double));
    for (uint32_t link = 0; link < graph->link_count; link++)
        colouring.channel[link] = CW_NONE;
    CW_SCOPED(cw_gateway_paths) to_gateway = cw_gateway_paths_make(graph);
    cw_gateway_paths_find_fastest(&to_gateway);
    for (uint32_t i = 0; i < to_gateway.tree.count; i++)
        colour(&colouring, to_gateway.tree.arc[to_gateway.tree.order[i]], 1);
    for (uint32_t link = 0; link < graph->link_count; link++)
        colour(&colouring, link, SPARE_WEIGHT);
    free(colouring.used);
    return colouring.channel;
}
