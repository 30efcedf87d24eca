/* The keys under `agent.cover`. */
#ifndef CW_NODE_ROLES_COVER_SETTINGS_H
#define CW_NODE_ROLES_COVER_SETTINGS_H

#include "node/core/settings.h"
#include <stdbool.h>
#include <stdint.h>

enum {
    CW_COVER_MAX_RELAYS = 256,
    CW_COVER_MAX_SQUARES = 4096, /* busy at one time */
};

struct cw_cover_settings {
    double square_m, range_m;
    double beacon_range_m; /* of responders; 0 for auto */

    /* The area in which responders may turn up. It is not searched if it is empty. */
    int32_t first_column, first_row;
    uint32_t columns, rows;
    double search_every_s; /* INFINITY for never */

    bool replace_early; /* a silent relay whose beacon has stopped is taken for dead */

    /* For whatever drives the vehicle and gives the readings; 0 for auto. */
    double speed_mps, sense_every_s;
} CW_ROLE_SETTINGS;

static inline double cw_cover_beacon_range_m(const struct cw_cover_settings *settings)
{
    return settings->beacon_range_m > 0 ? settings->beacon_range_m : 3 * settings->range_m;
}

#endif
