/* A station on shared air: its profile and its radios, kept in step with its record and its radio.
 * Nothing here waits for a peer, and nothing exceeds the allowance. */
#ifndef CW_NODE_ROLES_CELL_SHARED_STATION_H
#define CW_NODE_ROLES_CELL_SHARED_STATION_H

#include "node/roles/cell/role.h"
#include "node/roles/cell/shared/peers.h"
#include "node/roles/cell/shared/reading.h"

struct cw_own_link {
    struct cw_steered_link link;
    char id[CW_ID_SIZE];
    uint32_t loss;
    bool is_unplanned; /* it was made since the station last joined a move */
    cw_time ends_at;   /* CW_NEVER while some live station lists the user */
};

/* A path that one of the station's own users depends on, or would if it were in reach. */
struct cw_path_in_use {
    uint32_t user; /* a position in the profile */
    uint64_t station;
    double power_w;
};

struct cw_shared_station {
    struct cw_role_setting setting;
    const struct cw_spectrum *spectrum;
    const struct cw_cell_settings *settings;
    uint64_t key;
    struct cw_random random;
    struct cw_peers peers;

    struct cw_readings readings;
    struct cw_surroundings sites;       /* those that it knows by their positions */
    const Cw__Shared__Profile *profile; /* as published; it lies in `arena` */
    struct cw_arena arena;
    bool knows_allowance; /* the profile has it; clear this when the primary users may have changed
                           */

    uint16_t *levels; /* by channel */
    CW_LIST(struct cw_own_link) links;
    CW_LIST(struct cw_path_in_use) uses;
    cw_time take_at; /* when it takes the users that a handover has left unserved; or CW_NEVER */

    /* Only if the caller confirms what is on air. */
    uint16_t *lingering; /* by channel: the most that the radio may still send */
    bool is_barred;      /* the radio cannot be used */

    struct cw_bytes reported; /* the latest `transmit` */
    bool is_changed;          /* perhaps, since then */
};

/* The station must not move afterwards. */
void cw_shared_station_init(struct cw_shared_station *station,
                            const struct cw_role_setting *setting);
void cw_shared_station_free(struct cw_shared_station *station);

static inline double cw_shared_power_w(const struct cw_shared_station *station, uint32_t level)
{
    return station->profile->max_power_w * cw_level_share(station->spectrum, level);
}

static inline bool cw_shared_reaches(const struct cw_shared_station *station, double power_w,
                                     uint32_t loss)
{
    return power_w * cw_loss_gain(loss) >= station->spectrum->receive_threshold_w;
}

/* Whether it has had a reading, has a radio, and is not leaving. */
bool cw_shared_station_may_send(const struct cw_shared_station *station);

enum cw_profile_change {
    CW_PROFILE_SAME,
    CW_PROFILE_GAINS,
    CW_PROFILE_ALLOWANCE,
};

/* Makes a profile from the readings and the sites, and publishes it if it differs noticeably. */
enum cw_profile_change cw_shared_station_measure(struct cw_shared_station *station);

/* The radio has followed the latest `transmit`. */
void cw_shared_station_confirm(struct cw_shared_station *station);

/* What `transmit` says now. It borrows from the station. */
Cw__Cell__Action__TransmitShared cw_shared_station_air(const struct cw_shared_station *station,
                                                       struct cw_arena *arena);

/* Publishes the radios and adds the action `transmit`, if they have changed. */
void cw_shared_station_report(struct cw_shared_station *station, struct cw_update *update);

#endif
