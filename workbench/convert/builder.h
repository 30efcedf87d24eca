/* An atlas while it is being made. For use inside workbench/convert. */
#ifndef CW_WORKBENCH_CONVERT_BUILDER_H
#define CW_WORKBENCH_CONVERT_BUILDER_H

#include "emulator/world/world.h"
#include "workbench/convert/features.h"

struct cw_atlas_making {
    const struct cw_scenario *scenario;
    const json_t *result;
    struct cw_atlas *atlas;
    struct cw_world world;
    struct cw_index nodes, users; /* their features, by id */
    struct cw_error *error;
};

/* These two take over their JSON. A line runs between two earlier features. */
struct cw_feature *cw_atlas_add(struct cw_atlas *atlas, enum cw_feature_kind kind,
                                json_t *properties);
void cw_atlas_add_line(struct cw_atlas *atlas, enum cw_feature_kind kind, uint32_t from,
                       uint32_t to, json_t *figures);

/* Adds an entry's plain members to `to`, but for those that say what or where it is. */
json_t *cw_atlas_with_figures(json_t *to, const json_t *entry);

/* The scenario's links, between wherever the nodes now stand. */
void cw_atlas_add_links(struct cw_atlas_making *making);

/* Follows the points, and adds all the lines. */
bool cw_atlas_add_results(struct cw_atlas_making *making);

#endif
