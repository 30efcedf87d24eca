/* Delivery and delay by formula. A hop tries a packet up to 1 + `retries` times, and waits as a
 * queue would that is as busy as its channel. A channel that is asked for too much drops the
 * excess. */
#include "solvers/multipath/carrier_sense.h"

#define LEAST_CHANCE 1e-9

double cw_net_exchange_chance(const struct cw_net *net, double sinr, double back_sinr)
{
    double threshold = cw_backhaul_threshold(&net->radio);
    return fmax(exp(-threshold / sinr - threshold / back_sinr), LEAST_CHANCE);
}

static struct cw_forecast forecast_hop(const struct cw_net *net, uint32_t link,
                                       const struct cw_link_quality *quality)
{
    double chance = cw_net_exchange_chance(net, quality->sinr, quality->back_sinr);
    double delivered = 1 - pow(1 - chance, net->radio.retries + 1.0);
    double attempt_ms = 8e3 * net->radio.packet_bytes / net->links[link].capacity_bps;
    double slowdown = 1 / fmax(1 - quality->busy, 1 / (net->radio.queue_packets + 1.0));
    return (struct cw_forecast){delivered / fmax(quality->busy, 1),
                                delivered / chance * attempt_ms * slowdown};
}

struct cw_forecast cw_net_forecast(const struct cw_net *net, const uint32_t *channel,
                                   const double *flow_bps)
{
    struct cw_link_quality *qualities = cw_net_measure(net, channel, flow_bps, CW_AS_OFFERED);
    double *onward_bps = cw_clone(flow_bps, net->link_count, sizeof *onward_bps), total_bps = 0;
    uint32_t *order = cw_net_cancel_cycles(net, onward_bps);
    struct cw_forecast *from = cw_alloc(net->node_count, sizeof *from), mean = {0};
    for (uint32_t node = 0; node < net->node_count; node++)
        total_bps += cw_net_demand_bps(net, node);
    for (uint32_t i = 0; total_bps > 0 && i < net->node_count; i++) {
        uint32_t node = order[i];
        double sent_bps = 0;
        for (uint32_t link = net->first_out[node]; link < net->first_out[node + 1]; link++)
            sent_bps += onward_bps[link];
        from[node].delivery_ratio = net->nodes[node].gateway;
        for (uint32_t link = net->first_out[node]; link < net->first_out[node + 1]; link++) {
            if (!(onward_bps[link] > 0))
                continue;
            struct cw_forecast hop = forecast_hop(net, link, &qualities[link]);
            struct cw_forecast rest = from[net->links[link].to];
            double share = onward_bps[link] / sent_bps;
            from[node].delivery_ratio += share * hop.delivery_ratio * rest.delivery_ratio;
            from[node].delay_ms += share * (hop.delay_ms + rest.delay_ms);
        }
        mean.delivery_ratio += cw_net_demand_bps(net, node) / total_bps * from[node].delivery_ratio;
        mean.delay_ms += cw_net_demand_bps(net, node) / total_bps * from[node].delay_ms;
    }
    free(qualities);
    free(onward_bps);
    free(order);
    free(from);
    return mean;
}
