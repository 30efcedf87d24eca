#include "emulator/scenes/table.h"

#include <assert.h>

extern const struct cw_scene cw_scene_cell, cw_scene_relay, cw_scene_cover, cw_scene_cluster;

const struct cw_scene *cw_scenes[CW_MAX_ROLES + 1] = {
    &cw_scene_cell,
    &cw_scene_relay,
    &cw_scene_cover,
    &cw_scene_cluster,
};

void cw_scenes_add(const struct cw_scene *scene)
{
    size_t count = 0;
    for (; cw_scenes[count]; count++)
        assert(cw_scenes[count]->role != scene->role);
    assert(count < CW_MAX_ROLES);
    cw_scenes[count] = scene;
}
