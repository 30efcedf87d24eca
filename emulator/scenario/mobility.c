/* The `mobility` section, whose keys depend on its model. */
#include "common/box.h"
#include "emulator/scenario/loader.h"

#define MIN_SIDE_M 1.0
#define DEFAULT_BLOCKS 10 /* along the area's longer side */

/* A range is one number, or a list of the least and the most. */
static bool read_range(const struct cw_field *field, const struct cw_place *place, void *target,
                       struct cw_error *error)
{
    struct cw_range *range = target;
    bool is_list = place->value->kind == CW_VALUE_LIST;
    if (is_list && place->value->count != 2)
        return cw_place_expect(place, error, "a number, or a range such as [1, 5]");
    struct cw_place low = is_list ? cw_place_item(place, 0) : *place;
    struct cw_place high = is_list ? cw_place_item(place, 1) : *place;
    return cw_type_number.read(field, &low, &range->low, error) &&
           cw_type_number.read(field, &high, &range->high, error) &&
           (range->low <= range->high ||
            cw_place_fail(place, error, "must start with the lower number, as [%g, %g]",
                          range->high, range->low));
}

static void write_range(const struct cw_field *field, const void *source, struct cw_writer *writer)
{
    const struct cw_range *range = source;
    (void)field;
    cw_writer_open(writer, '[');
    cw_writer_number(writer, range->low);
    cw_writer_number(writer, range->high);
    cw_writer_close(writer, ']');
}

static const struct cw_type cw_type_range = {.read = read_range, .write = write_range};

#define KEY(member, kind) CW_KEY(struct cw_mobility, member, kind)
#define COORDINATE(name, member)                                                                   \
    CW_KEY_AT(name, struct cw_mobility, member, number), .least = -CW_MAX_COORDINATE_M,            \
                                                         .most = CW_MAX_COORDINATE_M
#define WORKED_OUT .initial = &not_given, .optional = true

static const double not_given = NAN;
static const struct cw_range walk_to_drive_mps = {1, 15};
static const char *const date_orders[] = {"auto", "day-first", "month-first", NULL};

static const struct cw_field common_keys[] = {
    {KEY(model, enum), .names = cw_mobility_model_names},
    {KEY(fix_every_s, number), .least = 0.01, .most = CW_TRACE_MAX_GAP_S, .fallback = "1"},
    {CW_INCLUDE(cw_keys_demand, offsetof(struct cw_mobility, demand_bps))},
    {0},
};

static const struct cw_field waypoint_keys[] = {
    {CW_INCLUDE(common_keys, 0)},
    {KEY(count, integer), .least = 1, .most = CW_MAX_MOVERS},
    {KEY(speed_mps, range), .least = 0.01, .most = 1000, .initial = &walk_to_drive_mps,
     .optional = true},
    {KEY(pause_s, range), .most = CW_MAX_TIME_S, .fallback = "0"},
    {COORDINATE("x_m", corner.x_m), WORKED_OUT},
    {COORDINATE("y_m", corner.y_m), WORKED_OUT},
    {KEY(width_m, number), .most = 2 * CW_MAX_COORDINATE_M, WORKED_OUT},
    {KEY(height_m, number), .most = 2 * CW_MAX_COORDINATE_M, WORKED_OUT},
    {0},
};

static const struct cw_field commute_keys[] = {
    {CW_INCLUDE(waypoint_keys, 0)},
    {KEY(block_m, number), .least = MIN_SIDE_M, .most = CW_MAX_COORDINATE_M, WORKED_OUT},
    {KEY(routes, integer), .least = 1, .most = 16, .fallback = "3"},
    {KEY(detour, number), .most = 1, .fallback = "0.1"},
    {0},
};

static const struct cw_field origin_keys[] = {
    {CW_KEY_AT("lat", struct cw_projection, origin.latitude, number), .least = -90, .most = 90},
    {CW_KEY_AT("lon", struct cw_projection, origin.longitude, number), .least = -180, .most = 180},
    {0},
};

static const struct cw_field trace_keys[] = {
    {CW_INCLUDE(common_keys, 0)},
    {KEY(file, text), .wanted = "the path of a CSV, GPX or ns-2 movement file"},
    {CW_KEY_AT("origin", struct cw_mobility, projection, map), .fields = origin_keys,
     .optional = true},
    {COORDINATE("offset_x_m", offset.x_m), .fallback = "0"},
    {COORDINATE("offset_y_m", offset.y_m), .fallback = "0"},
    {KEY(date_order, enum), .names = date_orders, .fallback = "auto"},
    {0},
};

static const struct cw_field *const keys_of_model[] = {
    [CW_MOBILITY_RANDOM_WAYPOINT] = waypoint_keys,
    [CW_MOBILITY_COMMUTE] = commute_keys,
    [CW_MOBILITY_TRACE] = trace_keys,
};

