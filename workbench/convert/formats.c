/* A map of features as NetJSON, GeoJSON and CSV. */

#include "common/output.h"
#include "workbench/convert/features.h"

#define DEAD_ETX 4096 /* olsrd's cost of a link that carries nothing */

static bool is_point(const struct cw_feature *feature)
{
    return feature->kind < CW_FEATURE_LINK;
}

/* To about a centimetre. */
static struct cw_degrees degrees_of(const struct cw_feature_map *map, struct cw_point at)
{
    struct cw_degrees exact = cw_projection_undo(&map->projection, at);
    return (struct cw_degrees){round(exact.latitude * 1e7) / 1e7,
                               round(exact.longitude * 1e7) / 1e7};
}

/* The kind, the properties and, for a point, its place in metres. */
static json_t *describe(const struct cw_feature *feature)
{
    json_t *all = json_pack("{ss}", "kind", feature->kind_name);
    json_object_update(all, feature->properties);
    if (is_point(feature)) {
        json_object_set_new(all, "x_m", json_real(feature->points.items[0].x_m));
        json_object_set_new(all, "y_m", json_real(feature->points.items[0].y_m));
    }
    return all;
}

static json_t *geometry_of(const struct cw_feature_map *map, const struct cw_feature *feature)
{
    json_auto_t *pairs = json_array();
    for (size_t i = 0; i < feature->points.count; i++) {
        struct cw_degrees at = degrees_of(map, feature->points.items[i]);
        json_array_append_new(pairs, json_pack("[ff]", at.longitude, at.latitude));
    }
    return json_pack("{ss sO}", "type", is_point(feature) ? "Point" : "LineString", "coordinates",
                     is_point(feature) ? json_array_get(pairs, 0) : pairs);
}

void cw_features_write_geojson(const struct cw_feature_map *map, FILE *stream)
{
    struct cw_writer writer = cw_json_writer(stream, CW_JSON_LINE);
    cw_writer_open(&writer, '{');
    cw_put_text(&writer, "type", "FeatureCollection");
    cw_writer_key(&writer, "cellweave");
    cw_json_write(map->summary, &writer);
    cw_put_open(&writer, "features", '[');
    for (size_t i = 0; i < map->features.count; i++) {
        const struct cw_feature *feature = &map->features.items[i];
        json_auto_t *json = json_pack("{ss so so}", "type", "Feature", "geometry",
                                      geometry_of(map, feature), "properties", describe(feature));
        cw_writer_break(&writer);
        cw_json_write(json, &writer);
    }
    cw_writer_break(&writer);
    cw_writer_close(&writer, ']');
    cw_writer_close(&writer, '}');
    fputc('\n', stream);
}

static json_t *netjson_node(const struct cw_feature_map *map, const struct cw_feature *feature)
{
    json_t *properties = describe(feature);
    json_object_del(properties, "kind");
    json_object_del(properties, "id");
    if (map->projection.exists) {
        struct cw_degrees at = degrees_of(map, feature->points.items[0]);
        json_object_set_new(properties, "location",
                            json_pack("{sf sf}", "lat", at.latitude, "lng", at.longitude));
    }
    return json_pack("{ss so}", "id", cw_json_string(feature->properties, "id"), "properties",
                     properties);
}

static json_t *netjson_link(const json_t *link)
{
    double loss = cw_json_number(link, "loss");
    return json_pack("{ss ss sf s{sf sf}}", "source", cw_json_string(link, "source"), "target",
                     cw_json_string(link, "target"), "cost",
                     loss < 1 ? fmin(1 / ((1 - loss) * (1 - loss)), DEAD_ETX) : DEAD_ETX,
                     "properties", "loss", loss, "delay_ms", cw_json_number(link, "delay_ms"));
}

/* A line that is no link of the graph goes in a list among the properties of its source. */
static void attach(json_t *node, const struct cw_feature *line)
{
    json_t *properties = json_object_get(node, "properties"), *entry = json_copy(line->properties);
    CW_SCRATCH char *key = cw_format("%ss", line->kind_name);
    if (!json_object_get(properties, key))
        json_object_set_new(properties, key, json_array());
    json_object_del(entry, "source");
    json_array_append_new(json_object_get(properties, key), entry);
}

void cw_features_write_netjson(const struct cw_feature_map *map, FILE *stream)
{
    json_t *nodes = json_array(), *links = json_array(), *by_id = json_object();
    for (size_t i = 0; i < map->features.count; i++) {
        const struct cw_feature *feature = &map->features.items[i];
        json_t *source = json_object_get(by_id, cw_json_string(feature->properties, "source"));
        if (feature->kind == CW_FEATURE_NODE) {
            json_t *node = netjson_node(map, feature);
            json_object_set(by_id, cw_json_string(node, "id"), node);
            json_array_append_new(nodes, node);
        } else if (feature->kind == CW_FEATURE_LINK) {
            json_array_append_new(links, netjson_link(feature->properties));
        } else if (source) {
            attach(source, feature);
        }
    }
    json_auto_t *graph = json_pack("{ss ss ss ss sO so so}", "type", "NetworkGraph", "protocol",
                                   "cellweave", "version", PACKAGE_VERSION, "metric", "ETX",
                                   "cellweave", map->summary, "nodes", nodes, "links", links);
    cw_json_print(graph, stream);
    json_decref(by_id);
}

static void write_cell(const json_t *value, FILE *stream)
{
    struct cw_writer writer = cw_json_writer(stream, CW_JSON_LINE);
    if (json_is_string(value))
        cw_output_csv_text(json_string_value(value), true, stream);
    else if (value && !json_is_null(value))
        cw_json_write(value, &writer);
}

static void write_row(json_t *columns, const json_t *row, FILE *stream)
{
    const char *gap = "";
    for (void *at = json_object_iter(columns); at; at = json_object_iter_next(columns, at)) {
        fputs(gap, stream);
        write_cell(json_object_get(row, json_object_iter_key(at)), stream);
        gap = ",";
    }
    fputc('\n', stream);
}

/* A track gives a row for each of its points. */
static void add_rows(const struct cw_feature_map *map, const struct cw_feature *feature,
                     json_t *rows)
{
    bool is_placed = is_point(feature) || feature->is_track;
    for (size_t i = 0; i < (is_placed ? feature->points.count : 1); i++) {
        json_t *row = describe(feature);
        struct cw_point at = feature->points.items[i];
        if (is_placed)
            json_object_update_new(row, json_pack("{sf sf}", "x_m", at.x_m, "y_m", at.y_m));
        if (is_placed && map->projection.exists) {
            struct cw_degrees degrees = degrees_of(map, at);
            json_object_update_new(
                row, json_pack("{sf sf}", "lat", degrees.latitude, "lon", degrees.longitude));
        }
        json_array_append_new(rows, row);
    }
}

void cw_features_write_csv(const struct cw_feature_map *map, FILE *stream)
{
    json_auto_t *rows = json_array(), *header = json_pack("{sn}", "kind");
    for (size_t i = 0; i < map->features.count; i++)
        add_rows(map, &map->features.items[i], rows);
    for (size_t i = 0; i < json_array_size(rows); i++)
        json_object_update_missing(header, json_array_get(rows, i));
    for (void *at = json_object_iter(header); at; at = json_object_iter_next(header, at))
        json_object_iter_set_new(header, at, json_string(json_object_iter_key(at)));
    write_row(header, header, stream);
    for (size_t i = 0; i < json_array_size(rows); i++)
        write_row(header, json_array_get(rows, i), stream);
}
