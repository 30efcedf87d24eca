/* From link state to the model's links. */
#include "solvers/routing/model/gateway_paths.h"

#define LEAST_DEMAND_BPS 1e-3
#define MOST_DEMAND_BPS 1e12
#define DEMAND_RANGE 1e5 /* greatest over least; lp_solve cannot be trusted with more */
#define MOST_POWER_W 1e9

typedef CW_LIST(struct cw_radio_link) link_list;

static int by_node(const void *left, const void *right)
{
    const struct cw_heard_power *a = left, *b = right;
    return (a->node > b->node) - (a->node < b->node);
}

static int by_receiver(const void *left, const void *right)
{
    const struct cw_radio_link *a = left, *b = right;
    return (a->to > b->to) - (a->to < b->to);
}

static int by_strength(const void *left, const void *right)
{
    double a_w = ((const struct cw_radio_link *)left)->signal_w;
    double b_w = ((const struct cw_radio_link *)right)->signal_w;
    return a_w == b_w ? by_receiver(left, right) : a_w > b_w ? -1 : 1;
}

/* `listed_by` holds, for each node, the last hearer that named it, plus 1. */
static struct cw_routing_node valid_copy(const struct cw_routing_node *node, uint32_t self,
                                         uint32_t node_count, uint32_t *listed_by)
{
    struct cw_heard_power *heard = cw_alloc(node->heard_count, sizeof *heard);
    size_t count = 0;
    listed_by[self] = self + 1;
    for (size_t k = 0; k < node->heard_count; k++) {
        struct cw_heard_power entry = node->heard[k];
        if (entry.node < node_count && listed_by[entry.node] != self + 1 && entry.power_w > 0 &&
            isfinite(entry.power_w)) {
            listed_by[entry.node] = self + 1;
            entry.power_w = CW_MIN(entry.power_w, MOST_POWER_W);
            heard[count++] = entry;
        }
    }
    cw_sort(heard, count, sizeof *heard, by_node);
    return (struct cw_routing_node){
        .load_bps = node->load_bps > 0 ? fmin(node->load_bps, MOST_DEMAND_BPS) : 0,
        .gateway = node->gateway,
        .heard = heard,
        .heard_count = count};
}

/* Takes over the links, which are in the order of their senders. */
static void set_links(struct cw_link_graph *graph, link_list links)
{
    free(graph->links);
    cw_graph_free(&graph->incoming);
    graph->links = cw_resize(links.items, links.count, sizeof *links.items);
    graph->link_count = (uint32_t)links.count;
    graph->incoming =
        cw_graph_make(graph->node_count, CW_ARCS(graph->links, links.count), CW_BACKWARDS);
    for (uint32_t node = 0, link = 0; node <= graph->node_count; node++) {
        while (link < links.count && graph->links[link].from < node)
            link++;
        graph->first_out[node] = link;
    }
}

/* Every usable link that has this margin, with each node's strongest first. */
static struct cw_link_graph make_whole(const struct cw_backhaul *radio,
                                       const struct cw_routing_node *nodes, uint32_t node_count,
                                       double least_margin_w)
{
    struct cw_link_graph graph = {.radio = *radio,
                                  .node_count = node_count,
                                  .nodes = cw_alloc(node_count, sizeof *graph.nodes),
                                  .first_out = cw_alloc((size_t)node_count + 1, sizeof(uint32_t))};
    uint32_t *listed_by = cw_alloc(node_count, sizeof *listed_by);
    for (uint32_t node = 0; node < node_count; node++)
        graph.nodes[node] = valid_copy(&nodes[node], node, node_count, listed_by);
    free(listed_by);
    link_list links = {0};
    double threshold = cw_backhaul_threshold(radio);
    CW_RESERVE(links, 1);
    for (uint32_t from = 0; from < node_count; from++) {
        size_t first = links.count;
        for (size_t k = 0; k < graph.nodes[from].heard_count; k++) {
            struct cw_heard_power heard = graph.nodes[from].heard[k];
            if (!heard.usable)
                continue;
            double reported_w = cw_heard_power_w(&graph, from, heard.node);
            double signal_w = reported_w > 0 ? reported_w : heard.power_w;
            double margin_w = signal_w / threshold - radio->noise_w;
            if (margin_w >= least_margin_w)
                CW_PUSH(links, (struct cw_radio_link){from, heard.node, signal_w, margin_w, 0});
        }
        cw_sort(links.items + first, links.count - first, sizeof *links.items, by_strength);
    }
    set_links(&graph, links);
    return graph;
}

