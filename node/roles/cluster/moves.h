/* The cluster role's claims: to found a cluster, to lead one, or to take subcarriers for it. The
 * first two take nothing from anyone, so they go ahead without a rival that is silent. */
#ifndef CW_NODE_ROLES_CLUSTER_MOVES_H
#define CW_NODE_ROLES_CLUSTER_MOVES_H

#include "node/roles/cluster/loan.h"
#include "node/roles/cluster/shares.h"

struct cw_cluster_moves {
    struct cw_seats *seats;
    struct cw_loan *loan;
    struct cw_claim *claim;
    cw_time now;

    uint64_t signature, gone_signature; /* of the seats, when last looked at */
    cw_time changed_at;
    cw_time quiet_until; /* loans of a node that is gone may run until then */
    cw_time wake_at;     /* when a move that is held back falls due */

    uint64_t planned_for; /* the signature behind the next two */
    struct cw_share_move patient, impatient;
    struct cw_share_move chosen; /* with no subcarriers, the move is to lead */
};

/* It must not move afterwards. */
void cw_cluster_moves_init(struct cw_cluster_moves *moves, struct cw_seats *seats,
                           struct cw_loan *loan);
void cw_cluster_moves_free(struct cw_cluster_moves *moves);

/* Bids, grants and commits. Returns when to be called again. */
cw_time cw_cluster_moves_update(struct cw_cluster_moves *moves, cw_time now);

bool cw_cluster_moves_are_settled(const struct cw_cluster_moves *moves);

#endif
