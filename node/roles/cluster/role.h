/* The cluster role: a mesh node that shares subcarriers with its cluster. */
#ifndef CW_NODE_ROLES_CLUSTER_ROLE_H
#define CW_NODE_ROLES_CLUSTER_ROLE_H

#include "node/core/role.h"
#include "node/roles/cluster/cluster.pb-c.h"
#include "node/roles/cluster/settings.h"

enum {
    CW_ROLE_CLUSTER = 4
};

extern const struct cw_role cw_role_cluster;
extern const struct cw_field cw_keys_cluster[];

static inline struct cw_cluster_settings *cw_cluster_settings(const struct cw_settings *settings)
{
    return cw_settings_of(settings, CW_ROLE_CLUSTER);
}

#endif
