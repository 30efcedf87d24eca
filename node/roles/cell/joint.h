/* Joint moves between agents. A station with no move of its own left leads one: its claim collects
 * each willing rival's room, it searches for a better plan for them all, and it publishes
 * everyone's share. Those rivals give up at once what is not in their share, and then claim the
 * rest ahead of any other move. If the room has gone by then, they take what is left of it. */
#ifndef CW_NODE_ROLES_CELL_JOINT_H
#define CW_NODE_ROLES_CELL_JOINT_H

#include "node/roles/cell/station.h"

/* All zeros is a station that leads none. */
struct cw_joint {
    uint32_t leads_left; /* bounds the effort, and so makes the network settle */
    uint32_t leads_done;

    uint64_t leader; /* the key of the latest to get an offer; 0 once that is of no use */
    struct cw_version asked_at; /* its record at the time */
    uint64_t number;            /* of its claim */
    bool has_share;
    cw_links share;
};

void cw_joint_free(struct cw_joint *joint);

/* Forgets any offer or share, after the station's users have changed. */
void cw_joint_forget(struct cw_joint *joint);

/* Takes up the share that a leader has published for this station, if there is one. */
void cw_joint_follow(struct cw_joint *joint, struct cw_station *station);

/* A bid for the share, above any ordinary one. */
double cw_joint_share_bid(const struct cw_joint *joint, const struct cw_station *station);

/* With every grant in, sets `move` to what can be had of the share. False if that is no gain. */
bool cw_joint_take_share(struct cw_joint *joint, struct cw_station *station, cw_links *move);

/* A bid to lead, below any ordinary one; or 0. */
double cw_joint_lead_bid(const struct cw_joint *joint, const struct cw_station *station);

struct cw_bytes cw_joint_offer(struct cw_joint *joint, struct cw_station *station,
                               const struct cw_entry *leader, const Cw__Wire__Claim *claim,
                               struct cw_arena *arena);

/* Searches, publishes the others' shares and sets `move` to the own. False if it found no gain,
 * or has postponed the claim until a job is back. */
bool cw_joint_lead(struct cw_joint *joint, struct cw_station *station, uint64_t number,
                   cw_links *move);

#endif
