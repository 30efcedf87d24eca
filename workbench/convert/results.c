/* What each role's section of a result puts on the map. */
#include "common/diagnostic.h"
#include "workbench/convert/builder.h"

static const json_t *list_of(const struct cw_features_builder *builder, const char *section,
                             const char *key)
{
    return json_object_get(json_object_get(builder->result, section), key);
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

/* From a list of the result that has an entry for each node, perhaps with where it has gone. */
static bool describe_nodes(struct cw_features_builder *builder, const json_t *entries)
{
    for (size_t i = 0; i < json_array_size(entries); i++) {
        const json_t *entry = json_array_get(entries, i);
        uint32_t found;
        if (!find(builder, &builder->nodes, entry, "id", &found))
            return false;
        struct cw_feature *node = &builder->map->features.items[found];
        struct cw_point at = {cw_json_number(entry, "x_m"), cw_json_number(entry, "y_m")};
        cw_features_with_figures(node->properties, entry);
        if (json_object_get(entry, "x_m") && cw_point_is_valid(at))
            node->points.items[0] = at;
    }
    return true;
}

static bool add_cell_links(struct cw_features_builder *builder, const json_t *links)
{
    for (size_t i = 0; i < json_array_size(links); i++) {
        const json_t *link = json_array_get(links, i);
        uint32_t station, user;
        if (!find(builder, &builder->nodes, link, "station", &station) ||
            !find(builder, &builder->users, link, "user", &user))
            return false;
        cw_features_add_line(builder->map, CW_FEATURE_CELL_LINK, station, user,
                             cw_features_with_figures(json_object(), link));
        json_t *serving = builder->map->features.items[station].properties;
        json_t *served = builder->map->features.items[user].properties;
        json_object_set_new(
            serving, "rate_bps",
            json_real(cw_json_number(serving, "rate_bps") + cw_json_number(link, "rate_bps")));
        json_object_set(served, "station", json_object_get(link, "station"));
        cw_features_with_figures(served, link);
    }
    return true;
}

static bool add_routes(struct cw_features_builder *builder, const json_t *routes)
{
    for (size_t i = 0; i < json_array_size(routes); i++) {
        const json_t *route = json_array_get(routes, i);
        uint32_t node, next;
        if (!find(builder, &builder->nodes, route, "node", &node) ||
            !find(builder, &builder->nodes, route, "next", &next))
            return false;
        cw_features_add_line(builder->map, CW_FEATURE_ROUTE, node, next,
                             cw_features_with_figures(json_object(), route));
    }
    return true;
}

static void add_tracks(struct cw_feature_map *map, const json_t *tracks)
{
    for (size_t i = 0; i < json_array_size(tracks); i++) {
        const json_t *track = json_array_get(tracks, i), *points = json_object_get(track, "points");
        if (json_array_size(points) < 2)
            continue;
        struct cw_feature *line = cw_features_add(
            map, CW_FEATURE_TRACK, json_pack("{ss}", "id", cw_json_string(track, "user")));
        for (size_t k = 0; k < json_array_size(points); k++) {
            const json_t *pair = json_array_get(points, k);
            struct cw_point at = {json_number_value(json_array_get(pair, 0)),
                                  json_number_value(json_array_get(pair, 1))};
            CW_PUSH(line->points, cw_point_is_valid(at) ? at : (struct cw_point){0, 0});
        }
    }
}

static bool add_cluster_links(struct cw_features_builder *builder, const json_t *links)
{
    for (size_t i = 0; i < json_array_size(links); i++) {
        const json_t *link = json_array_get(links, i);
        uint32_t from, to;
        if (!find(builder, &builder->nodes, link, "from", &from) ||
            !find(builder, &builder->nodes, link, "to", &to))
            return false;
        json_t *figures =
            json_pack("{sI}", "cells", (json_int_t)json_array_size(json_object_get(link, "cells")));
        cw_features_add_line(builder->map, CW_FEATURE_CLUSTER_LINK, from, to,
                             cw_features_with_figures(figures, link));
    }
    return true;
}

static bool add_clusters(struct cw_features_builder *builder, const json_t *clusters)
{
    for (size_t i = 0; i < json_array_size(clusters); i++) {
        const json_t *cluster = json_array_get(clusters, i),
                     *members = json_object_get(cluster, "members");
        for (size_t k = 0; k < json_array_size(members); k++) {
            uint32_t member;
            if (!find_id(builder, &builder->nodes, json_array_get(members, k), &member))
                return false;
            json_object_set_new(builder->map->features.items[member].properties, "head",
                                json_string(cw_json_string(cluster, "head")));
        }
        if (!add_cluster_links(builder, json_object_get(cluster, "links")))
            return false;
    }
    return true;
}

bool cw_features_add_results(struct cw_features_builder *builder)
{
    bool sound = describe_nodes(builder, list_of(builder, "traffic", "by_agent")) &&
                 describe_nodes(builder, list_of(builder, "cover", "relays"));
    cw_features_add_links(builder);
    sound = sound && add_cell_links(builder, list_of(builder, "cells", "links")) &&
            add_clusters(builder, list_of(builder, "cluster", "clusters")) &&
            add_routes(builder, list_of(builder, "relay", "routes"));
    add_tracks(builder->map, list_of(builder, "relay", "tracks"));
    return sound;
}
