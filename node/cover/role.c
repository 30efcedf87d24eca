#include "node/role.h"
#include "node/config/keys.h"

const struct cw_field cw_keys_cover[] = {{0}};
const struct cw_role cw_role_cover = {0};
