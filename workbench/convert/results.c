/* What each role's section of a result puts on the map. */
#include <assert.h>
#include <string.h>

#include "common/diagnostic.h"
#include "emulator/scenes/table.h"
#include "workbench/convert/builder.h"

static int by_name(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

struct cw_feature_kinds cw_feature_kinds(void)
{
    struct cw_feature_kinds kinds = {{"node", "user", "primary_user", "primary_station", "link"},
                                     CW_FEATURE_OF_SCENE};
    for (size_t i = 0; cw_scenes[i]; i++) {
        for (const struct cw_map_layer *layer = cw_scenes[i]->layers; layer && layer->list;
             layer++) {
            assert(kinds.count < CW_FEATURE_KINDS);
            if (layer->kind)
                kinds.names[kinds.count++] = layer->kind;
        }
    }
    cw_sort(kinds.names + CW_FEATURE_OF_SCENE, kinds.count - CW_FEATURE_OF_SCENE,
            sizeof *kinds.names, by_name);
    return kinds;
}

static bool find_id(const struct cw_features_builder *builder, const struct cw_index *index,
                    const json_t *name, uint32_t *feature)
{
    const char *id = json_is_string(name) ? json_string_value(name) : "";
    *feature = cw_index_get(index, cw_id_key(id));
    return *feature != CW_NONE ||
           cw_fail(builder->error, CW_BAD_INPUT,
                   "it names the %s '%s', which the scenario lacks; give the scenario that ran",
                   index == &builder->users ? "user" : "node", cw_excerpt(id).text);
}

static bool find(const struct cw_features_builder *builder, const struct cw_index *index,
                 const json_t *entry, const char *key, uint32_t *feature)
{
    return find_id(builder, index, json_object_get(entry, key), feature);
}

static bool describe_node(struct cw_features_builder *builder, const json_t *entry)
{
    uint32_t found;
    if (!find(builder, &builder->nodes, entry, "id", &found))
        return false;
    struct cw_feature *node = &builder->map->features.items[found];
    struct cw_point at = {cw_json_number(entry, "x_m"), cw_json_number(entry, "y_m")};
    cw_features_with_figures(node->properties, entry);
    if (json_object_get(entry, "x_m") && cw_point_is_valid(at))
        node->points.items[0] = at;
    return true;
}

static void add_user(struct cw_features_builder *builder, const json_t *entry)
{
    struct cw_point at = {cw_json_number(entry, "x_m"), cw_json_number(entry, "y_m")};
    cw_features_add_user(builder, cw_json_string(entry, "id"),
                         cw_point_is_valid(at) ? at : (struct cw_point){0, 0});
}

static bool add_line(struct cw_features_builder *builder, const struct cw_map_layer *layer,
                     enum cw_feature_kind kind, const json_t *entry)
{
    bool is_service = layer->shape == CW_MAP_SERVICE;
    uint32_t from, to;
    if (!find(builder, &builder->nodes, entry, layer->from, &from) ||
        !find(builder, is_service ? &builder->users : &builder->nodes, entry, layer->to, &to))
        return false;
    json_t *figures =
        layer->counted
            ? json_pack("{sI}", layer->counted,
                        (json_int_t)json_array_size(json_object_get(entry, layer->counted)))
            : json_object();
    cw_features_add_line(builder->map, kind, from, to, cw_features_with_figures(figures, entry));
    if (!is_service)
        return true;
    json_t *serving = builder->map->features.items[from].properties;
    json_t *served = builder->map->features.items[to].properties;
    json_object_set_new(
        serving, "rate_bps",
        json_real(cw_json_number(serving, "rate_bps") + cw_json_number(entry, "rate_bps")));
    json_object_set(served, layer->from, json_object_get(entry, layer->from));
    cw_features_with_figures(served, entry);
    return true;
}

static void add_track(struct cw_feature_map *map, enum cw_feature_kind kind, const char *id,
                      const json_t *points)
{
    if (json_array_size(points) < 2)
        return;
    struct cw_feature *line = cw_features_add(map, kind, json_pack("{ss}", "id", id));
    line->is_track = true;
    for (size_t i = 0; i < json_array_size(points); i++) {
        const json_t *pair = json_array_get(points, i);
        struct cw_point at = {json_number_value(json_array_get(pair, 0)),
                              json_number_value(json_array_get(pair, 1))};
        CW_PUSH(line->points, cw_point_is_valid(at) ? at : (struct cw_point){0, 0});
    }
}

static bool mark_group(struct cw_features_builder *builder, const struct cw_map_layer *layer,
                       const json_t *entry)
{
    const json_t *members = json_object_get(entry, layer->to);
    for (size_t i = 0; i < json_array_size(members); i++) {
        uint32_t member;
        if (!find_id(builder, &builder->nodes, json_array_get(members, i), &member))
            return false;
        json_object_set_new(builder->map->features.items[member].properties, layer->from,
                            json_string(cw_json_string(entry, layer->from)));
    }
    return true;
}

static bool add_entries(struct cw_features_builder *builder, const struct cw_map_layer *layer,
                        enum cw_feature_kind kind, const json_t *entries)
{
    bool sound = true;
    for (size_t i = 0; sound && i < json_array_size(entries); i++) {
        const json_t *entry = json_array_get(entries, i);
        if (layer->shape == CW_MAP_NODES)
            sound = describe_node(builder, entry);
        else if (layer->shape == CW_MAP_USERS)
            add_user(builder, entry);
        else if (layer->shape == CW_MAP_GROUPS)
            sound = mark_group(builder, layer, entry);
        else if (layer->shape == CW_MAP_TRACKS)
            add_track(builder->map, kind, cw_json_string(entry, layer->from),
                      json_object_get(entry, "points"));
        else
            sound = add_line(builder, layer, kind, entry);
    }
    return sound;
}

static bool add_layer(struct cw_features_builder *builder, const char *section,
                      const struct cw_map_layer *layer, enum cw_feature_kind kind)
{
    const json_t *list = json_object_get(json_object_get(builder->result, section), layer->list);
    bool sound = add_entries(builder, layer, kind,
                             layer->inner ? json_object_get(list, layer->inner) : list);
    for (size_t i = 0; sound && layer->inner && i < json_array_size(list); i++)
        sound = add_entries(builder, layer, kind,
                            json_object_get(json_array_get(list, i), layer->inner));
    return sound;
}

/* The layers that add features of one kind. With CW_FEATURE_NODE, those that add none. */
static bool add_layers(struct cw_features_builder *builder, enum cw_feature_kind kind)
{
    const char *name = kind == CW_FEATURE_NODE ? NULL : builder->map->kinds.names[kind];
    for (size_t i = 0; cw_scenes[i]; i++)
        for (const struct cw_map_layer *layer = cw_scenes[i]->layers; layer && layer->list; layer++)
            if (layer->kind == name && !add_layer(builder, cw_scenes[i]->name, layer, kind))
                return false;
    return true;
}

bool cw_features_add_results(struct cw_features_builder *builder)
{
    static const struct cw_map_layer agents = {"by_agent", .shape = CW_MAP_NODES};
    bool sound = add_layer(builder, "traffic", &agents, CW_FEATURE_NODE) &&
                 add_layers(builder, CW_FEATURE_NODE);
    cw_features_add_links(builder);
    for (enum cw_feature_kind kind = CW_FEATURE_OF_SCENE; sound && kind < builder->map->kinds.count;
         kind++)
        sound = add_layers(builder, kind);
    return sound;
}
