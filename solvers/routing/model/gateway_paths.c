#include "solvers/routing/model/gateway_paths.h"

struct cw_descent cw_descent_make(const struct cw_net *net)
{
    return (struct cw_descent){.net = net,
                               .link = cw_alloc(net->node_count, sizeof(uint32_t)),
                               .cost = cw_alloc(net->node_count, sizeof(double)),
                               .order = cw_alloc(net->node_count, sizeof(uint32_t)),
                               .passed_bps = cw_alloc(net->node_count, sizeof(double))};
}

void cw_descent_free(struct cw_descent *descent)
{
    free(descent->link);
    free(descent->cost);
    free(descent->order);
    free(descent->passed_bps);
    cw_heap_free(&descent->heap);
}

void cw_descent_search(struct cw_descent *descent, const double *costs)
{
    const struct cw_net *net = descent->net;
    descent->reached = 0;
    for (uint32_t node = 0; node < net->node_count; node++) {
        descent->link[node] = CW_NONE;
        descent->cost[node] = net->nodes[node].gateway ? 0 : INFINITY;
        if (net->nodes[node].gateway)
            cw_heap_push(&descent->heap, 0, &descent->cost[node]);
    }
    for (struct cw_heap_item item; cw_heap_pop(&descent->heap, INT64_MAX, &item);) {
        uint32_t node = (uint32_t)((double *)item.value - descent->cost);
        if (item.rank != cw_cost_rank(descent->cost[node]))
            continue;
        descent->order[descent->reached++] = node;
        for (uint32_t k = net->first_in[node]; k < net->first_in[node + 1]; k++) {
            uint32_t link = net->incoming[k], from = net->links[link].from;
            double cost = descent->cost[node] + costs[link];
            if (cost < descent->cost[from]) {
                descent->cost[from] = cost;
                descent->link[from] = link;
                cw_heap_push(&descent->heap, cw_cost_rank(cost), &descent->cost[from]);
            }
        }
    }
}

void cw_descent_search_fastest(struct cw_descent *descent)
{
    const struct cw_net *net = descent->net;
    double *costs = cw_alloc(net->link_count, sizeof *costs);
    for (uint32_t link = 0; link < net->link_count; link++)
        costs[link] = 1 / net->links[link].capacity_bps;
    cw_descent_search(descent, costs);
    free(costs);
}

void cw_descent_carry(struct cw_descent *descent, const double *sent_bps, double *flow_bps)
{
    const struct cw_net *net = descent->net;
    memset(flow_bps, 0, net->link_count * sizeof *flow_bps);
    memset(descent->passed_bps, 0, net->node_count * sizeof *descent->passed_bps);
    for (uint32_t i = descent->reached; i-- > 0;) {
        uint32_t node = descent->order[i], link = descent->link[node];
        if (link == CW_NONE)
            continue;
        flow_bps[link] =
            descent->passed_bps[node] + (sent_bps ? sent_bps[node] : net->nodes[node].load_bps);
        descent->passed_bps[net->links[link].to] += flow_bps[link];
    }
}
