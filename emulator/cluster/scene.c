#include "emulator/run/stage.h"
#include "emulator/scenario/casting.h"

static bool refuse(const struct cw_place *root, struct cw_scenario *scenario,
                   struct cw_error *error)
{
    (void)scenario;
    return cw_place_fail(root, error, "the cluster role is not built into this version");
}

const struct cw_casting cw_casting_cluster = {.role = CW_ROLE_CLUSTER, .settle = refuse};
const struct cw_scene cw_scene_cluster = {.name = "cluster", .role = CW_ROLE_CLUSTER};
