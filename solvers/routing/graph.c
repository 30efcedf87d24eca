#include "solvers/routing/model/traffic.h"

#define MAX_LOAD_BPS 1e12
#define MAX_POWER_W 1e9

static int by_node(const void *left, const void *right)
{
    const struct cw_heard *a = left, *b = right;
    return (a->node > b->node) - (a->node < b->node);
}

static int strongest_first(const void *left, const void *right)
{
    const struct cw_routing_link *a = left, *b = right;
    if (a->signal_w != b->signal_w)
        return a->signal_w > b->signal_w ? -1 : 1;
    return (a->to > b->to) - (a->to < b->to);
}

static void copy_nodes(struct cw_routing_graph *graph, const struct cw_routing_node *nodes)
{
    uint32_t *listed_by = cw_alloc(graph->node_count, sizeof *listed_by); /* a node, plus 1 */
    for (uint32_t i = 0; i < graph->node_count; i++) {
        struct cw_routing_vertex *node = &graph->nodes[i];
        node->gateway = nodes[i].gateway;
        node->load_bps = nodes[i].load_bps > 0 ? fmin(nodes[i].load_bps, MAX_LOAD_BPS) : 0;
        node->heard = cw_alloc(nodes[i].heard_count, sizeof *node->heard);
        for (size_t k = 0; k < nodes[i].heard_count; k++) {
            struct cw_heard heard = nodes[i].heard[k];
            if (heard.node >= graph->node_count || heard.node == i ||
                listed_by[heard.node] == i + 1 || !isfinite(heard.power_w) || heard.power_w <= 0)
                continue;
            listed_by[heard.node] = i + 1;
            heard.power_w = CW_MIN(heard.power_w, MAX_POWER_W);
            node->heard[node->heard_count++] = heard;
        }
        cw_sort(node->heard, node->heard_count, sizeof *node->heard, by_node);
    }
    free(listed_by);
}

double cw_routing_power_w(const struct cw_routing_graph *graph, uint32_t sender, uint32_t hearer)
{
    const struct cw_routing_vertex *node = &graph->nodes[hearer];
    const struct cw_heard key = {.node = sender};
    const struct cw_heard *found =
        bsearch(&key, node->heard, node->heard_count, sizeof key, by_node);
    return found ? found->power_w : 0;
}

static void add_links_from(struct cw_routing_graph *graph, uint32_t from)
{
    const struct cw_routing_vertex *node = &graph->nodes[from];
    size_t first = graph->links.count;
    for (uint32_t k = 0; k < node->heard_count; k++) {
        struct cw_heard heard = node->heard[k];
        if (!heard.usable)
            continue;
        double reported_w = cw_routing_power_w(graph, from, heard.node);
        double signal_w = reported_w > 0 ? reported_w : heard.power_w;
        double sinr = signal_w / graph->backhaul->noise_w;
        CW_PUSH(graph->links,
                (struct cw_routing_link){from, heard.node, signal_w, sinr, 1 / sinr, 0});
    }
    if (graph->links.count > first)
        cw_sort(graph->links.items + first, graph->links.count - first,
                sizeof(struct cw_routing_link), strongest_first);
}

static void index_links(struct cw_routing_graph *graph)
{
    struct cw_routing_vertex *nodes = graph->nodes;
    for (uint32_t i = 0; i < graph->node_count; i++)
        nodes[i].in_count = nodes[i].out_count = 0;
    for (size_t i = 0; i < graph->links.count; i++) {
        nodes[graph->links.items[i].from].out_count++;
        nodes[graph->links.items[i].to].in_count++;
    }
    for (uint32_t i = 0, out = 0, in = 0; i < graph->node_count; i++) {
        nodes[i].first_out = out;
        nodes[i].first_in = in;
        out += nodes[i].out_count;
        in += nodes[i].in_count;
        nodes[i].in_count = 0;
    }
    graph->incoming = cw_resize(graph->incoming, graph->links.count, sizeof *graph->incoming);
    for (uint32_t i = 0; i < graph->links.count; i++) {
        struct cw_routing_vertex *receiver = &nodes[graph->links.items[i].to];
        graph->incoming[receiver->first_in + receiver->in_count++] = i;
    }
}

/* Bounds the work in a dense network, and cuts nobody off. */
static void thin_links(struct cw_routing_graph *graph)
{
    struct cw_paths paths = cw_paths_find(graph);
    size_t kept = 0;
    for (uint32_t i = 0; i < graph->links.count; i++) {
        struct cw_routing_link link = graph->links.items[i];
        if (i - graph->nodes[link.from].first_out < CW_LINKS_PER_NODE ||
            i == paths.first_link[link.from])
            graph->links.items[kept++] = link;
    }
    graph->links.count = kept;
    cw_paths_free(&paths);
    index_links(graph);
}

struct cw_routing_graph cw_routing_graph_make(const struct cw_backhaul *backhaul,
                                              const struct cw_routing_node *nodes,
                                              uint32_t node_count)
{
    struct cw_routing_graph graph = {.backhaul = backhaul,
                                     .node_count = node_count,
                                     .nodes = cw_alloc(node_count, sizeof *graph.nodes)};
    copy_nodes(&graph, nodes);
    for (uint32_t i = 0; i < node_count; i++)
        add_links_from(&graph, i);
    index_links(&graph);
    thin_links(&graph);
    return graph;
}

void cw_routing_graph_free(struct cw_routing_graph *graph)
{
    for (uint32_t i = 0; i < graph->node_count; i++)
        free(graph->nodes[i].heard);
    free(graph->nodes);
    free(graph->links.items);
    free(graph->incoming);
    *graph = (struct cw_routing_graph){0};
}

int64_t cw_routing_link_cost(const struct cw_routing_link *link)
{
    double cost = 1e6 * link->cost;
    return cost < (double)CW_MAX_LINK_COST ? (int64_t)cost + 1 : CW_MAX_LINK_COST;
}
