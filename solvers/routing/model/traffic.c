/* Mean interference: each node's power at the receiver, times the share of time that it is on air.
 * A node that the sender senses takes turns with it, and so does not count. A node's users, whose
 * places are unknown, are taken to stand where it does. */
#include "solvers/routing/model/traffic.h"

struct estimate {
    struct cw_routing_graph *graph;
    double rate_bps, threshold;
    CW_LIST(uint32_t) sensed; /* by each node in turn */
    size_t *first_sensed;
    double *relay_w, *users_w; /* what the receiver at hand gets from each node and its users */
    uint32_t *near;            /* the last receiver, plus 1, that a node was within two hops of */
};

void cw_routing_blend_airtime(struct cw_routing_graph *graph, double weight)
{
    double rate_bps = cw_backhaul_rate_bps(graph->backhaul);
    for (uint32_t i = 0; i < graph->node_count; i++) {
        struct cw_routing_vertex *node = &graph->nodes[i];
        double sent_bps = 0;
        for (uint32_t k = 0; k < node->out_count; k++)
            sent_bps += graph->links.items[node->first_out + k].flow_bps;
        node->airtime = (1 - weight) * node->airtime + weight * fmin(sent_bps / rate_bps, 1);
    }
}

static double users_airtime(const struct estimate *estimate, uint32_t node)
{
    double airtime = estimate->graph->nodes[node].load_bps / estimate->rate_bps;
    return CW_MIN(airtime, 1);
}

static void list_sensed(struct estimate *estimate)
{
    const struct cw_routing_graph *graph = estimate->graph;
    double sensitivity_w = cw_backhaul_sensitivity_w(graph->backhaul);
    for (uint32_t i = 0; i < graph->node_count; i++) {
        const struct cw_routing_vertex *node = &graph->nodes[i];
        for (uint32_t k = 0; k < node->heard_count; k++)
            if (node->heard[k].power_w >= sensitivity_w)
                CW_PUSH(estimate->sensed, node->heard[k].node);
        estimate->first_sensed[i + 1] = estimate->sensed.count;
    }
}

static void mark_two_hops(struct estimate *estimate, uint32_t receiver)
{
    const struct cw_routing_graph *graph = estimate->graph;
    const struct cw_routing_vertex *node = &graph->nodes[receiver];
    for (uint32_t i = 0; i < node->out_count; i++) {
        uint32_t neighbour = graph->links.items[node->first_out + i].to;
        const struct cw_routing_vertex *next = &graph->nodes[neighbour];
        estimate->near[neighbour] = receiver + 1;
        for (uint32_t k = 0; k < next->out_count; k++)
            estimate->near[graph->links.items[next->first_out + k].to] = receiver + 1;
    }
}

/* Fills in relay_w and users_w, and returns their sum. */
static double listen_at(struct estimate *estimate, uint32_t receiver, enum cw_horizon horizon)
{
    const struct cw_routing_graph *graph = estimate->graph;
    const struct cw_routing_vertex *node = &graph->nodes[receiver];
    double user_share = graph->backhaul->user_power_w / graph->backhaul->relay_power_w, total_w = 0;
    if (horizon == CW_TWO_HOPS)
        mark_two_hops(estimate, receiver);
    for (uint32_t k = 0; k < node->heard_count; k++) {
        uint32_t other = node->heard[k].node;
        if (horizon == CW_TWO_HOPS && estimate->near[other] != receiver + 1)
            continue;
        double power_w = node->heard[k].power_w;
        estimate->relay_w[other] = power_w * graph->nodes[other].airtime;
        estimate->users_w[other] = power_w * user_share * users_airtime(estimate, other);
        total_w += estimate->relay_w[other] + estimate->users_w[other];
    }
    return total_w;
}

static void estimate_at(struct estimate *estimate, uint32_t receiver, enum cw_horizon horizon)
{
    struct cw_routing_graph *graph = estimate->graph;
    const struct cw_routing_vertex *node = &graph->nodes[receiver];
    double total_w = listen_at(estimate, receiver, horizon);
    for (uint32_t i = 0; i < node->in_count; i++) {
        struct cw_routing_link *link = &graph->links.items[graph->incoming[node->first_in + i]];
        uint32_t from = link->from;
        double hidden_w = total_w - estimate->relay_w[from] - estimate->users_w[from];
        for (size_t k = estimate->first_sensed[from]; k < estimate->first_sensed[from + 1]; k++)
            hidden_w -= estimate->relay_w[estimate->sensed.items[k]];
        /* Nobody reports the power of the receiver's users: take what just spoils a packet. */
        double own_w = users_airtime(estimate, receiver) * link->signal_w / estimate->threshold;
        link->sinr = link->signal_w / (graph->backhaul->noise_w + CW_MAX(hidden_w, 0) + own_w);
        link->cost = 1 / link->sinr;
    }
    for (uint32_t k = 0; k < node->heard_count; k++)
        estimate->relay_w[node->heard[k].node] = estimate->users_w[node->heard[k].node] = 0;
}

void cw_routing_estimate_sinr(struct cw_routing_graph *graph, enum cw_horizon horizon)
{
    size_t count = graph->node_count;
    struct estimate estimate = {.graph = graph,
                                .rate_bps = cw_backhaul_rate_bps(graph->backhaul),
                                .threshold = cw_backhaul_threshold(graph->backhaul),
                                .first_sensed = cw_alloc(count + 1, sizeof(size_t)),
                                .relay_w = cw_alloc(count, sizeof(double)),
                                .users_w = cw_alloc(count, sizeof(double)),
                                .near = cw_alloc(count, sizeof(uint32_t))};
    CW_RESERVE(estimate.sensed, count);
    list_sensed(&estimate);
    for (uint32_t receiver = 0; receiver < count; receiver++)
        estimate_at(&estimate, receiver, horizon);
    free(estimate.sensed.items);
    free(estimate.first_sensed);
    free(estimate.relay_w);
    free(estimate.users_w);
    free(estimate.near);
}
