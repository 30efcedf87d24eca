/* From link state to the model's links. */
#include "solvers/routing/model/link_graph.h"

#define LEAST_DEMAND_BPS 1e-3
#define MOST_DEMAND_BPS 1e12
#define DEMAND_RANGE                                                                               \
    1e5 /* from the least to the greatest; lp_solve cannot be trusted with more                    \
         */
#define MOST_POWER_W 1e9

typedef CW_LIST(struct cw_net_link) link_list;

static int by_node(const void *left, const void *right)
{
    const struct cw_heard *a = left, *b = right;
    return (a->node > b->node) - (a->node < b->node);
}

static int by_receiver(const void *left, const void *right)
{
    const struct cw_net_link *a = left, *b = right;
    return (a->to > b->to) - (a->to < b->to);
}

static int by_strength(const void *left, const void *right)
{
    double a_w = ((const struct cw_net_link *)left)->signal_w;
    double b_w = ((const struct cw_net_link *)right)->signal_w;
    return a_w == b_w ? by_receiver(left, right) : a_w > b_w ? -1 : 1;
}

/* `listed_by` holds, for each node, the last hearer that named it, plus 1. */
static struct cw_routing_node sound_copy(const struct cw_routing_node *node, uint32_t self,
                                         uint32_t node_count, uint32_t *listed_by)
{
    struct cw_heard *heard = cw_alloc(node->heard_count, sizeof *heard);
    size_t count = 0;
    listed_by[self] = self + 1;
    for (size_t k = 0; k < node->heard_count; k++) {
        struct cw_heard entry = node->heard[k];
        if (entry.node < node_count && listed_by[entry.node] != self + 1 && entry.power_w > 0 &&
            isfinite(entry.power_w)) {
            listed_by[entry.node] = self + 1;
            entry.power_w = CW_MIN(entry.power_w, MOST_POWER_W);
            heard[count++] = entry;
        }
    }
    cw_sort(heard, count, sizeof *heard, by_node);
    bool sends = !node->gateway && node->load_bps >= LEAST_DEMAND_BPS;
    return (struct cw_routing_node){.load_bps = sends ? fmin(node->load_bps, MOST_DEMAND_BPS) : 0,
                                    .gateway = node->gateway,
                                    .heard = heard,
                                    .heard_count = count};
}

static void list_all_links(struct cw_net *net)
{
    link_list links = {0};
    double threshold = cw_backhaul_threshold(&net->radio);
    CW_RESERVE(links, 1);
    for (uint32_t from = 0; from < net->node_count; from++)
        for (size_t k = 0; k < net->nodes[from].heard_count; k++) {
            struct cw_heard heard = net->nodes[from].heard[k];
            if (!heard.usable)
                continue;
            double reported_w = cw_net_power_w(net, from, heard.node);
            double signal_w = reported_w > 0 ? reported_w : heard.power_w;
            double margin_w = signal_w / threshold - net->radio.noise_w;
            if (margin_w >= 0)
                CW_PUSH(links, (struct cw_net_link){from, heard.node, signal_w, margin_w, 0});
        }
    net->links = links.items;
    net->link_count = (uint32_t)links.count;
}

static void index_links(struct cw_net *net)
{
    for (uint32_t node = 0; node <= net->node_count; node++)
        net->first_out[node] = net->first_in[node] = 0;
    for (uint32_t link = 0; link < net->link_count; link++) {
        net->first_out[net->links[link].from + 1]++;
        net->first_in[net->links[link].to]++;
    }
    for (uint32_t node = 0; node < net->node_count; node++) {
        net->first_out[node + 1] += net->first_out[node];
        net->first_in[node + 1] += net->first_in[node];
    }
    free(net->incoming);
    net->incoming = cw_alloc(net->link_count, sizeof *net->incoming);
    for (uint32_t link = net->link_count; link-- > 0;)
        net->incoming[--net->first_in[net->links[link].to]] = link;
}

