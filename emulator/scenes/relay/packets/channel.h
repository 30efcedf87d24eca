/* One slot of the shared channel: who is on air, what others sense, and who gets through. */
#ifndef CW_EMULATOR_SCENES_RELAY_PACKETS_CHANNEL_H
#define CW_EMULATOR_SCENES_RELAY_PACKETS_CHANNEL_H

#include "common/memory.h"
#include "common/time.h"
#include "radio/backhaul.h"

struct cw_channel_attempt {
    uint32_t from, to;
};

struct cw_channel_station {
    struct cw_terminal terminal;
    double power_w;
    uint64_t placing;   /* unique to this station and place */
    uint64_t busy_slot; /* the last in which it sent or received */
};

struct cw_known_gain {
    uint64_t low, high; /* two placings */
    double gain;
};

struct cw_channel {
    struct cw_backhaul backhaul;
    double threshold, sensitivity_w;
    uint64_t seed, slot, placings;
    struct cw_channel_station *stations;
    struct cw_known_gain *gains; /* a cache */
    size_t gain_mask;
    CW_LIST(struct cw_channel_attempt) on_air;
};

struct cw_channel cw_channel_make(const struct cw_backhaul *backhaul, size_t stations,
                                  uint64_t seed);
void cw_channel_free(struct cw_channel *channel);

/* Every station must be placed before it sends or is sent to. */
void cw_channel_place(struct cw_channel *channel, uint32_t station, struct cw_point at,
                      double power_w);

/* Takes everyone off air, and draws new fading. */
void cw_channel_begin_slot(struct cw_channel *channel);

/* Whether the mean power on air at a station is under the sensitivity. */
bool cw_channel_is_clear(struct cw_channel *channel, uint32_t station);

void cw_channel_transmit(struct cw_channel *channel, struct cw_channel_attempt transmission);

/* Once all are on air: whether one of them arrives. A station that sends receives nothing, and
 * others receive one packet at most. */
bool cw_channel_receive(struct cw_channel *channel, struct cw_channel_attempt transmission);

#endif
