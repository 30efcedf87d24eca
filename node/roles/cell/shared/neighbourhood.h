/* The air around a station, as far as its readings and its TLI show it. */
#ifndef CW_NODE_ROLES_CELL_SHARED_NEIGHBOURHOOD_H
#define CW_NODE_ROLES_CELL_SHARED_NEIGHBOURHOOD_H

#include "node/roles/cell/shared/station.h"

/* A link to a user whose profile is outside the scope. */
struct cw_unseen_link {
    uint32_t station;
    struct cw_steered_link link;
};

/* Station 0 is the own one, and then come `peers.live` in their order. The rest are stations that
 * are only heard: they count as busy, and stay as they are. */
struct cw_local_air {
    struct cw_air air;
    struct cw_air_plan plan; /* what is on air now */
    uint16_t *ceilings;      /* by radio */
    size_t live_count;       /* with the own one */
    CW_LIST(uint64_t) station_keys, user_keys;
    CW_LIST(struct cw_unseen_link) unseen;
    double error_db; /* the largest of any live station */
    uint32_t epoch;  /* the latest of any link */
};

/* The offers tell of stations that are outside the scope. They need not have been checked. */
struct cw_local_air cw_local_air_make(const struct cw_shared_station *station,
                                      const Cw__Shared__Offer *const *offers, size_t offer_count);
void cw_local_air_free(struct cw_local_air *local);

/* Sets `radios` to one station's part of a plan. Unseen users stay, if the station is on air. */
void cw_local_air_radios(const struct cw_local_air *local, const struct cw_air_plan *plan,
                         uint32_t station, struct cw_on_air *radios);

/* A station that lists some user, at this loss. */
struct cw_lister {
    uint64_t key;
    double max_power_w;
    uint32_t loss;
};

/* Of stations that list one user, the loudest answers for it, and among equals the lowest key. */
bool cw_lister_precedes(struct cw_lister a, struct cw_lister b);

static inline uint32_t cw_next_epoch(uint32_t epoch)
{
    return epoch + (epoch < UINT32_MAX);
}

#endif
