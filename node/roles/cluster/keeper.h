/* A node's subcarriers, and their loan to its head. They are never handed on: when a head dies, its
 * members lend theirs to the next, so a new head needs nothing from the old. */
#ifndef CW_NODE_ROLES_CLUSTER_KEEPER_H
#define CW_NODE_ROLES_CLUSTER_KEEPER_H

#include "node/roles/cluster/seats.h"

/* All zeros is one that has lent nothing. */
struct cw_keeper {
    uint64_t borrower; /* the life of the head */
    cw_time lent_until;
    struct cw_band yielded; /* still held, but no longer lent */
    cw_time release_at;
};

/* What a head may use for one lease from now: nothing while another's loan runs. */
struct cw_band cw_keeper_lend(struct cw_keeper *keeper, const struct cw_seats *seats,
                              uint64_t borrower, cw_time now);

/* Stops lending those of `band` that the node holds. */
void cw_keeper_yield(struct cw_keeper *keeper, const struct cw_seats *seats, struct cw_band band);

/* Yields what a live rival holds too, as after a reclaim, if the rival's id sorts first. */
void cw_keeper_check_others(struct cw_keeper *keeper, const struct cw_seats *seats);

/* Gives up what was yielded once its loan has run out. Returns when to be called again. */
cw_time cw_keeper_release(struct cw_keeper *keeper, struct cw_seats *seats, cw_time now);

#endif