struct cw_link_graph cw_link_graph_make_strongest(const struct cw_backhaul *radio,
                                                  const struct cw_routing_node *nodes,
                                                  uint32_t node_count)
{
    struct cw_link_graph graph = make_whole(radio, nodes, node_count, -INFINITY);
    CW_SCRATCH double *costs = cw_alloc(graph.link_count, sizeof *costs);
    for (uint32_t link = 0; link < graph.link_count; link++)
        costs[link] = (double)cw_whole_link_cost(1 / (graph.links[link].signal_w / radio->noise_w));
    CW_SCOPED(cw_gateway_paths) to_gateway = cw_gateway_paths_make(&graph);
    cw_gateway_paths_find(&to_gateway, costs);
    link_list kept = {0};
    for (uint32_t node = 0; node < node_count; node++)
        for (CW_EACH_LINK_FROM(link, &graph, node))
            if (link - graph.first_out[node] < cw_link_defaults.links_per_node ||
                link == to_gateway.tree.arc[node])
                CW_PUSH(kept, graph.links[link]);
    set_links(&graph, kept);
    return graph;
}

static void count_hops(struct cw_link_graph *graph)
{
    CW_SCOPED(cw_gateway_paths) to_gateway = cw_gateway_paths_make(graph);
    cw_gateway_paths_find(&to_gateway, NULL);
    const double *hops = to_gateway.tree.cost;
    graph->hops = cw_alloc(graph->node_count, sizeof *graph->hops);
    for (uint32_t node = 0; node < graph->node_count; node++)
        graph->hops[node] = isfinite(hops[node]) ? (uint32_t)hops[node] : CW_NONE;
}

static void keep_best_links(const struct cw_link_graph *graph, uint32_t node, link_list *kept)
{
    const struct cw_radio_link *links = graph->links + graph->first_out[node];
    uint32_t count = graph->first_out[node + 1] - graph->first_out[node], nearer = 0;
    uint32_t limit = graph->settings.links_per_node;
    size_t first = kept->count;
    for (uint32_t i = 0; i < count; i++)
        nearer += graph->hops[links[i].to] < graph->hops[node];
    uint32_t reserved = CW_MIN(nearer, limit / 2), open = limit - reserved;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t *room =
            reserved && graph->hops[links[i].to] < graph->hops[node] ? &reserved : &open;
        if (*room > 0) {
            --*room;
            CW_PUSH(*kept, links[i]);
        }
    }
    cw_sort(kept->items + first, kept->count - first, sizeof *links, by_receiver);
}

/* Bounds the work in a dense network, and lengthens nobody's shortest path. */
static void thin_links(struct cw_link_graph *graph)
{
    link_list kept = {0};
    CW_RESERVE(kept, 1);
    for (uint32_t node = 0; node < graph->node_count; node++)
        keep_best_links(graph, node, &kept);
    set_links(graph, kept);
    for (uint32_t node = 0; node < graph->node_count; node++) {
        struct cw_heard_power *heard = (struct cw_heard_power *)graph->nodes[node].heard;
        for (size_t k = 0; k < graph->nodes[node].heard_count; k++)
            heard[k].usable =
                heard[k].usable && cw_link_between(graph, node, heard[k].node) != CW_NONE;
    }
}

static void set_demands(struct cw_link_graph *graph)
{
    double greatest_bps = 0;
    for (uint32_t node = 0; node < graph->node_count; node++) {
        if (graph->nodes[node].gateway || graph->nodes[node].load_bps < LEAST_DEMAND_BPS)
            graph->nodes[node].load_bps = 0;
        greatest_bps = fmax(greatest_bps, cw_demand_bps(graph, node));
    }
    for (struct cw_routing_node *node = graph->nodes; node < graph->nodes + graph->node_count;
         node++)
        if (node->load_bps > 0)
            node->load_bps = fmax(node->load_bps, greatest_bps / DEMAND_RANGE);
}

struct cw_link_graph cw_link_graph_make(const struct cw_backhaul *radio,
                                        const struct cw_link_settings *settings,
                                        const struct cw_routing_node *nodes, uint32_t node_count)
{
    struct cw_link_graph graph = make_whole(radio, nodes, node_count, 0);
    graph.settings = *settings;
    count_hops(&graph);
    thin_links(&graph);
    set_demands(&graph);
    for (struct cw_radio_link *link = graph.links; link < graph.links + graph.link_count; link++)
        link->capacity_bps = cw_link_capacity_bps(&graph, link->signal_w / radio->noise_w);
    return graph;
}

void cw_link_graph_free(struct cw_link_graph *graph)
{
    for (uint32_t node = 0; node < graph->node_count; node++)
        free((void *)graph->nodes[node].heard);
    free(graph->nodes);
    free(graph->hops);
    free(graph->links);
    free(graph->first_out);
    cw_graph_free(&graph->incoming);
    *graph = (struct cw_link_graph){0};
}
