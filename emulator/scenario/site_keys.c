/* Nodes and sites as a scenario has them: a daemon's keys, with a height and an antenna, and with a
 * position that measured gains can do without. */
#include "emulator/scenario/loader.h"

#define COORDINATE(member)                                                                         \
    CW_KEY(struct cw_point, member, number), .least = -CW_MAX_COORDINATE_M,                        \
                                             .most = CW_MAX_COORDINATE_M, .initial = &left_out,    \
                                             .optional = true

static const double left_out = NAN;

static const struct cw_field position_keys[] = {{COORDINATE(x_m)}, {COORDINATE(y_m)}, {0}};

const struct cw_field cw_keys_antenna[] = {
    {CW_KEY(struct cw_antenna, gain_dbi, number), .least = -40, .most = 50, .fallback = "0"},
    {CW_KEY(struct cw_antenna, azimuth_deg, number), .least = -360, .most = 360, .fallback = "0"},
    {CW_KEY(struct cw_antenna, beamwidth_deg, positive), .least = 1, .most = 360, .optional = true},
    {0},
};

static const struct cw_field mount_keys[] = {
    {CW_KEY(struct cw_mount, height_m, positive), CW_HEIGHT_RANGE, .optional = true},
    {CW_KEY(struct cw_mount, antenna, map), .fields = cw_keys_antenna, .optional = true},
    {0},
};

static const struct cw_field node_keys[] = {
    {CW_KEY(struct cw_node, id, id)},
    {CW_INCLUDE(position_keys, offsetof(struct cw_node, at))},
    {CW_INCLUDE(cw_keys_of_node, 0)},
    {CW_INCLUDE(mount_keys, offsetof(struct cw_node, mount))},
    {0},
};

static const struct cw_field site_keys[] = {
    {CW_KEY(struct cw_site, id, id)},
    {CW_INCLUDE(position_keys, offsetof(struct cw_site, at))},
    {CW_INCLUDE(mount_keys, offsetof(struct cw_site, mount))},
    {0},
};

const struct cw_field cw_keys_new_user[] = {
    {CW_INCLUDE(site_keys, 0)},
    {CW_INCLUDE(cw_keys_demand, offsetof(struct cw_site, demand_bps))},
    {0}};
const struct cw_field cw_keys_new_primary_user[] = {
    {CW_INCLUDE(site_keys, 0)}, {CW_INCLUDE(cw_keys_of_primary_user, 0)}, {0}};
const struct cw_field cw_keys_new_primary_station[] = {
    {CW_INCLUDE(site_keys, 0)}, {CW_INCLUDE(cw_keys_of_primary_station, 0)}, {0}};

/* A move keeps the height and the antenna, and has nothing that a station measures. */
static const struct cw_field moved_keys[] = {
    {CW_KEY(struct cw_site, id, id)},
    {CW_INCLUDE(cw_keys_point, offsetof(struct cw_site, at))},
    {0}};
const struct cw_field cw_keys_moved_user[] = {
    {CW_INCLUDE(moved_keys, 0)},
    {CW_INCLUDE(cw_keys_demand, offsetof(struct cw_site, demand_bps))},
    {0}};
const struct cw_field cw_keys_moved_primary_user[] = {
    {CW_INCLUDE(moved_keys, 0)}, {CW_INCLUDE(cw_keys_of_primary_user, 0)}, {0}};

const struct cw_field cw_node_item = {CW_ITEM(struct cw_node, map), .fields = node_keys};

const struct cw_field cw_site_items[CW_SITE_KINDS] = {
    [CW_USERS] = {CW_ITEM(struct cw_site, map), .fields = cw_keys_new_user},
    [CW_PRIMARY_USERS] = {CW_ITEM(struct cw_site, map), .fields = cw_keys_new_primary_user},
    [CW_PRIMARY_STATIONS] = {CW_ITEM(struct cw_site, map), .fields = cw_keys_new_primary_station},
};

bool cw_loader_check_position(const struct cw_place *entry, struct cw_point at,
                              struct cw_error *error)
{
    const struct cw_scenario *scenario = ((const struct cw_loader *)entry->context)->scenario;
    if (cw_point_is_valid(at) ||
        (isnan(at.x_m) && isnan(at.y_m) && scenario->propagation.model == CW_PROPAGATION_MEASURED))
        return true;
    const struct cw_field *required = &cw_keys_point[isnan(at.x_m) ? 0 : 1];
    struct cw_place place = cw_place_key(entry, required->key);
    return cw_field_read(required, &place, &at, error);
}
