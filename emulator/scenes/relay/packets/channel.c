#include "emulator/scenes/relay/packets/channel.h"

#include "radio/fading.h"
#include "radio/interference.h"

enum {
    MAX_KNOWN_GAINS = 1 << 16
};

struct cw_channel cw_channel_make(const struct cw_backhaul *backhaul, size_t stations,
                                  uint64_t seed)
{
    size_t gains = 1;
    while (gains < MAX_KNOWN_GAINS && gains < 2 * (uint64_t)stations * stations)
        gains *= 2;
    return (struct cw_channel){.backhaul = *backhaul,
                               .threshold = cw_backhaul_threshold(backhaul),
                               .sensitivity_w = cw_backhaul_sensitivity_w(backhaul),
                               .seed = cw_random_stream(seed, "fading").state,
                               .stations = cw_alloc(stations, sizeof(struct cw_channel_station)),
                               .gains = cw_alloc(gains, sizeof(struct cw_known_gain)),
                               .gain_mask = gains - 1};
}

void cw_channel_free(struct cw_channel *channel)
{
    free(channel->stations);
    free(channel->gains);
    free(channel->on_air.items);
}

void cw_channel_place(struct cw_channel *channel, uint32_t station, struct cw_point at,
                      double power_w)
{
    struct cw_channel_station *placed = &channel->stations[station];
    if (!placed->placing || !cw_point_equal(placed->terminal.at, at))
        placed->placing = ++channel->placings;
    placed->terminal.at = at;
    placed->power_w = power_w;
}

static double mean_power_w(struct cw_channel *channel, uint32_t from, uint32_t to)
{
    const struct cw_channel_station *a = &channel->stations[from], *b = &channel->stations[to];
    uint64_t low = CW_MIN(a->placing, b->placing), high = CW_MAX(a->placing, b->placing);
    uint64_t later = CW_MAX(from, to), pair = later * (later + 1) / 2 + CW_MIN(from, to);
    struct cw_known_gain *known = &channel->gains[pair & channel->gain_mask];
    if (known->low != low || known->high != high)
        *known = (struct cw_known_gain){
            low, high, cw_backhaul_gain(&channel->backhaul, a->terminal, b->terminal)};
    return a->power_w * known->gain;
}

/* The draw is seeded by the slot and the pair, so that a signal is as
 * strong when it interferes with one packet as when it carries another. */
static double faded_power_w(struct cw_channel *channel, uint32_t from, uint32_t to)
{
    struct cw_random random = {cw_mix(channel->seed + channel->slot) ^ ((uint64_t)from << 32 | to)};
    return mean_power_w(channel, from, to) * cw_fading_draw(&random);
}

void cw_channel_begin_slot(struct cw_channel *channel)
{
    channel->slot++;
    channel->on_air.count = 0;
}

bool cw_channel_is_clear(struct cw_channel *channel, uint32_t station)
{
    double sensed_w = 0;
    for (size_t i = 0; i < channel->on_air.count && sensed_w < channel->sensitivity_w; i++)
        sensed_w += mean_power_w(channel, channel->on_air.items[i].from, station);
    return sensed_w < channel->sensitivity_w;
}

void cw_channel_transmit(struct cw_channel *channel, struct cw_channel_attempt transmission)
{
    channel->stations[transmission.from].busy_slot = channel->slot;
    CW_PUSH(channel->on_air, transmission);
}

bool cw_channel_receive(struct cw_channel *channel, struct cw_channel_attempt transmission)
{
    struct cw_channel_station *receiver = &channel->stations[transmission.to];
    if (receiver->busy_slot == channel->slot)
        return false;
    struct cw_reception reception = {faded_power_w(channel, transmission.from, transmission.to),
                                     channel->backhaul.noise_w};
    for (size_t i = 0;
         i < channel->on_air.count && cw_reception_meets(reception, channel->threshold); i++)
        if (channel->on_air.items[i].from != transmission.from)
            cw_reception_add(
                &reception, faded_power_w(channel, channel->on_air.items[i].from, transmission.to));
    if (!cw_reception_meets(reception, channel->threshold))
        return false;
    receiver->busy_slot = channel->slot;
    return true;
}
