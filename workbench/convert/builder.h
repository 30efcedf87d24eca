/* The state in which features are built. For use inside workbench/convert. */
#ifndef CW_WORKBENCH_CONVERT_BUILDER_H
#define CW_WORKBENCH_CONVERT_BUILDER_H

#include "emulator/world/world.h"
#include "workbench/convert/features.h"

struct cw_features_builder {
    const struct cw_scenario *scenario;
    const json_t *result;
    struct cw_feature_map *map;
    struct cw_world world;
    struct cw_index nodes, users; /* their features, by id */
    struct cw_error *error;
};

/* These two take over their JSON. A line runs between two earlier features. */
struct cw_feature *cw_features_add(struct cw_feature_map *map, enum cw_feature_kind kind,
                                   json_t *properties);
void cw_features_add_line(struct cw_feature_map *map, enum cw_feature_kind kind, uint32_t from,
                          uint32_t to, json_t *figures);

void cw_features_add_user(struct cw_features_builder *builder, const char *id, struct cw_point at);

/* Adds an entry's plain members to `to`, but for those that say what or where it is. */
json_t *cw_features_with_figures(json_t *to, const json_t *entry);

/* The scenario's links, between wherever the nodes now stand. */
void cw_features_add_links(struct cw_features_builder *builder);

/* Follows the points, and adds all the lines. */
bool cw_features_add_results(struct cw_features_builder *builder);

#endif
