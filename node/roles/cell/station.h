/* A station's own cell, kept in step with its record and with what it has on air. */
#ifndef CW_NODE_ROLES_CELL_STATION_H
#define CW_NODE_ROLES_CELL_STATION_H

#include "node/roles/cell/role.h"
#include "node/roles/cell/views.h"

struct cw_transmission {
    char user[CW_ID_SIZE];
    uint32_t channel, level;
};

typedef CW_LIST(struct cw_transmission) cw_transmissions;

struct cw_station {
    struct cw_role_setting setting;
    const struct cw_spectrum *spectrum;
    struct cw_cell cell;
    char (*user_ids)[CW_ID_SIZE]; /* of the cell's users */
    bool is_air_stale;
    struct cw_views views;
    struct cw_claim *claim; /* the role's */
    uint64_t cycle;         /* for the profile */

    /* Only if the caller confirms what is on air. */
    cw_transmissions announced; /* the links in the record, which the radio never exceeds */
    bool
        is_held; /* the record lags the cell until the radio has turned down, and `views` with it */
    bool is_barred; /* the radio cannot be used */
};

/* The station must not move afterwards. */
void cw_station_init(struct cw_station *station, const struct cw_role_setting *setting);
void cw_station_free(struct cw_station *station);

/* Makes the cell anew, keeping the links that can stay. `cycle` goes in the profile. True if
 * anything changed, in which case an open claim has been withdrawn. */
bool cw_station_rebuild(struct cw_station *station, const struct cw_surroundings *sensed,
                        uint64_t cycle);

/* Call after changing the cell's links. */
void cw_station_publish_links(struct cw_station *station);

/* Publishes what was held back, now that the radio has followed. */
void cw_station_release(struct cw_station *station);

void cw_station_drop_links(struct cw_station *station);

/* Turns down the links that `move` lowers or ends, ahead of the move. False if there are none. */
bool cw_station_break_for(struct cw_station *station, const cw_links *move);

/* Links can clash only when rivals meet again after reclaiming each other's spectrum. The one whose
 * id sorts later yields. This also complains of cells that cannot be understood. */
void cw_station_check_others(struct cw_station *station, struct cw_outbox *outbox);

/* Adds the action `transmit`, if the links have changed. */
void cw_station_report(struct cw_station *station, struct cw_update *update);

#endif
