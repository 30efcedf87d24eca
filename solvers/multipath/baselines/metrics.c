#include "solvers/multipath/carrier_sense.h"
#include "solvers/multipath/multipath.h"

/* Probes are sent when the channel is clear, so these two see noise alone. */
static double expected_transmissions(const struct cw_net *net,
                                     const struct cw_link_quality *quality)
{
    return 1 / cw_net_exchange_chance(net, quality->snr, quality->back_snr);
}

static double expected_time_ms(const struct cw_net *net, uint32_t link,
                               const struct cw_link_quality *quality)
{
    return expected_transmissions(net, quality) * 8e3 * net->radio.packet_bytes /
           net->links[link].capacity_bps;
}

static double link_cost(const struct cw_net *net, enum cw_metric_name name, uint32_t link,
                        const struct cw_link_quality *quality, double least_time_ms)
{
    double time_ms = expected_time_ms(net, link, quality);
    double ratio = quality->sinr / quality->snr,
           back_ratio = quality->back_sinr / quality->back_snr;
    switch (name) {
    case CW_METRIC_RI3M:
        return fmax(1 - (ratio + back_ratio) / 2, 0) * fmin(quality->busy, 1);
    case CW_METRIC_ETX:
        return expected_transmissions(net, quality);
    case CW_METRIC_MIC:
        return time_ms * quality->neighbours / (net->node_count * least_time_ms);
    case CW_METRIC_IAWARE:
        return time_ms / fmin(ratio, back_ratio);
    case CW_METRIC_INX:
        return time_ms * quality->nearby_bps / (1e6 * net->link_count);
    case CW_METRIC_ETT:
        break;
    }
    return time_ms;
}

struct cw_metric cw_metric_make(const struct cw_net *net, const uint32_t *channel,
                                enum cw_metric_name name)
{
    struct cw_metric metric = {channel, cw_alloc(net->link_count, sizeof(double)), 0, 0};
    if (name == CW_METRIC_RI3M || name == CW_METRIC_MIC) {
        metric.switch_cost = net->settings.switch_cost;
        metric.stay_cost = net->settings.stay_cost;
    }
    struct cw_descent descent = cw_descent_make(net);
    double *flow_bps = cw_alloc(net->link_count, sizeof *flow_bps), least_time_ms = INFINITY;
    cw_descent_search_fastest(&descent);
    cw_descent_carry(&descent, NULL, flow_bps);
    struct cw_link_quality *qualities = cw_net_measure(net, channel, flow_bps, CW_ALL_LINKS);
    for (uint32_t link = 0; link < net->link_count; link++)
        least_time_ms = fmin(least_time_ms, expected_time_ms(net, link, &qualities[link]));
    for (uint32_t link = 0; link < net->link_count; link++)
        metric.costs[link] = link_cost(net, name, link, &qualities[link], least_time_ms);
    cw_descent_free(&descent);
    free(flow_bps);
    free(qualities);
    return metric;
}

double cw_metric_cost(const struct cw_metric *metric, const struct cw_net_path *path)
{
    const uint32_t *links = path->links.items;
    double cost = 0;
    for (size_t i = 0; i < path->links.count; i++) {
        cost += metric->costs[links[i]];
        if (i > 0)
            cost += metric->channel[links[i]] == metric->channel[links[i - 1]]
                        ? metric->stay_cost
                        : metric->switch_cost;
    }
    return cost;
}
