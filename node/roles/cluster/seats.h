/* What each node of the cluster role publishes about itself, and this node's view of its rivals'.
 *
 * A cluster is a disc, named by its centre: the place of the node that founded it. Heads come and
 * go, and the centre stays. */
#ifndef CW_NODE_ROLES_CLUSTER_SEATS_H
#define CW_NODE_ROLES_CLUSTER_SEATS_H

#include "node/core/role.h"
#include "node/roles/cluster/band.h"
#include "node/roles/cluster/cluster.pb-c.h"
#include "node/roles/cluster/role.h"
#include "protocol/claim.h"

/* Within the role's block. */
enum {
    CW_SECTION_SEAT = 1,
    CW_TOPIC_ORDER = 2,
    CW_TOPIC_ANSWER = 3,
};

enum {
    CW_MAX_DEPTH = 255
};

struct cw_seat {
    const struct cw_entry *entry;
    uint64_t stamp; /* of the section that this was read from */
    enum cw_relation relation;
    bool is_alive;

    struct cw_point at, centre;
    bool has_centre, is_head, is_fresh;
    struct cw_band held;
    double demand_bps;
    uint64_t receivers[CW_CLUSTER_MAX_LOADS];
    uint32_t receiver_count, depth;
};

struct cw_seats {
    struct cw_mesh *mesh;
    const struct cw_cluster_settings *settings;
    uint32_t first_kind;
    uint64_t settings_hash;
    struct cw_seat own;
    CW_LIST(struct cw_seat) by_slot;
    CW_LIST(const struct cw_seat *) near; /* its own, and then those of rivals that are not gone */
    uint64_t signature;                   /* changes with any of those, or with a verdict on one */
    uint64_t gone_signature;              /* of the nodes that are gone and may have been rivals */
};

/* It must not move afterwards. */
void cw_seats_init(struct cw_seats *seats, const struct cw_role_setting *setting);
void cw_seats_free(struct cw_seats *seats);

/* Call whenever the mesh's revision has changed, before anything below. */
void cw_seats_refresh(struct cw_seats *seats);

/* Publishes `own`, and raises the mesh's revision if that changes anything. */
void cw_seats_publish(struct cw_seats *seats);

/* A seat in `near`, or NULL. */
const struct cw_seat *cw_seats_find(const struct cw_seats *seats, uint64_t key);

/* Whether a seat is that of a live node of this node's cluster. */
static inline bool cw_seats_is_fellow(const struct cw_seats *seats, const struct cw_seat *seat)
{
    return seat->is_alive && seat->has_centre && seats->own.has_centre &&
           cw_point_equal(seat->centre, seats->own.centre);
}

/* Whether its cluster is this node's, or interferes with it. */
bool cw_seats_contends(const struct cw_seats *seats, const struct cw_seat *seat);

/* The order within a cluster: nearest to the centre first, and then by id. */
bool cw_seat_precedes(const struct cw_seat *a, const struct cw_seat *b);

#endif
