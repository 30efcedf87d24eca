/* What relays say of themselves in their records: where they stand, and whom they hear. */
#ifndef CW_NODE_ROLES_RELAY_STATION_H
#define CW_NODE_ROLES_RELAY_STATION_H

#include "node/roles/relay/names.h"
#include "solvers/prediction/predictor.h"

struct cw_relay_station {
    struct cw_point at;
    size_t count;
    uint64_t keys[CW_MAX_HEARD];
    float powers_w[CW_MAX_HEARD];
    uint64_t placed; /* a hash of the sections that the predictor was last placed among */
};

/* Keeps the strongest, and ignores changes of under 1 dB, which are not worth gossip. */
void cw_relay_station_hear(struct cw_relay_station *station,
                           const Cw__Relay__Reading__Heard *heard);
void cw_relay_station_publish(struct cw_relay_station *station, struct cw_mesh *mesh);

/* NULL if the node is no relay, or its section is unsound. */
const Cw__Relay__Station *cw_relay_station_decode(const struct cw_entry *entry,
                                                  struct cw_arena *arena);

/* Tells the predictor where the live relays stand, if that has changed. */
void cw_relay_station_place(struct cw_relay_station *station, const struct cw_mesh *mesh,
                            struct cw_predictor *predictor);

#endif