static void count_hops(struct cw_net *net)
{
    uint32_t *queue = cw_alloc(net->node_count, sizeof *queue), count = 0;
    for (uint32_t node = 0; node < net->node_count; node++) {
        net->hops[node] = net->nodes[node].gateway ? 0 : CW_NONE;
        if (net->nodes[node].gateway)
            queue[count++] = node;
    }
    for (uint32_t done = 0; done < count; done++)
        for (uint32_t k = net->first_in[queue[done]]; k < net->first_in[queue[done] + 1]; k++) {
            uint32_t from = net->links[net->incoming[k]].from;
            if (net->hops[from] == CW_NONE) {
                net->hops[from] = net->hops[queue[done]] + 1;
                queue[count++] = from;
            }
        }
    free(queue);
}

static void keep_best_links(const struct cw_net *net, uint32_t node, link_list *kept)
{
    struct cw_net_link *links = net->links + net->first_out[node];
    uint32_t count = net->first_out[node + 1] - net->first_out[node], nearer = 0;
    uint32_t limit = net->settings.links_per_node;
    size_t first = kept->count;
    cw_sort(links, count, sizeof *links, by_strength);
    for (uint32_t i = 0; i < count; i++)
        nearer += net->hops[links[i].to] < net->hops[node];
    uint32_t reserved = CW_MIN(nearer, limit / 2), open = limit - reserved;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t *room = reserved && net->hops[links[i].to] < net->hops[node] ? &reserved : &open;
        if (*room > 0) {
            --*room;
            CW_PUSH(*kept, links[i]);
        }
    }
    cw_sort(kept->items + first, kept->count - first, sizeof *links, by_receiver);
}

/* Bounds the work in a dense network, and lengthens nobody's shortest path. */
static void thin_links(struct cw_net *net)
{
    link_list kept = {0};
    CW_RESERVE(kept, 1);
    for (uint32_t node = 0; node < net->node_count; node++)
        keep_best_links(net, node, &kept);
    free(net->links);
    net->links = kept.items;
    net->link_count = (uint32_t)kept.count;
    index_links(net);
    for (uint32_t node = 0; node < net->node_count; node++) {
        struct cw_heard *heard = (struct cw_heard *)net->nodes[node].heard;
        for (size_t k = 0; k < net->nodes[node].heard_count; k++)
            heard[k].usable =
                heard[k].usable && cw_net_find_link(net, node, heard[k].node) != CW_NONE;
    }
}

static void raise_tiny_demands(struct cw_net *net)
{
    double greatest_bps = 0;
    for (uint32_t node = 0; node < net->node_count; node++)
        greatest_bps = fmax(greatest_bps, cw_net_demand_bps(net, node));
    for (struct cw_routing_node *node = net->nodes; node < net->nodes + net->node_count; node++)
        if (node->load_bps > 0)
            node->load_bps = fmax(node->load_bps, greatest_bps / DEMAND_RANGE);
}

struct cw_net cw_net_make(const struct cw_backhaul *radio, const struct cw_net_settings *settings,
                          const struct cw_routing_node *nodes, uint32_t node_count)
{
    struct cw_net net = {.radio = *radio,
                         .settings = *settings,
                         .node_count = node_count,
                         .nodes = cw_alloc(node_count, sizeof *net.nodes),
                         .hops = cw_alloc(node_count, sizeof *net.hops),
                         .first_out = cw_alloc((size_t)node_count + 1, sizeof *net.first_out),
                         .first_in = cw_alloc((size_t)node_count + 1, sizeof *net.first_in)};
    uint32_t *listed_by = cw_alloc(node_count, sizeof *listed_by);
    for (uint32_t node = 0; node < node_count; node++)
        net.nodes[node] = sound_copy(&nodes[node], node, node_count, listed_by);
    free(listed_by);
    list_all_links(&net);
    index_links(&net);
    count_hops(&net);
    thin_links(&net);
    raise_tiny_demands(&net);
    for (struct cw_net_link *link = net.links; link < net.links + net.link_count; link++)
        link->capacity_bps = cw_net_capacity_bps(&net, link->signal_w / radio->noise_w);
    return net;
}

void cw_net_free(struct cw_net *net)
{
    for (uint32_t node = 0; node < net->node_count; node++)
        free((void *)net->nodes[node].heard);
    free(net->nodes);
    free(net->hops);
    free(net->links);
    free(net->first_out);
    free(net->incoming);
    free(net->first_in);
    *net = (struct cw_net){0};
}
