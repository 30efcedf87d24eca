/* A node as a member of its cluster, which a head is too: it answers polls and obeys beacons. */
#ifndef CW_NODE_ROLES_CLUSTER_MEMBER_H
#define CW_NODE_ROLES_CLUSTER_MEMBER_H

#include "node/roles/cluster/loads.h"
#include "node/roles/cluster/loan.h"

struct cw_member {
    uint64_t life;
    struct cw_loan loan;
    cw_cluster_loads loads;

    uint64_t head; /* its key, or 0 for none */
    struct cw_point centre;
    cw_time joined_at;
    uint64_t head_life, polled_us, serial; /* of the latest poll and beacon */
    cw_time answered_at;                   /* in the answer behind the latest beacon */
    cw_time sends_until;

    /* As its actions last said. */
    bool has_joined;
    double demand_bps;
    struct cw_band held;
};

/* Follows `head`, which may be NULL, and makes known what has changed in the node's seat. */
void cw_member_follow(struct cw_member *member, const struct cw_seats *seats,
                      const struct cw_seat *head, cw_time now, struct cw_actions *actions);

/* Acts on an Order, unless it is malformed, stale or from another than its head. */
void cw_member_obey(struct cw_member *member, const struct cw_seats *seats, uint64_t from,
                    struct cw_bytes bytes, cw_time now, struct cw_actions *actions);

#endif
