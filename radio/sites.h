/* What stands on the map: stations, users and primaries. */
#ifndef CW_RADIO_SITES_H
#define CW_RADIO_SITES_H

#include "common/id.h"
#include "common/memory.h"
#include "common/point.h"
#include "radio/antenna.h"

enum {
    CW_MAX_CHANNELS = 256
};

/* All zeros is an empty one. */
struct cw_channel_set {
    uint8_t bits[CW_MAX_CHANNELS / 8];
};

static inline void cw_channel_set_add(struct cw_channel_set *set, uint32_t channel)
{
    set->bits[channel / 8] |= (uint8_t)(1U << channel % 8);
}

static inline bool cw_channel_set_has(const struct cw_channel_set *set, uint32_t channel)
{
    return set->bits[channel / 8] >> channel % 8 & 1;
}

/* A station, a user, a primary user (with a channel) or a primary station (and a power). */
struct cw_site {
    char id[CW_ID_SIZE];
    struct cw_point at;
    uint32_t channel;
    double power_w;        /* also a station's own greatest power, or 0 for the spectrum's */
    double demand_bps;     /* of a user; 0 for as much as it can get */
    struct cw_mount mount; /* only a scenario has it */

    /* Only as a station senses it, on exclusive air. */
    double gain;                         /* as measured; 0 if it was not */
    struct cw_channel_set busy_channels; /* on which a user finds a primary station too loud */
};

typedef CW_LIST(struct cw_site) cw_sites;

enum cw_site_kind {
    CW_USERS,
    CW_PRIMARY_USERS,
    CW_PRIMARY_STATIONS,
    CW_SITE_KINDS,
};

/* Everything on the map but the stations: all of it, or the part that one station senses. */
struct cw_surroundings {
    cw_sites sites[CW_SITE_KINDS];
};

struct cw_surroundings cw_surroundings_clone(const struct cw_surroundings *surroundings);
void cw_surroundings_free(struct cw_surroundings *surroundings);

#endif
