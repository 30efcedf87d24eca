/* A 5 x 5 grid of relays and users who stand still: routed once, then played. */
#ifndef CW_TESTS_EMULATOR_SCENES_RELAY_PACKETS_GRID_H
#define CW_TESTS_EMULATOR_SCENES_RELAY_PACKETS_GRID_H

#include "emulator/scenes/relay/packets/packets.h"

enum {
    SIDE = 5,
    RELAYS = SIDE * SIDE,
    SPACING_M = 500,
    CORNER = 0,
    CENTRE = RELAYS / 2,
};

struct setting {
    uint32_t gateway, users;
    double noise_dbm;
    bool crowd; /* half of the users are within one spacing, in x and y, of a random spot */
};

struct contender {
    const char *algorithm;
    bool blind; /* it knows the total load, but not where it is */
};

struct cw_packets_report grid_play(struct contender contender, struct setting setting,
                                   uint64_t seed, double seconds);

#endif
