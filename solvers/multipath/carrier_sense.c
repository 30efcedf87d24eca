#include "solvers/multipath/carrier_sense.h"

#include "common/random.h"

/* What the two ends of one link hear. */
struct ears {
    const struct cw_link_graph *graph;
    const uint32_t *channel;
    double least_w;
    uint32_t link;
    double *at_sender_w, *at_receiver_w; /* by node; infinite for the end itself */
    CW_LIST(uint32_t) active;            /* the links with an amount above 0 */
};

static struct ears make_ears(const struct cw_link_graph *graph, const uint32_t *channel,
                             const double *amounts)
{
    struct ears ears = {.graph = graph,
                        .channel = channel,
                        .least_w = cw_power_at_range_w(graph, graph->settings.interference_range),
                        .link = CW_NONE,
                        .at_sender_w = cw_alloc(graph->node_count, sizeof(double)),
                        .at_receiver_w = cw_alloc(graph->node_count, sizeof(double))};
    for (uint32_t link = 0; link < graph->link_count; link++)
        if (amounts[link] > 0)
            CW_PUSH(ears.active, link);
    return ears;
}

static void free_ears(struct ears *ears)
{
    free(ears->at_sender_w);
    free(ears->at_receiver_w);
    free(ears->active.items);
}

static void hear_at(const struct cw_link_graph *graph, uint32_t node, double *powers_w)
{
    memset(powers_w, 0, graph->node_count * sizeof *powers_w);
    for (size_t k = 0; k < graph->nodes[node].heard_count; k++)
        powers_w[graph->nodes[node].heard[k].node] = graph->nodes[node].heard[k].power_w;
    powers_w[node] = INFINITY;
}

static void listen_on(struct ears *ears, uint32_t link)
{
    ears->link = link;
    hear_at(ears->graph, ears->graph->links[link].from, ears->at_sender_w);
    hear_at(ears->graph, ears->graph->links[link].to, ears->at_receiver_w);
}

static uint32_t channel_of(const struct ears *ears, uint32_t link)
{
    return ears->channel ? ears->channel[link] : 0;
}

static bool hears(const struct ears *ears, uint32_t node)
{
    return ears->at_sender_w[node] >= ears->least_w || ears->at_receiver_w[node] >= ears->least_w;
}

static bool shares_channel(const struct ears *ears, uint32_t other)
{
    return channel_of(ears, other) == channel_of(ears, ears->link);
}

static bool contends(const struct ears *ears, uint32_t other)
{
    const struct cw_radio_link *link = &ears->graph->links[other];
    return shares_channel(ears, other) && (hears(ears, link->from) || hears(ears, link->to));
}

static double busy_share(const struct ears *ears, const double *flow_bps)
{
    double busy = 0;
    for (size_t i = 0; i < ears->active.count; i++) {
        uint32_t other = ears->active.items[i];
        if (contends(ears, other))
            busy += flow_bps[other] / ears->graph->links[other].capacity_bps;
    }
    return busy;
}

/* Eqs. 5.1 and 5.2: of a hidden link's data and acknowledgements, the louder counts. */
static void measure_sinr(const struct ears *ears, const double *airtime,
                         struct cw_link_quality *quality)
{
    const struct cw_link_graph *graph = ears->graph;
    const struct cw_radio_link *own = &graph->links[ears->link];
    double noise_w = graph->radio.noise_w, data_w = noise_w, back_w = noise_w;
    for (size_t i = 0; i < ears->active.count; i++) {
        uint32_t other = ears->active.items[i];
        uint32_t from = graph->links[other].from, to = graph->links[other].to;
        if (!shares_channel(ears, other) || contends(ears, other))
            continue;
        data_w += airtime[other] * CW_MAX(ears->at_receiver_w[from], ears->at_receiver_w[to]);
        back_w += airtime[other] * CW_MAX(ears->at_sender_w[from], ears->at_sender_w[to]);
    }
    quality->snr = own->signal_w / noise_w;
    quality->back_snr = ears->at_sender_w[own->to] / noise_w;
    quality->sinr = own->signal_w / data_w;
    quality->back_sinr = ears->at_sender_w[own->to] / back_w;
}

/* `offered_bps` is by node and channel: the capacities of its links there. */
static void count_neighbours(const struct ears *ears, const double *offered_bps,
                             struct cw_link_quality *quality)
{
    for (uint32_t node = 0; node < ears->graph->node_count; node++)
        if (hears(ears, node)) {
            quality->neighbours++;
            quality->nearby_bps +=
                offered_bps[(size_t)node * CW_MAX_LINK_CHANNELS + channel_of(ears, ears->link)];
        }
}

struct cw_link_quality *cw_measure_links(const struct cw_link_graph *graph, const uint32_t *channel,
                                         const double *flow_bps, enum cw_crowding crowding)
{
    struct ears ears = make_ears(graph, channel, flow_bps);
    struct cw_link_quality *qualities = cw_alloc(graph->link_count, sizeof *qualities);
    CW_SCRATCH double *airtime = cw_alloc(graph->link_count, sizeof *airtime);
    CW_SCRATCH double *offered_bps =
        cw_alloc(graph->node_count, CW_MAX_LINK_CHANNELS * sizeof(double));
    for (uint32_t link = 0; link < graph->link_count; link++) {
        offered_bps[(size_t)graph->links[link].from * CW_MAX_LINK_CHANNELS +
                    channel_of(&ears, link)] += graph->links[link].capacity_bps;
        if (!(flow_bps[link] > 0))
            continue;
        listen_on(&ears, link);
        airtime[link] = flow_bps[link] / graph->links[link].capacity_bps /
                        fmax(busy_share(&ears, flow_bps), crowding == CW_SATURATED ? 0 : 1);
    }
    for (uint32_t link = 0; link < graph->link_count; link++)
        if (flow_bps[link] > 0 || crowding == CW_ALL_LINKS) {
            listen_on(&ears, link);
            qualities[link].busy = busy_share(&ears, flow_bps);
            measure_sinr(&ears, airtime, &qualities[link]);
            count_neighbours(&ears, offered_bps, &qualities[link]);
        }
    free_ears(&ears);
    return qualities;
}

/* In a dense network most rows are alike, and only the first of a kind is kept. */
void cw_limits_fill_contention(struct cw_limits *limits, const uint32_t *channel)
{
    struct ears ears = make_ears(limits->graph, channel, limits->capacity_bps);
    CW_SCOPED(cw_index) seen = {0};
    for (uint32_t link = 0; link < limits->graph->link_count; link++) {
        if (limits->capacity_bps[link] > 0) {
            uint64_t key = 0;
            listen_on(&ears, link);
            for (size_t i = 0; i < ears.active.count; i++)
                if (contends(&ears, ears.active.items[i])) {
                    cw_limits_add(limits, ears.active.items[i], 1);
                    key += cw_mix(i + 1);
                }
            if (cw_index_get(&seen, key) != CW_NONE)
                limits->terms.count = limits->starts[link];
            cw_index_put(&seen, key, link);
        }
        cw_limits_end_row(limits, link);
    }
    free_ears(&ears);
}