/* The defaults are those of a generator, over the nodes themselves and not their reach. */
static bool settle_area(const struct cw_place *place, struct cw_box nodes,
                        struct cw_mobility *mobility, struct cw_error *error)
{
    bool has_width = !isnan(mobility->width_m);
    struct cw_point *corner = &mobility->corner;
    corner->x_m = cw_given_or(corner->x_m, has_width ? 0 : nodes.low.x_m);
    corner->y_m = cw_given_or(corner->y_m, has_width ? 0 : nodes.low.y_m);
    mobility->height_m = cw_given_or(
        mobility->height_m, has_width ? mobility->width_m : nodes.high.y_m - nodes.low.y_m);
    mobility->width_m = cw_given_or(mobility->width_m, nodes.high.x_m - nodes.low.x_m);
    double side_m = fmax(mobility->width_m, mobility->height_m);
    mobility->block_m = cw_given_or(mobility->block_m, fmax(MIN_SIDE_M, side_m / DEFAULT_BLOCKS));
    if (side_m < MIN_SIDE_M)
        return cw_place_fail(place, error, "%s no room to move; give a width_m of at least %g",
                             has_width ? "the area has" : "the nodes span", MIN_SIDE_M);
    return cw_point_is_valid((struct cw_point){corner->x_m + mobility->width_m,
                                               corner->y_m + mobility->height_m}) ||
           cw_place_fail(place, error, "reaches beyond %g m from the origin; shrink its area",
                         CW_MAX_COORDINATE_M);
}

static bool settle_trace(const struct cw_place *place, struct cw_box nodes,
                         struct cw_mobility *mobility, struct cw_error *error)
{
    struct cw_place file = cw_place_key(place, "file"), origin = cw_place_key(place, "origin");
    mobility->projection.exists = cw_place_is_given(&origin);
    if (!cw_loader_find_file(&file, mobility->file, mobility->file, sizeof mobility->file, error))
        return false;
    if (!cw_mobility_load_trace(mobility, cw_box_centre(nodes), error)) {
        cw_error_prefix(error, "mobility.file");
        cw_document_blame(place->document, file.origin, error);
        return false;
    }
    return !mobility->projection.exists || mobility->trace.projection.exists ||
           cw_place_fail(&origin, error,
                         "is for a trace in degrees; move one in metres with offset_x_m and "
                         "offset_y_m");
}

static bool settle_duration(const struct cw_place *place, struct cw_scenario *scenario,
                            struct cw_error *error)
{
    if (!isnan(scenario->duration_s))
        return true;
    if (scenario->mobility.model != CW_MOBILITY_TRACE)
        return cw_place_fail(place, error,
                             "these users never stop, so give the scenario a duration_s");
    scenario->duration_s = cw_mobility_trace_length_s(&scenario->mobility);
    return scenario->duration_s <= CW_MAX_TIME_S ||
           cw_place_fail(place, error,
                         "the trace lasts %g s, and a run at most %g s; check its times, or give "
                         "the scenario a duration_s",
                         scenario->duration_s, (double)CW_MAX_TIME_S);
}

static bool read_mobility(const struct cw_field *field, const struct cw_place *place, void *target,
                          struct cw_error *error)
{
    struct cw_scenario *scenario = ((struct cw_loader *)place->context)->scenario;
    struct cw_mobility *mobility = target;
    (void)field;
    if (place->value->kind != CW_VALUE_MAP)
        return cw_place_expect(place, error, "a map such as {model: random-waypoint, count: 20}");
    if (scenario->nodes.count == 0)
        return cw_place_fail(place, error,
                             "moving users need nodes to serve them; add a list of nodes, or "
                             "leave this section out");
    if (scenario->propagation.model == CW_PROPAGATION_MEASURED)
        return cw_place_fail(place, error,
                             "moving users need gains that follow from positions; choose a "
                             "propagation.model other than measured");
    struct cw_place model = cw_place_key(place, "model");
    if (!cw_field_read(&common_keys[0], &model, mobility, error) ||
        !cw_schema_read(keys_of_model[mobility->model], place, mobility, error))
        return false;
    struct cw_box nodes = cw_box_empty();
    for (size_t i = 0; i < scenario->nodes.count; i++)
        cw_box_cover(&nodes, scenario->nodes.items[i].at);
    return (mobility->model == CW_MOBILITY_TRACE ? settle_trace(place, nodes, mobility, error)
                                                 : settle_area(place, nodes, mobility, error)) &&
           settle_duration(place, scenario, error);
}

static void write_mobility(const struct cw_field *field, const void *source,
                           struct cw_writer *writer)
{
    const struct cw_mobility *mobility = source;
    (void)field;
    cw_schema_write(keys_of_model[mobility->model], mobility, writer);
}

static bool is_absent(const struct cw_field *field, const void *source)
{
    (void)field;
    return ((const struct cw_mobility *)source)->count == 0;
}

static void release_mobility(const struct cw_field *field, void *target)
{
    (void)field;
    cw_trace_free(&((struct cw_mobility *)target)->trace);
}

const struct cw_type cw_type_mobility = {read_mobility, write_mobility, is_absent,
                                         release_mobility};
