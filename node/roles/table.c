/* The roles that are built in. Adding one takes a folder here and a row below. */
#include "node/roles/cell/role.h"
#include "node/roles/cluster/role.h"
#include "node/roles/cover/role.h"
#include "node/roles/relay/role.h"

const struct cw_role *const cw_built_in_roles[] = {
    &cw_role_cell, &cw_role_relay, &cw_role_gateway, &cw_role_cover, &cw_role_cluster, NULL,
};

const char cw_default_role[] = "cell";
