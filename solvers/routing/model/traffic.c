/* Mean interference: each node's power at the receiver, times the share of time that it is on air.
 * A node that the sender senses takes turns with it, and so does not count. A node's users, whose
 * places are unknown, are taken to stand where it does. */
#include "solvers/routing/model/traffic.h"

#include "solvers/routing/model/flows.h"

struct estimate {
    struct cw_traffic_model *model;
    const struct cw_link_graph *graph;
    double rate_bps, threshold;
    CW_LIST(uint32_t) sensed; /* by each node in turn */
    size_t *first_sensed;
    double *relay_w, *users_w; /* what the receiver at hand gets from each node and its users */
    uint32_t *near;            /* the last receiver, plus 1, that a node was within two hops of */
};

void cw_traffic_blend_airtime(struct cw_traffic_model *model, double weight)
{
    const struct cw_link_graph *graph = model->graph;
    double rate_bps = cw_backhaul_rate_bps(&graph->radio);
    for (uint32_t i = 0; i < graph->node_count; i++) {
        double sent_bps = 0;
        for (CW_EACH_LINK_FROM(link, graph, i))
            sent_bps += model->flow_bps[link];
        model->airtimes[i] =
            (1 - weight) * model->airtimes[i] + weight * fmin(sent_bps / rate_bps, 1);
    }
}

static double users_airtime(const struct estimate *estimate, uint32_t node)
{
    double airtime = estimate->graph->nodes[node].load_bps / estimate->rate_bps;
    return CW_MIN(airtime, 1);
}

static void list_sensed(struct estimate *estimate)
{
    const struct cw_link_graph *graph = estimate->graph;
    double sensitivity_w = cw_backhaul_sensitivity_w(&graph->radio);
    for (uint32_t i = 0; i < graph->node_count; i++) {
        const struct cw_routing_node *node = &graph->nodes[i];
        for (uint32_t k = 0; k < node->heard_count; k++)
            if (node->heard[k].power_w >= sensitivity_w)
                CW_PUSH(estimate->sensed, node->heard[k].node);
        estimate->first_sensed[i + 1] = estimate->sensed.count;
    }
}

static void mark_two_hops(struct estimate *estimate, uint32_t receiver)
{
    const struct cw_link_graph *graph = estimate->graph;
    for (CW_EACH_LINK_FROM(link, graph, receiver)) {
        uint32_t neighbour = graph->links[link].to;
        estimate->near[neighbour] = receiver + 1;
        for (CW_EACH_LINK_FROM(next, graph, neighbour))
            estimate->near[graph->links[next].to] = receiver + 1;
    }
}

/* Fills in relay_w and users_w, and returns their sum. */
static double listen_at(struct estimate *estimate, uint32_t receiver, enum cw_horizon horizon)
{
    const struct cw_link_graph *graph = estimate->graph;
    const struct cw_routing_node *node = &graph->nodes[receiver];
    double user_share = graph->radio.user_power_w / graph->radio.relay_power_w, total_w = 0;
    if (horizon == CW_TWO_HOPS)
        mark_two_hops(estimate, receiver);
    for (uint32_t k = 0; k < node->heard_count; k++) {
        uint32_t other = node->heard[k].node;
        if (horizon == CW_TWO_HOPS && estimate->near[other] != receiver + 1)
            continue;
        double power_w = node->heard[k].power_w;
        estimate->relay_w[other] = power_w * estimate->model->airtimes[other];
        estimate->users_w[other] = power_w * user_share * users_airtime(estimate, other);
        total_w += estimate->relay_w[other] + estimate->users_w[other];
    }
    return total_w;
}

static void estimate_at(struct estimate *estimate, uint32_t receiver, enum cw_horizon horizon)
{
    const struct cw_link_graph *graph = estimate->graph;
    const struct cw_routing_node *node = &graph->nodes[receiver];
    double total_w = listen_at(estimate, receiver, horizon);
    for (CW_EACH_EDGE(edge, &graph->incoming, receiver)) {
        const struct cw_radio_link *link = &graph->links[edge->arc];
        uint32_t from = link->from;
        double hidden_w = total_w - estimate->relay_w[from] - estimate->users_w[from];
        for (size_t k = estimate->first_sensed[from]; k < estimate->first_sensed[from + 1]; k++)
            hidden_w -= estimate->relay_w[estimate->sensed.items[k]];
        /* Nobody reports the power of the receiver's users: take what just spoils a packet. */
        double own_w = users_airtime(estimate, receiver) * link->signal_w / estimate->threshold;
        double sinr = link->signal_w / (graph->radio.noise_w + CW_MAX(hidden_w, 0) + own_w);
        estimate->model->sinr[edge->arc] = sinr;
        estimate->model->costs[edge->arc] = 1 / sinr;
    }
    for (uint32_t k = 0; k < node->heard_count; k++)
        estimate->relay_w[node->heard[k].node] = estimate->users_w[node->heard[k].node] = 0;
}

void cw_traffic_estimate_sinr(struct cw_traffic_model *model, enum cw_horizon horizon)
{
    const struct cw_link_graph *graph = model->graph;
    size_t count = graph->node_count;
    struct estimate estimate = {.model = model,
                                .graph = graph,
                                .rate_bps = cw_backhaul_rate_bps(&graph->radio),
                                .threshold = cw_backhaul_threshold(&graph->radio),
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

struct cw_gateway_paths cw_traffic_cheapest_paths(const struct cw_traffic_model *model)
{
    struct cw_gateway_paths to_gateway = cw_gateway_paths_make(model->graph);
    CW_SCRATCH double *costs = cw_alloc(model->graph->link_count, sizeof *costs);
    for (uint32_t link = 0; link < model->graph->link_count; link++)
        costs[link] = (double)cw_whole_link_cost(model->costs[link]);
    cw_gateway_paths_find(&to_gateway, costs);
    return to_gateway;
}

void cw_traffic_route(cw_traffic_routing *routing, const struct cw_backhaul *radio,
                      const struct cw_routing_node *nodes, uint32_t node_count,
                      struct cw_route *routes)
{
    CW_SCOPED(cw_link_graph) graph = cw_link_graph_make_strongest(radio, nodes, node_count);
    struct cw_traffic_model model = {.graph = &graph,
                                     .flow_bps = cw_alloc(graph.link_count, sizeof(double)),
                                     .sinr = cw_alloc(graph.link_count, sizeof(double)),
                                     .costs = cw_alloc(graph.link_count, sizeof(double)),
                                     .airtimes = cw_alloc(node_count, sizeof(double))};
    for (uint32_t link = 0; link < graph.link_count; link++) {
        model.sinr[link] = graph.links[link].signal_w / radio->noise_w;
        model.costs[link] = 1 / model.sinr[link];
    }
    routing(&model);
    CW_SCOPED(cw_gateway_paths) to_gateway = cw_traffic_cheapest_paths(&model);
    cw_next_hops_with(&to_gateway, model.flow_bps, 0, routes);
    free(model.flow_bps);
    free(model.sinr);
    free(model.costs);
    free(model.airtimes);
}
