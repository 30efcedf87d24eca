/* A role that the tree knows nothing of: a lamp that is lit while the light is below
 * `agent.toy.dark_lux`. */
#ifndef CW_TESTS_NODE_ROLES_TOY_H
#define CW_TESTS_NODE_ROLES_TOY_H

#include "node/core/role.h"
#include "tests/node/roles/toy.pb-c.h"

/* Adds it to the table of roles, and returns its number. Call once, before any file is read. */
uint32_t toy_role_add(void);

#endif
