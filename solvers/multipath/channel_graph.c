#include "solvers/multipath/channel_graph.h"

/* A node's vertices by channel; 0 for none. */
struct ports {
    uint32_t ingress[CW_MAX_LINK_CHANNELS], egress[CW_MAX_LINK_CHANNELS];
};

static uint32_t open_port(struct cw_channel_graph *channels, uint32_t *port)
{
    if (*port == 0)
        *port = channels->vertex_count++;
    return *port;
}

static void add_arc(struct cw_channel_graph *channels, uint32_t from, uint32_t to, uint32_t link,
                    double cost)
{
    CW_PUSH(channels->arcs, (struct cw_channel_arc){from, to, link, cost});
}

static void wire_node(struct cw_channel_graph *channels, const struct cw_metric *metric,
                      uint32_t node, bool is_gateway, const struct ports *ports)
{
    for (uint32_t out = 0; out < CW_MAX_LINK_CHANNELS; out++) {
        if (is_gateway && ports->ingress[out])
            add_arc(channels, ports->ingress[out], channels->sink, CW_NONE, 0);
        if (!ports->egress[out])
            continue;
        add_arc(channels, node, ports->egress[out], CW_NONE, 0);
        for (uint32_t in = 0; in < CW_MAX_LINK_CHANNELS; in++)
            if (ports->ingress[in])
                add_arc(channels, ports->ingress[in], ports->egress[out], CW_NONE,
                        in == out ? metric->stay_cost : metric->switch_cost);
    }
}

static void find_paths_to_sink(struct cw_channel_graph *channels)
{
    /* Of paths that cost the same, the one over the arcs that were added last wins. */
    struct cw_channel_arc *arcs = channels->arcs.items;
    size_t count = channels->arcs.count;
    for (size_t i = 0; i < count / 2; i++) {
        struct cw_channel_arc early = arcs[i];
        arcs[i] = arcs[count - 1 - i];
        arcs[count - 1 - i] = early;
    }
    CW_SCRATCH double *costs = cw_alloc(count, sizeof *costs);
    for (size_t i = 0; i < count; i++)
        costs[i] = arcs[i].cost;
    CW_SCOPED(cw_graph)
    incoming = cw_graph_make(channels->vertex_count, CW_ARCS(arcs, count), CW_BACKWARDS);
    channels->to_sink = cw_shortest_paths_make(channels->vertex_count);
    cw_shortest_paths_offer(&channels->to_sink, channels->sink, CW_NONE, 0);
    cw_shortest_paths_run(&channels->to_sink, &incoming, costs);
    channels->outgoing = cw_graph_make(channels->vertex_count, CW_ARCS(arcs, count), CW_FORWARDS);
}

struct cw_channel_graph cw_channel_graph_make(const struct cw_link_graph *graph,
                                              const struct cw_metric *metric)
{
    struct cw_channel_graph channels = {.vertex_count = graph->node_count + 1,
                                        .sink = graph->node_count};
    CW_SCRATCH struct ports *ports = cw_alloc(graph->node_count, sizeof *ports);
    for (uint32_t link = 0; link < graph->link_count; link++) {
        if (!cw_is_uplink(graph, link))
            continue;
        uint32_t channel = metric->channel[link];
        uint32_t from = open_port(&channels, &ports[graph->links[link].from].egress[channel]);
        uint32_t to = open_port(&channels, &ports[graph->links[link].to].ingress[channel]);
        add_arc(&channels, from, to, link, metric->costs[link]);
    }
    for (uint32_t node = 0; node < graph->node_count; node++)
        wire_node(&channels, metric, node, graph->nodes[node].gateway, &ports[node]);
    find_paths_to_sink(&channels);
    return channels;
}

void cw_channel_graph_free(struct cw_channel_graph *channels)
{
    free(channels->arcs.items);
    cw_graph_free(&channels->outgoing);
    cw_shortest_paths_free(&channels->to_sink);
}
