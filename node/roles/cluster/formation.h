/* Which cluster a node belongs in, who leads it, and when its nodes may send. Each answer follows
 * from the seats alone. */
#ifndef CW_NODE_ROLES_CLUSTER_FORMATION_H
#define CW_NODE_ROLES_CLUSTER_FORMATION_H

#include "node/roles/cluster/seats.h"

/* The nearest centre within the radius that has a live node. False if there is none. */
bool cw_formation_centre(const struct cw_seats *seats, struct cw_point *centre);

/* The first live head of the node's cluster, or NULL. */
const struct cw_seat *cw_formation_head(const struct cw_seats *seats);

/* The node's bid to found a cluster or to lead its own: 0, or above any bid for subcarriers. */
double cw_formation_bid(const struct cw_seats *seats);

/* Heads do not hear each other's beacons, so half-duplex across a border needs a fixed rule: a
 * node sends in even or odd slots, by its depth, which is one more than its first receiver's. */
uint32_t cw_formation_depth(const struct cw_seats *seats);
Cw__Cluster__Request__Turn cw_formation_turn(const struct cw_seats *seats, uint64_t receiver);

/* Whether the node is an end of a link between two clusters whose receiver sends too. */
bool cw_formation_is_border(const struct cw_seats *seats);

#endif
