#include "solvers/multipath/multipath.h"

static double ri3m(const struct cw_metric_input *link)
{
    return fmax(1 - (link->ratio + link->back_ratio) / 2, 0) * fmin(link->quality->busy, 1);
}

const struct cw_link_metric cw_ri3m = {ri3m, true};

/* Probes are sent when the channel is clear, so ETX and ETT see noise alone. */
static struct cw_metric_input describe(const struct cw_link_graph *graph, uint32_t link,
                                       const struct cw_link_quality *quality, double least_time_ms)
{
    double transmissions = 1 / cw_exchange_chance(graph, quality->snr, quality->back_snr);
    return (struct cw_metric_input){.graph = graph,
                                    .quality = quality,
                                    .transmissions = transmissions,
                                    .time_ms = transmissions * 8e3 * graph->radio.packet_bytes /
                                               graph->links[link].capacity_bps,
                                    .least_time_ms = least_time_ms,
                                    .ratio = quality->sinr / quality->snr,
                                    .back_ratio = quality->back_sinr / quality->back_snr};
}

struct cw_metric cw_metric_make(const struct cw_link_graph *graph, const uint32_t *channel,
                                const struct cw_link_metric *link_metric)
{
    struct cw_metric metric = {channel, cw_alloc(graph->link_count, sizeof(double)), 0, 0};
    if (link_metric->charges_relays) {
        metric.switch_cost = graph->settings.switch_cost;
        metric.stay_cost = graph->settings.stay_cost;
    }
    CW_SCOPED(cw_gateway_paths) to_gateway = cw_gateway_paths_make(graph);
    double *flow_bps = cw_alloc(graph->link_count, sizeof *flow_bps), least_time_ms = INFINITY;
    cw_gateway_paths_find_fastest(&to_gateway);
    cw_gateway_paths_carry(&to_gateway, NULL, flow_bps);
    CW_SCRATCH struct cw_link_quality *qualities =
        cw_measure_links(graph, channel, flow_bps, CW_ALL_LINKS);
    for (uint32_t link = 0; link < graph->link_count; link++)
        least_time_ms = fmin(least_time_ms, describe(graph, link, &qualities[link], 0).time_ms);
    for (uint32_t link = 0; link < graph->link_count; link++) {
        struct cw_metric_input input = describe(graph, link, &qualities[link], least_time_ms);
        metric.costs[link] = link_metric->cost(&input);
    }
    free(flow_bps);
    return metric;
}

double cw_metric_cost(const struct cw_metric *metric, const struct cw_route_path *path)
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
