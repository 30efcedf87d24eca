/* The keys under `agent.cluster`. */
#ifndef CW_NODE_ROLES_CLUSTER_SETTINGS_H
#define CW_NODE_ROLES_CLUSTER_SETTINGS_H

#include "common/point.h"
#include "common/time.h"
#include "node/core/settings.h"
#include "solvers/cluster/radio.h"

enum {
    CW_CLUSTER_MAX_LOADS = 32 /* links that one node sends on */
};

enum cw_cluster_scheduler {
    CW_SCHEDULER_KKT,
    CW_SCHEDULER_RANDOM,
};

/* By cw_cluster_scheduler, and then NULL. */
extern const char *const cw_cluster_scheduler_names[];

struct cw_cluster_settings {
    double radius_m;       /* of a cluster, about its centre */
    double interference_m; /* how far a sender disturbs */
    uint32_t keepers;      /* how many of a cluster's nodes keep its subcarriers */
    double hysteresis;     /* the share by which a demand or a share must be off to be corrected */
    double data_bps;       /* what a source of data adds to a demand */
    double poll_ms, lease_s;
    uint32_t scheduler; /* a cw_cluster_scheduler */
    uint32_t utility;   /* a cw_cluster_utility */
    bool admission;
    bool reserve_peak; /* a call's rate while it talks, rather than its recent load */
    double headroom;   /* the factor on what is reserved */
    struct cw_cluster_radio radio;
} CW_ROLE_SETTINGS;

/* Clusters interfere if their centres are this close. */
static inline double cw_cluster_reach_m(const struct cw_cluster_settings *settings)
{
    return 2 * settings->radius_m + settings->interference_m;
}

/* Nodes are rivals if they are this close, since their clusters could then interfere. */
static inline double cw_cluster_rivalry_m(const struct cw_cluster_settings *settings)
{
    return 2 * settings->radius_m + cw_cluster_reach_m(settings);
}

static inline bool cw_cluster_is_within(struct cw_point a, struct cw_point b, double range_m)
{
    return cw_point_distance_squared(a, b) <= range_m * range_m;
}

static inline cw_time cw_cluster_lease(const struct cw_cluster_settings *settings)
{
    return cw_time_from_s(fmax(settings->lease_s, 4 * settings->poll_ms / 1e3));
}

#endif
