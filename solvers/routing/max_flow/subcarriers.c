/* The subcarriers on which MCF-ROPT's capacities rest. Power is spread evenly over the band, so a
 * link's SINR on a subcarrier depends only on who shares it. A link joins a subcarrier only if it
 * and all that are there already keep the threshold, and the neediest link chooses first. */
#include "solvers/routing/max_flow/limits.h"

enum {
    CHOICES = 3 /* of a node's links that ask for subcarriers */
};

static const double choice_weights[CHOICES] = {4, 1, 1};

struct holder {
    uint32_t link;
    double interference_w;
};

typedef CW_LIST(struct holder) holders;

struct band {
    const struct cw_link_graph *graph;
    holders *subcarriers;
    double *need_bps;       /* by link */
    uint32_t *held, *tried; /* by link, how many subcarriers */
};

/* A radio that is busy with another link on the subcarrier is taken to halve what both get. */
static double harm_w(const struct cw_link_graph *graph, uint32_t other, uint32_t victim)
{
    const struct cw_radio_link *a = &graph->links[other], *b = &graph->links[victim];
    return cw_links_share_node(a, b) ? b->signal_w : cw_heard_power_w(graph, a->from, b->to);
}

/* The greatest share of a margin that would be taken if the link joined, or any past `enough`. */
static double strain(const struct band *band, const holders *there, uint32_t link, double enough)
{
    const struct cw_link_graph *graph = band->graph;
    double own = 0, greatest = 0;
    for (size_t i = 0; i < there->count && greatest <= enough; i++) {
        struct holder holder = there->items[i];
        own += cw_link_conflict(graph, holder.link, link);
        double theirs = cw_link_conflict(graph, link, holder.link);
        if (holder.interference_w > 0)
            theirs += holder.interference_w / graph->links[holder.link].margin_w;
        greatest = CW_MAX(greatest, CW_MAX(own, theirs));
    }
    return greatest;
}

static void join(struct band *band, holders *there, uint32_t link)
{
    struct holder joiner = {link, 0};
    for (struct holder *holder = there->items; there->count && holder < there->items + there->count;
         holder++) {
        holder->interference_w += harm_w(band->graph, link, holder->link);
        joiner.interference_w += harm_w(band->graph, holder->link, link);
    }
    CW_PUSH(*there, joiner);
    band->held[link]++;
}

/* Nobody may be cut off, so this link gets the least strained subcarrier, however bad that is. */
static void give_first(struct band *band, uint32_t link)
{
    holders *best = band->subcarriers;
    double least = INFINITY;
    for (uint32_t i = 0; i < band->graph->settings.subcarriers && least > 0; i++) {
        double found = strain(band, &band->subcarriers[i], link, least);
        if (found < least) {
            least = found;
            best = &band->subcarriers[i];
        }
    }
    join(band, best, link);
}

static bool holds(const holders *there, uint32_t link)
{
    for (size_t i = 0; i < there->count; i++)
        if (there->items[i].link == link)
            return true;
    return false;
}

/* A subcarrier that once refused a link always will. */
static bool give_another(struct band *band, uint32_t link)
{
    while (band->tried[link] < band->graph->settings.subcarriers) {
        holders *there = &band->subcarriers[band->tried[link]++];
        if (strain(band, there, link, 1) <= 1 && !holds(there, link)) {
            join(band, there, link);
            return true;
        }
    }
    return false;
}

/* The node's fastest links that lead downhill, fastest first. Returns how many. */
static uint32_t choose_links(const struct cw_gateway_paths *to_gateway, uint32_t node,
                             uint32_t *chosen)
{
    const struct cw_link_graph *graph = to_gateway->graph;
    uint32_t count = 1;
    for (chosen[0] = to_gateway->tree.arc[node]; count < CHOICES; count++) {
        double least = INFINITY;
        chosen[count] = CW_NONE;
        for (CW_EACH_LINK_FROM(link, graph, node)) {
            double beyond = to_gateway->tree.cost[graph->links[link].to];
            double cost = beyond + 1 / graph->links[link].capacity_bps;
            if (beyond < to_gateway->tree.cost[node] && cost < least && link != chosen[0] &&
                link != chosen[count - 1]) {
                least = cost;
                chosen[count] = link;
            }
        }
        if (chosen[count] == CW_NONE)
            break;
    }
    return count;
}

