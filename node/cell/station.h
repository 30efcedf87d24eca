/* A station's own cell, kept in step with its record and with what it has on air. */
#ifndef CW_NODE_CELL_STATION_H
#define CW_NODE_CELL_STATION_H

#include "node/cell/views.h"
#include "node/role.h"

struct cw_station {
    struct cw_role_setting setting;
    const struct cw_spectrum *spectrum;
    struct cw_cell cell;
    char (*user_ids)[CW_ID_SIZE]; /* of the cell's users */
    bool is_air_stale;
    struct cw_views views;
    struct cw_claim *claim; /* the role's */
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

/* Links can clash only when rivals meet again after reclaiming each other's spectrum. The one whose
 * id sorts later yields. This also complains of cells that cannot be understood. */
void cw_station_check_others(struct cw_station *station, struct cw_outbox *outbox);

/* Fills in the update's `air`, if that has changed. */
void cw_station_report(struct cw_station *station, struct cw_update *update);

#endif
