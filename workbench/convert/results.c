/* What each role's section of a result puts on the map. */
#include "common/diagnostic.h"
#include "workbench/convert/builder.h"

static const json_t *list_of(const struct cw_atlas_making *making, const char *section,
                             const char *key)
{
    return json_object_get(json_object_get(making->result, section), key);
}

static bool find_id(const struct cw_atlas_making *making, const struct cw_index *index,
                    const json_t *name, uint32_t *feature)
{
    const char *id = json_is_string(name) ? json_string_value(name) : "";
    *feature = cw_index_get(index, cw_id_key(id));
    return *feature != CW_NONE ||
           cw_fail(making->error, CW_BAD_INPUT,
                   "it names the %s '%s', which the scenario lacks; give the scenario that ran",
                   index == &making->users ? "user" : "node", cw_excerpt(id).text);
}

static bool find(const struct cw_atlas_making *making, const struct cw_index *index,
                 const json_t *entry, const char *key, uint32_t *feature)
{
    return find_id(making, index, json_object_get(entry, key), feature);
}

/* From a list of the result that has an entry for each node, perhaps with where it has gone. */
static bool describe_nodes(struct cw_atlas_making *making, const json_t *entries)
{
    for (size_t i = 0; i < json_array_size(entries); i++) {
        const json_t *entry = json_array_get(entries, i);
        uint32_t found;
        if (!find(making, &making->nodes, entry, "id", &found))
            return false;
        struct cw_feature *node = &making->atlas->features.items[found];
        struct cw_point at = {cw_json_number(entry, "x_m"), cw_json_number(entry, "y_m")};
        cw_atlas_with_figures(node->properties, entry);
        if (json_object_get(entry, "x_m") && cw_point_is_valid(at))
            node->points.items[0] = at;
    }
    return true;
}

static bool add_cell_links(struct cw_atlas_making *making, const json_t *links)
{
    for (size_t i = 0; i < json_array_size(links); i++) {
        const json_t *link = json_array_get(links, i);
        uint32_t station, user;
        if (!find(making, &making->nodes, link, "station", &station) ||
            !find(making, &making->users, link, "user", &user))
            return false;
        cw_atlas_add_line(making->atlas, CW_FEATURE_CELL_LINK, station, user,
                          cw_atlas_with_figures(json_object(), link));
        json_t *serving = making->atlas->features.items[station].properties;
        json_t *served = making->atlas->features.items[user].properties;
        json_object_set_new(
            serving, "rate_bps",
            json_real(cw_json_number(serving, "rate_bps") + cw_json_number(link, "rate_bps")));
        json_object_set(served, "station", json_object_get(link, "station"));
        cw_atlas_with_figures(served, link);
    }
    return true;
}

static bool add_routes(struct cw_atlas_making *making, const json_t *routes)
{
    for (size_t i = 0; i < json_array_size(routes); i++) {
        const json_t *route = json_array_get(routes, i);
        uint32_t node, next;
        if (!find(making, &making->nodes, route, "node", &node) ||
            !find(making, &making->nodes, route, "next", &next))
            return false;
        cw_atlas_add_line(making->atlas, CW_FEATURE_ROUTE, node, next,
                          cw_atlas_with_figures(json_object(), route));
    }
    return true;
}

static void add_tracks(struct cw_atlas *atlas, const json_t *tracks)
{
    for (size_t i = 0; i < json_array_size(tracks); i++) {
        const json_t *track = json_array_get(tracks, i), *points = json_object_get(track, "points");
        if (json_array_size(points) < 2)
            continue;
        struct cw_feature *line = cw_atlas_add(
            atlas, CW_FEATURE_TRACK, json_pack("{ss}", "id", cw_json_string(track, "user")));
        for (size_t k = 0; k < json_array_size(points); k++) {
            const json_t *pair = json_array_get(points, k);
            struct cw_point at = {json_number_value(json_array_get(pair, 0)),
                                  json_number_value(json_array_get(pair, 1))};
            CW_PUSH(line->points, cw_point_is_valid(at) ? at : (struct cw_point){0, 0});
        }
    }
}

static bool add_cluster_links(struct cw_atlas_making *making, const json_t *links)
{
    for (size_t i = 0; i < json_array_size(links); i++) {
        const json_t *link = json_array_get(links, i);
        uint32_t from, to;
        if (!find(making, &making->nodes, link, "from", &from) ||
            !find(making, &making->nodes, link, "to", &to))
            return false;
        json_t *figures =
            json_pack("{sI}", "cells", (json_int_t)json_array_size(json_object_get(link, "cells")));
        cw_atlas_add_line(making->atlas, CW_FEATURE_CLUSTER_LINK, from, to,
                          cw_atlas_with_figures(figures, link));
    }
    return true;
}

static bool add_clusters(struct cw_atlas_making *making, const json_t *clusters)
{
    for (size_t i = 0; i < json_array_size(clusters); i++) {
        const json_t *cluster = json_array_get(clusters, i),
                     *members = json_object_get(cluster, "members");
        for (size_t k = 0; k < json_array_size(members); k++) {
            uint32_t member;
            if (!find_id(making, &making->nodes, json_array_get(members, k), &member))
                return false;
            json_object_set_new(making->atlas->features.items[member].properties, "head",
                                json_string(cw_json_string(cluster, "head")));
        }
        if (!add_cluster_links(making, json_object_get(cluster, "links")))
            return false;
    }
    return true;
}

bool cw_atlas_add_results(struct cw_atlas_making *making)
{
    bool sound = describe_nodes(making, list_of(making, "traffic", "by_agent")) &&
                 describe_nodes(making, list_of(making, "cover", "relays"));
    cw_atlas_add_links(making);
    sound = sound && add_cell_links(making, list_of(making, "cells", "links")) &&
            add_clusters(making, list_of(making, "cluster", "clusters")) &&
            add_routes(making, list_of(making, "relay", "routes"));
    add_tracks(making->atlas, list_of(making, "relay", "tracks"));
    return sound;
}
