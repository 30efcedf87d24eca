/* Delivery and delay by formula. A hop tries a packet up to 1 + `retries` times, and waits as a
 * queue would that is as busy as its channel. A channel that is asked for too much drops the
 * excess. */
#include "solvers/multipath/carrier_sense.h"

#define LEAST_CHANCE 1e-9

double cw_exchange_chance(const struct cw_link_graph *graph, double sinr, double back_sinr)
{
    double threshold = cw_backhaul_threshold(&graph->radio);
    return fmax(exp(-threshold / sinr - threshold / back_sinr), LEAST_CHANCE);
}

static struct cw_delivery forecast_hop(const struct cw_link_graph *graph, uint32_t link,
                                       const struct cw_link_quality *quality)
{
    double chance = cw_exchange_chance(graph, quality->sinr, quality->back_sinr);
    double delivered = 1 - pow(1 - chance, graph->radio.retries + 1.0);
    double attempt_ms = 8e3 * graph->radio.packet_bytes / graph->links[link].capacity_bps;
    double slowdown = 1 / fmax(1 - quality->busy, 1 / (graph->radio.queue_packets + 1.0));
    return (struct cw_delivery){delivered / fmax(quality->busy, 1),
                                delivered / chance * attempt_ms * slowdown};
}

struct cw_delivery cw_estimate_delivery(const struct cw_link_graph *graph, const uint32_t *channel,
                                        const double *flow_bps)
{
    CW_SCRATCH struct cw_link_quality *qualities =
        cw_measure_links(graph, channel, flow_bps, CW_AS_OFFERED);
    double *onward_bps = cw_clone(flow_bps, graph->link_count, sizeof *onward_bps), total_bps = 0;
    CW_SCRATCH uint32_t *order = cw_cancel_cycles(graph, onward_bps);
    struct cw_delivery *from = cw_alloc(graph->node_count, sizeof *from), mean = {0};
    for (uint32_t node = 0; node < graph->node_count; node++)
        total_bps += cw_demand_bps(graph, node);
    for (uint32_t i = 0; total_bps > 0 && i < graph->node_count; i++) {
        uint32_t node = order[i];
        double sent_bps = 0;
        for (CW_EACH_LINK_FROM(link, graph, node))
            sent_bps += onward_bps[link];
        from[node].delivery_ratio = graph->nodes[node].gateway;
        for (CW_EACH_LINK_FROM(link, graph, node)) {
            if (!(onward_bps[link] > 0))
                continue;
            struct cw_delivery hop = forecast_hop(graph, link, &qualities[link]);
            struct cw_delivery rest = from[graph->links[link].to];
            double share = onward_bps[link] / sent_bps;
            from[node].delivery_ratio += share * hop.delivery_ratio * rest.delivery_ratio;
            from[node].delay_ms += share * (hop.delay_ms + rest.delay_ms);
        }
        mean.delivery_ratio += cw_demand_bps(graph, node) / total_bps * from[node].delivery_ratio;
        mean.delay_ms += cw_demand_bps(graph, node) / total_bps * from[node].delay_ms;
    }
    free(onward_bps);
    free(from);
    return mean;
}
