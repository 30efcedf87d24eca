/* What each node of the cluster role keeps and has on air, going by its actions and its fate. */
#ifndef CW_EMULATOR_SCENES_CLUSTER_MEMBERSHIP_H
#define CW_EMULATOR_SCENES_CLUSTER_MEMBERSHIP_H

#include "emulator/run/run.h"
#include "node/roles/cluster/band.h"
#include "node/roles/cluster/cluster.pb-c.h"

/* Subcarriers that are used about a centre. */
struct cw_cluster_use {
    struct cw_band band;
    struct cw_point centre;
    cw_time until;
};

struct cw_member_state {
    bool has_joined;
    uint32_t head; /* or CW_NONE */
    double demand_bps;
    struct cw_cluster_use kept; /* its centre is the node's */
    struct cw_cluster_use left; /* kept when it last stopped, and lent for a while yet */
    struct cw_cluster_use air;
    uint32_t air_head;
};

struct cw_membership {
    const struct cw_run *run;
    const struct cw_world *world; /* at the membership's moment, which may not be the run's */
    struct cw_member_state *nodes;
};

void cw_membership_init(struct cw_membership *membership, const struct cw_run *run,
                        const struct cw_world *world);
void cw_membership_free(struct cw_membership *membership);

void cw_membership_see(struct cw_membership *membership, uint32_t node, cw_time time,
                       const Cw__Cluster__Action *action);

/* Call after the world has applied the incident. True if it ended a node's life. */
bool cw_membership_on_incident(struct cw_membership *membership, const struct cw_incident *incident,
                               cw_time time);

static inline bool cw_membership_is_running(const struct cw_membership *membership, uint32_t node)
{
    return node != CW_NONE && membership->world->nodes[node].state == CW_NODE_RUNNING;
}

#endif
