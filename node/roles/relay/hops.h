/* A relay's next hops, which never form a loop, even while routes change.
 *
 * Each version of the routes is free of loops. A relay uses a hop only while that neighbour says
 * that it has installed the same version or a newer one, so no path leads back to older routes.
 * A restart takes a relay back, so it first waits until its neighbours know of its new life. */
#ifndef CW_NODE_ROLES_RELAY_HOPS_H
#define CW_NODE_ROLES_RELAY_HOPS_H

#include "node/roles/relay/names.h"
#include "node/roles/relay/slots.h"
#include "solvers/routing/routing.h"

struct cw_hop_set {
    struct cw_routes_version version;
    size_t count;
    uint64_t keys[CW_MAX_NEXT_HOPS];
    uint32_t percents[CW_MAX_NEXT_HOPS];
    struct cw_slots slots;
};

/* What has passed between this relay and one neighbour. */
struct cw_hop_peer {
    uint64_t key;
    struct cw_routes_version installed; /* as it says, */
    uint64_t said_as, said_to;          /* in this life of its own, to this life of this node */
    uint64_t told_to, told_as; /* likewise for the last that it was told; 0 to tell again */
    cw_time ask_at;            /* 0 unless this relay is waiting for its word */
    bool is_upstream;          /* it has this relay as a hop in the offered routes */
};

struct cw_hops {
    struct cw_mesh *mesh;
    CW_LIST(struct cw_hop_peer) peers;
    struct cw_hop_set offered, installed, in_use;
    uint64_t revision;
    cw_time deadline;
    bool is_introduced;
};

/* It must not move afterwards. */
void cw_hops_init(struct cw_hops *hops, struct cw_mesh *mesh);
void cw_hops_free(struct cw_hops *hops);

/* Adds an action whenever the hops in use change. Returns when to be called again. */
cw_time cw_hops_update(struct cw_hops *hops, cw_time now, struct cw_actions *actions);

#endif
