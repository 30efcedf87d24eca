/* What one relay knows of the fleet and of the area: its own readings, and the others' records. */
#ifndef CW_NODE_ROLES_COVER_FLEET_H
#define CW_NODE_ROLES_COVER_FLEET_H

#include "node/roles/cover/sections.h"
#include "protocol/claim.h"

/* A relay that can be given orders. */
struct cw_fleet_member {
    const struct cw_entry *entry;
    struct cw_point at;
};

struct cw_fleet {
    struct cw_mesh *mesh;
    const struct cw_cover_settings *settings;

    /* The last reading. */
    struct cw_point at;
    cw_square_set heard;
    CW_LIST(uint64_t) beacons; /* the keys of the relays heard */

    struct cw_cover_station own;         /* as published */
    CW_LIST(struct cw_fleet_view) views; /* by slot */
    struct cw_fleet_plan plan;           /* the latest that it has come across */

    /* As of the last survey. */
    CW_LIST(struct cw_fleet_member) members; /* by key; this node too, once it has had a reading */
    cw_square_set busy;
    struct cw_plan_version highest; /* of any plan or promise; planner 0 if two share its number */
};

void cw_fleet_init(struct cw_fleet *fleet, struct cw_mesh *mesh,
                   const struct cw_cover_settings *settings);
void cw_fleet_free(struct cw_fleet *fleet);

/* Ignores a malformed reading. Raises the mesh's revision if there is something to think about. */
void cw_fleet_read(struct cw_fleet *fleet, struct cw_bytes bytes);

/* Takes the last reading again, from another place. */
void cw_fleet_move(struct cw_fleet *fleet, struct cw_point at);

void cw_fleet_promise(struct cw_fleet *fleet, struct cw_plan_version version);

enum cw_relation cw_fleet_relation(struct cw_fleet *fleet, const struct cw_entry *entry);

void cw_fleet_survey(struct cw_fleet *fleet);

/* Whether the plan was made for the members and the busy squares as they are now, and stands. */
bool cw_fleet_is_planned_for(const struct cw_fleet *fleet);

/* Whether every rival has made way for a plan. */
bool cw_fleet_has_promised(struct cw_fleet *fleet, struct cw_plan_version version);

#endif
