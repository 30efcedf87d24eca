#include "solvers/multipath/channel_graph.h"

/* A node's vertices by channel; 0 for none. */
struct ports {
    uint32_t ingress[CW_NET_MAX_CHANNELS], egress[CW_NET_MAX_CHANNELS];
};

static uint32_t add_vertex(struct cw_virtual *graph)
{
    CW_PUSH(graph->vertices, (struct cw_virtual_vertex){CW_NONE, CW_NONE, CW_NONE, INFINITY});
    return (uint32_t)graph->vertices.count - 1;
}

static uint32_t open_port(struct cw_virtual *graph, uint32_t *port)
{
    if (*port == 0)
        *port = add_vertex(graph);
    return *port;
}

static void add_arc(struct cw_virtual *graph, uint32_t from, uint32_t to, uint32_t link,
                    double cost)
{
    struct cw_virtual_vertex *tail = &graph->vertices.items[from],
                             *head = &graph->vertices.items[to];
    CW_PUSH(graph->arcs,
            (struct cw_virtual_arc){from, to, link, tail->first_out, head->first_in, cost});
    tail->first_out = head->first_in = (uint32_t)graph->arcs.count - 1;
}

static void wire_node(struct cw_virtual *graph, const struct cw_metric *metric, uint32_t node,
                      bool is_gateway, const struct ports *ports)
{
    for (uint32_t out = 0; out < CW_NET_MAX_CHANNELS; out++) {
        if (is_gateway && ports->ingress[out])
            add_arc(graph, ports->ingress[out], graph->sink, CW_NONE, 0);
        if (!ports->egress[out])
            continue;
        add_arc(graph, node, ports->egress[out], CW_NONE, 0);
        for (uint32_t in = 0; in < CW_NET_MAX_CHANNELS; in++)
            if (ports->ingress[in])
                add_arc(graph, ports->ingress[in], ports->egress[out], CW_NONE,
                        in == out ? metric->stay_cost : metric->switch_cost);
    }
}

static void measure_distances(struct cw_virtual *graph)
{
    struct cw_virtual_vertex *vertices = graph->vertices.items;
    struct cw_heap heap = {0};
    vertices[graph->sink].distance = 0;
    cw_heap_push(&heap, 0, &vertices[graph->sink]);
    for (struct cw_heap_item item; cw_heap_pop(&heap, INT64_MAX, &item);) {
        const struct cw_virtual_vertex *head = item.value;
        if (item.rank != cw_cost_rank(head->distance))
            continue;
        for (uint32_t arc = head->first_in; arc != CW_NONE; arc = graph->arcs.items[arc].next_in) {
            struct cw_virtual_vertex *tail = &vertices[graph->arcs.items[arc].from];
            double distance = head->distance + graph->arcs.items[arc].cost;
            if (distance < tail->distance) {
                tail->distance = distance;
                tail->onward = arc;
                cw_heap_push(&heap, cw_cost_rank(distance), tail);
            }
        }
    }
    cw_heap_free(&heap);
}

struct cw_virtual cw_virtual_make(const struct cw_net *net, const struct cw_metric *metric)
{
    struct cw_virtual graph = {0};
    struct ports *ports = cw_alloc(net->node_count, sizeof *ports);
    for (uint32_t node = 0; node < net->node_count; node++)
        add_vertex(&graph);
    graph.sink = add_vertex(&graph);
    for (uint32_t link = 0; link < net->link_count; link++) {
        if (!cw_net_is_uplink(net, link))
            continue;
        uint32_t channel = metric->channel[link];
        uint32_t from = open_port(&graph, &ports[net->links[link].from].egress[channel]);
        uint32_t to = open_port(&graph, &ports[net->links[link].to].ingress[channel]);
        add_arc(&graph, from, to, link, metric->costs[link]);
    }
    for (uint32_t node = 0; node < net->node_count; node++)
        wire_node(&graph, metric, node, net->nodes[node].gateway, &ports[node]);
    free(ports);
    measure_distances(&graph);
    return graph;
}

void cw_virtual_free(struct cw_virtual *graph)
{
    free(graph->vertices.items);
    free(graph->arcs.items);
}
