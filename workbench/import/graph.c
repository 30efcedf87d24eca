/* NetJSON's NetworkGraph, Freifunk's meshviewer.json and meshnet-lab's JSON: each a list of nodes
 * and a list of links, under names that differ a little. */
#include <string.h>

#include "workbench/import/reader.h"

#define NO_GRAPH                                                                                   \
    "this JSON is not NetJSON, meshviewer or meshnet-lab, which have the lists \"nodes\" and "     \
    "\"links\", nor GeoJSON, which has \"features\""

/* The ways to give a position, the least ambiguous first. */
enum frame {
    DEGREES,
    METRES,
    UNITLESS,
    FRAMES
};

static const char *const axes[FRAMES][2] = {
    [DEGREES] = {"longitude lng lon", "latitude lat"},
    [METRES] = {"x_m", "y_m"},
    [UNITLESS] = {"x", "y"},
};

static struct cw_place find_axis(const struct cw_place *node, const char *names,
                                 struct cw_place kept[2])
{
    kept[1] = cw_import_property(node, "location position", &kept[0]);
    struct cw_place located = cw_import_member(&kept[1], names);
    return cw_place_is_given(&located) ? located : cw_import_property(node, names, &kept[0]);
}

static enum frame find_frame(const struct cw_place *nodes)
{
    enum frame best = UNITLESS;
    for (size_t i = 0; cw_place_is_given(nodes) && i < nodes->value->count; i++)
        for (enum frame frame = DEGREES; frame < best; frame++) {
            struct cw_place node = cw_place_item(nodes, i), kept[2];
            struct cw_place east = find_axis(&node, axes[frame][0], kept);
            best = cw_place_is_given(&east) ? frame : best;
        }
    return best;
}

/* Owners type their own positions, so an impossible one is no reason to refuse the file. */
static bool read_position(const struct cw_place *node, enum frame frame,
                          struct cw_inventory_site *site, struct cw_error *error)
{
    double values[2];
    for (size_t axis = 0; axis < 2; axis++) {
        struct cw_place kept[2], member = find_axis(node, axes[frame][axis], kept);
        if (!cw_import_number(&member, &values[axis], error))
            return false;
    }
    struct cw_point at = {values[0], values[1]};
    site->is_placed =
        frame == DEGREES ? fabs(at.x_m) <= 360 && fabs(at.y_m) <= 90 : cw_point_is_valid(at);
    if (site->is_placed)
        site->at = at;
    return true;
}

static bool read_flag(const struct cw_place *node, const char *names, bool *value,
                      struct cw_error *error)
{
    struct cw_place flags = cw_import_member(node, "flags"), inner;
    struct cw_place member =
        cw_import_property(cw_place_is_given(&flags) ? &flags : node, names, &inner);
    return cw_import_boolean(&member, value, error);
}

static bool read_node(struct cw_inventory *inventory, const struct cw_place *node, enum frame frame,
                      struct cw_error *error)
{
    struct cw_place inner, id = cw_import_property(node, "id node_id", &inner);
    struct cw_inventory_site site = {0};
    bool is_online = true;
    const char *name = cw_place_text(node) ? cw_place_text(node) : cw_place_text(&id);
    if (!name || !*name)
        return cw_place_fail(node, error, "has no \"id\" or \"node_id\"");
    if (!read_position(node, frame, &site, error) ||
        !read_flag(node, "is_online online", &is_online, error) ||
        !read_flag(node, "is_gateway", &site.is_gateway, error))
        return false;
    site.fate = is_online ? CW_KEPT : CW_OFFLINE;
    return cw_inventory_add_site(inventory, name, site, error) ||
           cw_import_locate_error(node, error);
}

static bool read_link(struct cw_inventory *inventory, const struct cw_place *entry,
                      struct cw_import_metric metric, bool makes_nodes, struct cw_error *error)
{
    static const char *const keys[] = {"source", "target"};
    const char *ends[2];
    for (size_t i = 0; i < 2; i++) {
        struct cw_place end = cw_import_member(entry, keys[i]);
        ends[i] = cw_place_text(&end);
        if (!ends[i] || !*ends[i])
            return cw_place_fail(entry, error, "has no \"%s\", the id of a node", keys[i]);
        if (makes_nodes && cw_inventory_find(inventory, ends[i]) == CW_NONE &&
            !cw_inventory_add_site(inventory, ends[i], (struct cw_inventory_site){0}, error))
            return cw_import_locate_error(entry, error);
    }
    struct cw_inventory_link link = {0};
    return cw_import_metric_apply(metric, entry, &link, error) &&
           (cw_inventory_add_link(inventory, ends[0], ends[1], link, error) ||
            cw_import_locate_error(entry, error));
}