static void estimate_needs(struct band *band, const struct cw_gateway_paths *to_gateway)
{
    const struct cw_link_graph *graph = band->graph;
    CW_SCRATCH double *passed_bps = cw_alloc(graph->node_count, sizeof *passed_bps);
    for (uint32_t i = to_gateway->tree.count; i-- > 0;) {
        uint32_t node = to_gateway->tree.order[i], chosen[CHOICES];
        uint32_t count =
            to_gateway->tree.arc[node] == CW_NONE ? 0 : choose_links(to_gateway, node, chosen);
        double total = 0, sent_bps = passed_bps[node] + graph->nodes[node].load_bps;
        for (uint32_t k = 0; k < count; k++)
            total += choice_weights[k];
        for (uint32_t k = 0; k < count; k++) {
            band->need_bps[chosen[k]] = sent_bps * choice_weights[k] / total;
            passed_bps[graph->links[chosen[k]].to] += band->need_bps[chosen[k]];
        }
    }
}

static void queue_link(struct band *band, struct cw_heap *heap, uint32_t link)
{
    double have_bps = (band->held[link] + 0.5) * band->graph->links[link].capacity_bps;
    if (band->need_bps[link] > 0)
        cw_heap_push(heap, cw_heap_rank(have_bps / band->need_bps[link]), &band->held[link]);
}

static void hand_out(struct band *band)
{
    CW_SCOPED(cw_gateway_paths) to_gateway = cw_gateway_paths_make(band->graph);
    cw_gateway_paths_find_fastest(&to_gateway);
    estimate_needs(band, &to_gateway);
    for (uint32_t i = 0; i < to_gateway.tree.count; i++) {
        uint32_t link = to_gateway.tree.arc[to_gateway.tree.order[i]];
        if (link != CW_NONE && band->need_bps[link] > 0)
            give_first(band, link);
    }
    CW_SCOPED(cw_heap) heap = {0};
    for (uint32_t link = 0; link < band->graph->link_count; link++)
        queue_link(band, &heap, link);
    for (struct cw_heap_item item; cw_heap_pop(&heap, INT64_MAX, &item);) {
        uint32_t link = (uint32_t)((uint32_t *)item.value - band->held);
        if (give_another(band, link))
            queue_link(band, &heap, link);
    }
}

void cw_assign_link_subcarriers(const struct cw_link_graph *graph, double *capacity_bps)
{
    uint32_t count = graph->settings.subcarriers;
    struct band band = {.graph = graph,
                        .subcarriers = cw_alloc(count, sizeof(holders)),
                        .need_bps = cw_alloc(graph->link_count, sizeof(double)),
                        .held = cw_alloc(graph->link_count, sizeof(uint32_t)),
                        .tried = cw_alloc(graph->link_count, sizeof(uint32_t))};
    hand_out(&band);
    memset(capacity_bps, 0, graph->link_count * sizeof *capacity_bps);
    for (holders *there = band.subcarriers; there < band.subcarriers + count; there++) {
        for (size_t i = 0; i < there->count; i++) {
            struct holder holder = there->items[i];
            double sinr =
                graph->links[holder.link].signal_w / (graph->radio.noise_w + holder.interference_w);
            capacity_bps[holder.link] += cw_link_capacity_bps(graph, sinr) / count;
        }
        free(there->items);
    }
    free(band.subcarriers);
    free(band.need_bps);
    free(band.held);
    free(band.tried);
}
