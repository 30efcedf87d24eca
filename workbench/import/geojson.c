/* Sites or users as the points of GeoJSON (RFC 7946). */
#include "workbench/import/reader.h"

#define ID_NAMES "id site_id node_id user_id ref name"

static bool read_point(struct cw_inventory *inventory, const struct cw_place *pair, const char *id,
                       struct cw_error *error)
{
    struct cw_inventory_site site = {0};
    if (cw_place_is_given(pair) && (pair->value->kind != CW_VALUE_LIST || pair->value->count == 1))
        return cw_place_expect(pair, error, "[longitude, latitude]");
    if (cw_place_is_given(pair) && pair->value->count > 0) {
        struct cw_place east = cw_place_item(pair, 0), north = cw_place_item(pair, 1);
        struct cw_point at;
        if (!cw_import_number(&east, &at.x_m, error) || !cw_import_number(&north, &at.y_m, error))
            return false;
        if (at.x_m < -180 || at.x_m > 360 || fabs(at.y_m) > 90)
            return cw_place_fail(pair, error,
                                 "[%.9g, %.9g] is not a longitude and then a latitude; save the "
                                 "file in WGS 84 (EPSG:4326)",
                                 at.x_m, at.y_m);
        if (cw_point_is_valid(at))
            site = (struct cw_inventory_site){.at = at, .is_placed = true};
    }
    return cw_inventory_add_site(inventory, id, site, error) || cw_import_locate_error(pair, error);
}

static bool read_geometry(struct cw_inventory *inventory, const struct cw_place *geometry,
                          const char *id, struct cw_error *error)
{
    struct cw_place coordinates = cw_import_member(geometry, "coordinates");
    if (!cw_place_is_given(geometry) || cw_import_member_is(geometry, "type", "Point"))
        return read_point(inventory, &coordinates, id, error);
    if (!cw_import_member_is(geometry, "type", "MultiPoint"))
        return cw_inventory_add_site(inventory, id,
                                     (struct cw_inventory_site){.fate = CW_NOT_A_POINT}, error) ||
               cw_import_locate_error(geometry, error);
    if (coordinates.value->kind != CW_VALUE_LIST)
        return cw_place_expect(&coordinates, error, "a list of [longitude, latitude]");
    bool sound = true;
    for (size_t i = 0; sound && i < coordinates.value->count; i++) {
        struct cw_place pair = cw_place_item(&coordinates, i);
        sound = read_point(inventory, &pair, id, error);
    }
    return sound;
}

static bool read_feature(struct cw_inventory *inventory, const struct cw_place *feature,
                         struct cw_error *error)
{
    if (feature->value->kind != CW_VALUE_MAP)
        return cw_place_expect(feature, error, "a Feature with a geometry");
    struct cw_place properties = cw_import_member(feature, "properties");
    struct cw_place kind = cw_import_member(&properties, "kind"),
                    id = cw_import_member(&properties, "id");
    struct cw_place geometry = cw_import_member(feature, "geometry");
    struct cw_place bare = cw_import_member(feature, "coordinates");
    if (!cw_place_is_given(&id))
        id = cw_import_property(feature, ID_NAMES, &properties);
    return cw_inventory_is_other_kind(inventory, cw_place_text(&kind)) ||
           read_geometry(inventory, cw_place_is_given(&bare) ? feature : &geometry,
                         cw_place_text(&id), error);
}

bool cw_inventory_read_geojson(struct cw_inventory *inventory, const struct cw_place *root,
                               struct cw_error *error)
{
    struct cw_place features = cw_import_member(root, "features");
    inventory->format = "geojson";
    inventory->in_degrees = true;
    if (!cw_place_is_given(&features) && !cw_import_member_is(root, "type", "FeatureCollection"))
        return read_feature(inventory, root, error);
    if (features.value->kind != CW_VALUE_LIST)
        return cw_place_expect(&features, error, "a list of features");
    bool sound = true;
    for (size_t i = 0; sound && i < features.value->count; i++) {
        struct cw_place feature = cw_place_item(&features, i);
        sound = read_feature(inventory, &feature, error);
    }
    return sound;
}