/* meshnet-lab's x and y are a latitude and a longitude in its Freifunk files, and steps of a
 * drawing in others. In degrees, most nodes lie within one of each other and away from 0, 0. */
static bool look_like_degrees(const struct cw_inventory *inventory)
{
    size_t placed = 0, likely = 0, close = 0;
    struct cw_point last = {0};
    for (size_t i = 0; i < inventory->sites.count; i++) {
        struct cw_point at = inventory->sites.items[i].at;
        if (!inventory->sites.items[i].is_placed)
            continue;
        likely += fabs(at.x_m) <= 90 && fabs(at.y_m) <= 180 && hypot(at.x_m, at.y_m) > 2 &&
                  at.x_m * 2 != round(at.x_m * 2);
        close += placed++ == 0 || cw_point_distance_squared(at, last) < 1;
        last = at;
    }
    return 2 * likely > placed && 2 * close > placed;
}

static void settle_units(struct cw_inventory *inventory)
{
    inventory->is_unitless = !(inventory->in_degrees = look_like_degrees(inventory));
    if (!inventory->in_degrees)
        return;
    cw_phrase_add(cw_inventory_note(inventory),
                  "x was read as the latitude, and y as the longitude");
    for (size_t i = 0; i < inventory->sites.count; i++) {
        struct cw_inventory_site *site = &inventory->sites.items[i];
        site->at = (struct cw_point){site->at.y_m, site->at.x_m};
        site->is_placed &= fabs(site->at.x_m) <= 360 && fabs(site->at.y_m) <= 90;
    }
}

static const char *name_format(const struct cw_place *graph, const struct cw_place *nodes)
{
    if (cw_import_member_is(graph, "type", "NetworkGraph"))
        return "netjson";
    if (!cw_place_is_given(nodes) || nodes->value->count == 0)
        return "meshnet-lab";
    struct cw_place first = cw_place_item(nodes, 0),
                    sign = cw_import_member(&first, "node_id nodeinfo");
    return cw_place_is_given(&sign) ? "meshviewer" : "meshnet-lab";
}

static bool read_lists(struct cw_inventory *inventory, const struct cw_place *graph,
                       struct cw_error *error)
{
    struct cw_place nodes = cw_import_member(graph, "nodes"),
                    links = cw_import_member(graph, "links edges");
    if (!cw_place_is_given(&nodes) && !cw_place_is_given(&links))
        return cw_place_fail(graph, error, NO_GRAPH);
    if (cw_place_is_given(&nodes) && nodes.value->kind != CW_VALUE_LIST)
        return cw_place_expect(&nodes, error, "a list of nodes, each with an id");
    if (cw_place_is_given(&links) && links.value->kind != CW_VALUE_LIST)
        return cw_place_expect(&links, error, "a list of links, each with a source and a target");
    enum frame frame = find_frame(&nodes);
    struct cw_import_metric metric = cw_import_metric_detect(inventory, graph, &links);
    inventory->format = name_format(graph, &nodes);
    inventory->in_degrees = frame == DEGREES;
    inventory->is_graph = cw_place_is_given(&links);
    bool sound = true, makes_nodes = strcmp(inventory->format, "meshnet-lab") == 0;
    for (size_t i = 0; sound && i < nodes.value->count; i++) {
        struct cw_place node = cw_place_item(&nodes, i);
        sound = read_node(inventory, &node, frame, error);
    }
    for (size_t i = 0; sound && i < links.value->count; i++) {
        struct cw_place link = cw_place_item(&links, i);
        sound = read_link(inventory, &link, metric, makes_nodes, error);
    }
    if (frame == UNITLESS)
        settle_units(inventory);
    return sound;
}

bool cw_inventory_read_graph(struct cw_inventory *inventory, const struct cw_place *root,
                             struct cw_error *error)
{
    struct cw_place collection = cw_import_member(root, "collection"), graph = *root;
    size_t graphs = 0;
    if (collection.value->kind != CW_VALUE_LIST)
        return read_lists(inventory, root, error);
    for (size_t i = 0; i < collection.value->count; i++) {
        struct cw_place item = cw_place_item(&collection, i);
        if (cw_import_member_is(&item, "type", "NetworkGraph") && graphs++ == 0)
            graph = item;
    }
    return graphs == 1 ? read_lists(inventory, &graph, error)
                       : cw_place_fail(&collection, error,
                                       "holds %zu of type NetworkGraph; keep exactly one", graphs);
}
