/* The section `sensors`, which `solve sensors` reads. */
#include "common/random.h"
#include "emulator/scenario/loader.h"
#include "solvers/sensors/sensors.h"
#include "workbench/loader/load.h"

/* The chapter's layouts: sensors on part of a ring around the origin. */
struct arc {
    uint32_t count, layout;
    double radius_m, depth_m, angle_deg;
};

enum {
    EVEN,
    RANDOM
};

static const char *const layouts[] = {[EVEN] = "even", [RANDOM] = "random", NULL};

static const struct cw_field arc_keys[] = {
    {CW_KEY(struct arc, count, integer), .least = 1, .most = CW_SENSORS_MAX_NODES},
    {CW_KEY(struct arc, radius_m, number), .most = CW_MAX_COORDINATE_M / 2},
    {CW_KEY(struct arc, depth_m, number), .most = CW_MAX_COORDINATE_M / 2, .fallback = "0"},
    {CW_KEY(struct arc, angle_deg, number), .most = 360, .fallback = "60"},
    {CW_KEY(struct arc, layout, enum), .names = layouts, .fallback = "random"},
    {0},
};

static void draw_arc(const struct arc *arc, uint64_t seed, cw_sites *nodes)
{
    struct cw_random random = cw_random_stream(seed, "sensors");
    for (uint32_t i = 0; i < arc->count; i++) {
        double along = arc->layout == EVEN ? (double)i / arc->count : cw_random_unit(&random);
        double angle = along * arc->angle_deg * M_PI / 180;
        double radius_m = arc->radius_m + arc->depth_m * cw_random_unit(&random);
        struct cw_site node = {.at = {radius_m * cos(angle), radius_m * sin(angle)}};
        snprintf(node.id, sizeof node.id, "e%u", i);
        CW_PUSH(*nodes, node);
    }
}

/* A list of sensors, or a map that describes an arc of them. */
static bool read_nodes(const struct cw_field *field, const struct cw_place *place, void *target,
                       struct cw_error *error)
{
    if (place->value->kind != CW_VALUE_MAP)
        return cw_type_list.read(field, place, target, error);
    struct arc arc = {0};
    if (!cw_schema_read(arc_keys, place, &arc, error))
        return false;
    draw_arc(&arc, ((const struct cw_loader *)place->context)->scenario->seed, target);
    return true;
}

static const struct cw_type cw_type_sensor_nodes = {read_nodes, cw_list_write, NULL,
                                                    cw_list_release};

#define KEY(member, kind) CW_KEY(struct cw_sensors, member, kind)
#define POWER(member, value)                                                                       \
    KEY(member, number), .least = 1e-30, .most = CW_MAX_POWER_W, .fallback = (value)

static const struct cw_field node_item = {CW_ITEM(struct cw_site, map), .fields = cw_keys_user};
static const struct cw_field point_item = {CW_ITEM(struct cw_point, map), .fields = cw_keys_point};

/* The defaults are the chapter's, except for the noise, which is fitted to its table 2.2. */
static const struct cw_field sensors_keys[] = {
    {KEY(base, map), .fields = cw_keys_point, .optional = true},
    {KEY(nodes, sensor_nodes), .item = &node_item, .has_ids = true, .least = 1,
     .most = CW_SENSORS_MAX_NODES,
     .wanted = "a list of {id, x_m, y_m}, or an arc such as {count: 20, radius_m: 50}"},
    {KEY(relays, integer), .least = 1, .most = CW_SENSORS_MAX_RELAYS, .optional = true},
    {KEY(fixed_relays, list), .item = &point_item, .most = CW_SENSORS_MAX_RELAYS, .optional = true},
    {KEY(energy_j, number), .least = 1e-15, .most = 1e9, .fallback = "2e-5"},
    {POWER(electronics_w, "0.0253")},
    {POWER(max_relay_power_w, "1")},
    {POWER(sensor_power_w, "0.01")},
    {POWER(noise_w, "6.4e-11")},
    {KEY(frequency_hz, number), .least = 1e3, .most = 1e12, .fallback = "2.4e9"},
    {KEY(antenna_gain, number), .least = 1e-9, .most = 1e9, .fallback = "1"},
    {KEY(path_loss_exponent, number), .least = 1, .most = 10, .fallback = "2"},
    {KEY(bit_rate_bps, number), .least = 1, .most = 1e12, .fallback = "11e6"},
    {KEY(packet_bits, integer), .least = 1, .most = 1e6, .fallback = "80"},
    {KEY(max_rounds, integer), .least = 1, .most = 10000, .fallback = "100"},
    {KEY(patience, integer), .least = 1, .most = 10000, .fallback = "10"},
    {KEY(restarts, integer), .most = 1e6, .fallback = "40"},
    {0},
};

static bool settle_relays(const struct cw_place *section, struct cw_sensors *sensors,
                          struct cw_error *error)
{
    struct cw_place relays = cw_place_key(section, "relays");
    uint32_t fixed = (uint32_t)sensors->fixed_relays.count;
    if (sensors->relays == 0)
        sensors->relays = fixed;
    if (sensors->relays == 0)
        return cw_place_fail(&relays, error,
                             "is missing; say how many to place, or list fixed_relays");
    if (fixed > 0 && sensors->relays != fixed)
        return cw_place_fail(&relays, error, "is %u, but fixed_relays lists %u; leave one out",
                             sensors->relays, fixed);
    return sensors->nodes.count * sensors->relays <= CW_SENSORS_MAX_PAIRS ||
           cw_place_fail(section, error, "has %zu nodes x %u relays; the limit is %d pairs",
                         sensors->nodes.count, sensors->relays, CW_SENSORS_MAX_PAIRS);
}

static bool check_sensors(const struct cw_place *place, void *target, struct cw_error *error)
{
    if (!settle_relays(place, target, error))
        return false;
    struct cw_place energy = cw_place_key(place, "energy_j");
    double packets = cw_sensors_capacity(target, 0);
    return packets <= CW_SENSORS_MAX_PACKETS ||
           cw_place_fail(
               &energy, error,
               "lasts a relay up to %.3g packets, and the limit is %g; lower it, or raise "
               "electronics_w",
               packets, CW_SENSORS_MAX_PACKETS);
}

const struct cw_field cw_section_sensors = {"sensors", CW_ITEM(struct cw_sensors, map),
                                            .fields = sensors_keys, .check = check_sensors};
