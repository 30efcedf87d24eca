/* The cell role on `scheduled` and `wifi` air. */
#ifndef CW_NODE_ROLES_CELL_SHARED_ROLE_H
#define CW_NODE_ROLES_CELL_SHARED_ROLE_H

#include "node/core/role.h"

/* It has only the methods that take a role's state. */
extern const struct cw_role cw_cell_on_shared_air;

#endif
