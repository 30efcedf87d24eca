/* Joint moves. A leader claims the stations that are most coupled with it, plans for all that join,
 * and publishes the plan as it ends the claim. A station is in one move at a time.
 *
 * Each station owes a few moves after it starts, and one after a large change near it. Whoever owes
 * most leads, and every member pays one off, so it all ends. A small change gets a repair: a move
 * of a few stations with a short search. */
#ifndef CW_NODE_ROLES_CELL_SHARED_MOVES_H
#define CW_NODE_ROLES_CELL_SHARED_MOVES_H

#include "node/roles/cell/shared/station.h"
#include "protocol/claim.h"

/* The move that the station has joined, or leads. */
struct cw_joined_move {
    uint64_t leader; /* its key; 0 for no move */
    uint64_t incarnation, number;
    bool is_current; /* nothing has changed since it joined */
};

struct cw_moves {
    struct cw_shared_station *station;
    struct cw_claim *claim;
    cw_time now;

    double lot;          /* breaks ties between bids */
    cw_time moved_at;    /* by the last move that was no repair */
    cw_time repair_from; /* no sooner */
    cw_time review_at;   /* when it asks whether a peer that has gone is back; or CW_NEVER */
    cw_time check_at;    /* when it looks for users that others' moves have drowned; likewise */
    uint32_t owed;
    uint32_t repairs; /* since the last other move */
    uint32_t rescues; /* repairs that drowned users have caused since its gains last changed */
    bool is_established, needs_repair, leads_repair;
    bool has_adopted; /* for the caller to clear */

    struct cw_joined_move membership;
    CW_LIST(uint64_t) team; /* the keys of those that its own claim asks */
};

enum cw_change {
    CW_CHANGE_RECORD,    /* a peer's users or radios */
    CW_CHANGE_SMALL,     /* gains, or a few users */
    CW_CHANGE_NEIGHBOUR, /* a station has come within reach */
    CW_CHANGE_GONE,      /* one has left, but may be restarting */
    CW_CHANGE_LIMITS,    /* the allowance, or the use of the radio */
};

/* It must not move afterwards. */
void cw_moves_init(struct cw_moves *moves, struct cw_shared_station *station);
void cw_moves_free(struct cw_moves *moves);

void cw_moves_notice(struct cw_moves *moves, enum cw_change change, cw_time now);

/* Adopts the plan of the move that it joined, if that has come. */
void cw_moves_follow(struct cw_moves *moves, cw_time now);

/* Bids, grants and leads. Returns when to be called again. */
cw_time cw_moves_update(struct cw_moves *moves, cw_time now);

bool cw_moves_are_over(const struct cw_moves *moves);

#endif
