/* The sections of a record on shared air, and their limits. Whatever is decoded has been checked.
 */
#ifndef CW_NODE_ROLES_CELL_SHARED_SECTIONS_H
#define CW_NODE_ROLES_CELL_SHARED_SECTIONS_H

#include "node/roles/cell/shared/shared.pb-c.h"
#include "protocol/wire.h"
#include "radio/shared_air.h"

/* With these, the three sections fit in a record together. */
enum {
    CW_MAX_SCANNED = 64,
    CW_MAX_HEARD = 256,   /* stations in a profile: the scanned, and those that users hear */
    CW_MAX_REPORTED = 32, /* stations for each user */
    CW_MAX_OWN_USERS = 1000,
    CW_MAX_STEERED = 2000, /* links of one station */
    CW_MAX_PROFILE_BYTES = 88 << 10,
    CW_MAX_PLAN_BYTES = 32 << 10,
    CW_MAX_LOSS = 30000,
};

struct cw_steered_link {
    uint64_t user; /* its key */
    uint32_t channel, epoch;
};

/* What a station has on air. */
struct cw_on_air {
    uint16_t *levels; /* by channel */
    CW_LIST(struct cw_steered_link) links;
};

struct cw_on_air cw_on_air_new(const struct cw_spectrum *spectrum);
void cw_on_air_free(struct cw_on_air *radios);

/* The highest of a station's levels, or of its ceilings. */
uint32_t cw_top_level(const struct cw_spectrum *spectrum, const uint16_t *levels);

/* Rounding a loss up means that a link which works on paper works on air. */
uint32_t cw_loss_of_db(double loss_db);
double cw_loss_gain(uint32_t loss); /* 0 for the loss 0, which stands for "not heard" */

/* Stations may differ in power, so that is left out. */
uint64_t cw_shared_spectrum_hash(const struct cw_spectrum *spectrum);

/* NULL if it is malformed, or for another spectrum. */
const Cw__Shared__Profile *cw_shared_profile_decode(const struct cw_spectrum *spectrum,
                                                    struct cw_bytes bytes, struct cw_arena *arena);

/* The loss from a user to the station with this key, or 0 if it reports none. */
uint32_t cw_reported_loss(const Cw__Shared__Profile *profile, const Cw__Shared__Profile__User *user,
                          uint64_t station);

/* Lists the channels whose level is not 0. Returns their number. */
size_t cw_levels_encode(const struct cw_spectrum *spectrum, const uint16_t *by_channel,
                        uint32_t **channels, uint32_t **levels, struct cw_arena *arena);

Cw__Shared__Holding *cw_on_air_encode(const struct cw_spectrum *spectrum,
                                      const struct cw_on_air *radios, struct cw_arena *arena);

/* Replaces `radios`. If `holding` is NULL or cannot be a station's, it is false and they are off.
 */
bool cw_on_air_read(const struct cw_spectrum *spectrum, const Cw__Shared__Holding *holding,
                    struct cw_on_air *radios);

#endif
