#include "emulator/run/stage.h"
#include "emulator/scenario/casting.h"

static bool refuse(const struct cw_place *root, struct cw_scenario *scenario,
                   struct cw_error *error)
{
    (void)scenario;
    return cw_place_fail(root, error, "the cover role is not built into this version");
}

const struct cw_casting cw_casting_cover = {.role = CW_ROLE_COVER, .settle = refuse};
const struct cw_scene cw_scene_cover = {.name = "cover", .role = CW_ROLE_COVER};
