/* The end of a run as points and lines on a map, for other programs (docs/reference/import.md). */
#ifndef CW_WORKBENCH_CONVERT_FEATURES_H
#define CW_WORKBENCH_CONVERT_FEATURES_H

#include "common/json.h"
#include "emulator/scenario/scenario.h"
#include "emulator/scenario/trace/projection.h"

/* The first are points, and the rest lines. */
enum cw_feature_kind {
    CW_FEATURE_NODE,
    CW_FEATURE_USER,
    CW_FEATURE_PRIMARY_USER,
    CW_FEATURE_PRIMARY_STATION,
    CW_FEATURE_LINK,
    CW_FEATURE_OF_SCENE,   /* the first of those that scenes declare, which follow by name */
    CW_FEATURE_KINDS = 64, /* at most */
};

struct cw_feature_kinds {
    const char *names[CW_FEATURE_KINDS];
    size_t count;
};

struct cw_feature_kinds cw_feature_kinds(void);

struct cw_feature {
    enum cw_feature_kind kind;
    const char *kind_name;
    bool is_track; /* a line that joins no two features */
    CW_LIST(struct cw_point) points;
    json_t *properties; /* flat; an `id`, or a `source` and a `target`, and then the figures */
};

struct cw_feature_map {
    struct cw_feature_kinds kinds;
    struct cw_projection projection;
    CW_LIST(struct cw_feature) features; /* by kind */
    json_t *summary;                     /* of the whole run */
};

/* Fails if the result names what the scenario lacks. `map` is to be freed either way. */
bool cw_features_make(const struct cw_scenario *scenario, const json_t *result,
                      struct cw_feature_map *map, struct cw_error *error);
void cw_features_free(struct cw_feature_map *map);

/* Drops every feature of another kind. */
void cw_features_keep(struct cw_feature_map *map, enum cw_feature_kind kind);

void cw_features_write_netjson(const struct cw_feature_map *map, FILE *stream);
void cw_features_write_geojson(const struct cw_feature_map *map, FILE *stream);
void cw_features_write_csv(const struct cw_feature_map *map, FILE *stream);

#endif
