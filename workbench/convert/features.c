#include <string.h>

#include "common/diagnostic.h"
#include "emulator/scenario/geography.h"
#include "node/roles/cell/role.h"
#include "workbench/convert/builder.h"

struct cw_feature *cw_features_add(struct cw_feature_map *map, enum cw_feature_kind kind,
                                   json_t *properties)
{
    CW_PUSH(map->features, (struct cw_feature){.kind = kind,
                                               .kind_name = map->kinds.names[kind],
                                               .properties = properties});
    return &map->features.items[map->features.count - 1];
}

void cw_features_add_line(struct cw_feature_map *map, enum cw_feature_kind kind, uint32_t from,
                          uint32_t to, json_t *figures)
{
    struct cw_feature *line = cw_features_add(map, kind, json_object());
    const struct cw_feature *ends[] = {&map->features.items[from], &map->features.items[to]};
    for (size_t i = 0; i < 2; i++) {
        json_object_set(line->properties, i ? "target" : "source",
                        json_object_get(ends[i]->properties, "id"));
        CW_PUSH(line->points, ends[i]->points.items[0]);
    }
    json_object_update(line->properties, figures);
    json_decref(figures);
}

json_t *cw_features_with_figures(json_t *to, const json_t *entry)
{
    static const char *const placing[] = {"id",   "x_m",  "y_m",  "station", "user",
                                          "node", "next", "from", "to"};
    const char *key;
    json_t *value;
    json_object_foreach((json_t *)entry, key, value)
    {
        bool is_figure = !json_is_object(value) && !json_is_array(value);
        for (size_t i = 0; i < CW_COUNT(placing); i++)
            is_figure &= strcmp(key, placing[i]) != 0;
        if (is_figure)
            json_object_set(to, key, value);
    }
    return to;
}

static void add_nodes(struct cw_features_builder *builder)
{
    static const char *const states[] = {
        [CW_NODE_RUNNING] = "running", [CW_NODE_PAUSED] = "paused", [CW_NODE_STOPPED] = "stopped"};
    for (uint32_t i = 0; i < builder->scenario->nodes.count; i++) {
        const struct cw_node *node = &builder->scenario->nodes.items[i];
        struct cw_phrase roles = {0};
        for (size_t role = 0; role < cw_role_count; role++)
            if (node->roles & 1U << role)
                cw_phrase_add(&roles, "%s%s", *roles.text ? " " : "", cw_role_names[role]);
        struct cw_feature *feature =
            cw_features_add(builder->map, CW_FEATURE_NODE,
                            json_pack("{ss ss ss}", "id", node->id, "roles", roles.text, "status",
                                      states[builder->world.nodes[i].state]));
        CW_PUSH(feature->points, node->at);
        if (cw_node_plays(node, CW_ROLE_CELL))
            json_object_set_new(feature->properties, "rate_bps", json_real(0));
        cw_index_put(&builder->nodes, cw_id_key(node->id), i);
    }
}

void cw_features_add_user(struct cw_features_builder *builder, const char *id, struct cw_point at)
{
    cw_index_put(&builder->users, cw_id_key(id), (uint32_t)builder->map->features.count);
    struct cw_feature *feature = cw_features_add(builder->map, CW_FEATURE_USER,
                                                 json_pack("{ss sf}", "id", id, "rate_bps", 0.0));
    CW_PUSH(feature->points, at);
}

static void add_primaries(struct cw_features_builder *builder, enum cw_site_kind kind,
                          enum cw_feature_kind as)
{
    const cw_sites *sites = &builder->world.surroundings.sites[kind];
    for (size_t i = 0; i < sites->count; i++) {
        const struct cw_site *site = &sites->items[i];
        json_t *properties = json_pack("{ss si}", "id", site->id, "channel", (int)site->channel);
        if (kind == CW_PRIMARY_STATIONS)
            json_object_set_new(properties, "power_w", json_real(site->power_w));
        struct cw_feature *feature = cw_features_add(builder->map, as, properties);
        CW_PUSH(feature->points, site->at);
    }
}

void cw_features_add_links(struct cw_features_builder *builder)
{
    for (size_t i = 0; i < builder->scenario->links.count; i++) {
        const struct cw_scenario_link *link = &builder->scenario->links.items[i];
        struct cw_impairment impairment = cw_scenario_impairment(builder->scenario, link);
        cw_features_add_line(
            builder->map, CW_FEATURE_LINK, link->a, link->b,
            json_pack("{sf sf}", "loss", impairment.loss, "delay_ms", impairment.delay_ms));
    }
}

/* Every figure of the result that is not in a list. */
static json_t *summarise(const json_t *section, size_t depth) // NOLINT(misc-no-recursion)
{
    json_t *summary = cw_features_with_figures(json_object(), section), *value;
    const char *key;
    json_object_foreach((json_t *)section, key, value)
    {
        json_auto_t *inner =
            json_is_object(value) && depth > 0 ? summarise(value, depth - 1) : NULL;
        if (json_object_size(inner) > 0)
            json_object_set(summary, key, inner);
    }
    return summary;
}

static void play_incidents(struct cw_features_builder *builder)
{
    CW_SCRATCH cw_positions sensing = {0};
    for (size_t i = 0; i < builder->scenario->incidents.count; i++)
        cw_world_apply(&builder->world, &builder->scenario->incidents.items[i], &sensing);
}

bool cw_features_make(const struct cw_scenario *scenario, const json_t *result,
                      struct cw_feature_map *map, struct cw_error *error)
{
    struct cw_features_builder builder = {
        .scenario = scenario, .result = result, .map = map, .error = error};
    *map = (struct cw_feature_map){.kinds = cw_feature_kinds(), .summary = summarise(result, 2)};
    const struct cw_geography *geography = cw_scenario_section(scenario, &cw_section_geography);
    if (geography)
        map->projection = (struct cw_projection){true, geography->origin};
    cw_world_init(&builder.world, scenario);
    play_incidents(&builder);
    add_nodes(&builder);
    const cw_sites *users = &builder.world.surroundings.sites[CW_USERS];
    for (size_t i = 0; i < users->count; i++)
        cw_features_add_user(&builder, users->items[i].id, users->items[i].at);
    add_primaries(&builder, CW_PRIMARY_USERS, CW_FEATURE_PRIMARY_USER);
    add_primaries(&builder, CW_PRIMARY_STATIONS, CW_FEATURE_PRIMARY_STATION);
    bool sound = cw_features_add_results(&builder);
    cw_world_free(&builder.world);
    cw_index_free(&builder.nodes);
    cw_index_free(&builder.users);
    return sound;
}

void cw_features_keep(struct cw_feature_map *map, enum cw_feature_kind kind)
{
    size_t kept = 0;
    for (size_t i = 0; i < map->features.count; i++) {
        struct cw_feature feature = map->features.items[i];
        if (feature.kind == kind) {
            map->features.items[kept++] = feature;
            continue;
        }
        free(feature.points.items);
        json_decref(feature.properties);
    }
    map->features.count = kept;
}

void cw_features_free(struct cw_feature_map *map)
{
    cw_features_keep(map, CW_FEATURE_KINDS);
    free(map->features.items);
    json_decref(map->summary);
}
