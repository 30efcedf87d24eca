#include "emulator/scenario/generator.h"

#include <string.h>

#define ANY_CHANNEL CW_NONE
#define KEY(member, kind) CW_KEY(struct cw_generator, member, kind)
#define LENGTH(member) KEY(member, number), .most = CW_MAX_COORDINATE_M
#define CORNER(name, member)                                                                       \
    CW_KEY_AT(name, struct cw_generator, member, number), .least = -CW_MAX_COORDINATE_M,           \
                                                          .most = CW_MAX_COORDINATE_M

enum layout {
    GRID,
    UNIFORM,
    HOT_SPOTS,
    AROUND,
    LAYOUTS
};

static const char *const layout_names[LAYOUTS + 1] = {
    [GRID] = "grid", [UNIFORM] = "uniform", [HOT_SPOTS] = "hot_spots", [AROUND] = "around"};

static const struct cw_field common_keys[] = {
    {CW_KEY_AT("generate", struct cw_generator, layout, enum), .names = layout_names},
    {KEY(count, integer), .most = CW_MAX_USERS, .optional = true},
    {KEY(prefix, text), .accepts = cw_id_is_valid, .optional = true},
    {CW_KEY_AT("antenna_height_m", struct cw_generator, mount.height_m, positive), CW_HEIGHT_RANGE,
     .optional = true},
    {CW_KEY_AT("antenna", struct cw_generator, mount.antenna, map), .fields = cw_keys_antenna,
     .optional = true},
    {0},
};

static const struct cw_field area_keys[] = {
    {CORNER("x_m", corner.x_m), .optional = true},
    {CORNER("y_m", corner.y_m), .optional = true},
    {LENGTH(width_m), .optional = true},
    {LENGTH(height_m), .optional = true},
    {0},
};

static const struct cw_field grid_keys[] = {
    {KEY(columns, integer), .least = 1, .most = CW_MAX_USERS, .optional = true},
    {LENGTH(spacing_m), .optional = true},
    {LENGTH(jitter_m), .fallback = "0"},
    {CW_INCLUDE(area_keys, 0)},
    {0},
};

static const struct cw_field hot_spot_keys[] = {
    {KEY(spots, integer), .least = 1, .most = CW_MAX_USERS},
    {LENGTH(radius_m)},
    {CW_INCLUDE(area_keys, 0)},
    {0},
};

static const struct cw_field around_keys[] = {
    {LENGTH(radius_m)},
    {0},
};

static const struct cw_field node_keys[] = {
    {CW_INCLUDE(cw_keys_roles, offsetof(struct cw_generator, roles))},
    {CW_KEY_AT("max_power_w", struct cw_generator, power_w, positive), CW_POWER_RANGE,
     .optional = true},
    {0},
};

static const struct cw_field site_keys[] = {
    {KEY(per_node, number), .most = CW_MAX_USERS, .optional = true},
    {0},
};

static const struct cw_field user_keys[] = {
    {CW_INCLUDE(site_keys, 0)},
    {CW_INCLUDE(cw_keys_demand, offsetof(struct cw_generator, demand_bps))},
    {0},
};

static const struct cw_field primary_user_keys[] = {
    {CW_INCLUDE(site_keys, 0)},
    {KEY(channel, integer), .most = CW_MAX_CHANNELS - 1, .word = {"auto", ANY_CHANNEL},
     .fallback = "auto"},
    {0},
};

static const struct cw_field primary_station_keys[] = {
    {CW_INCLUDE(primary_user_keys, 0)},
    {KEY(power_w, number), .most = CW_MAX_POWER_W},
    {0},
};

static const struct {
    const char *prefix;
    const struct cw_field *keys;
} kinds[] = {
    [CW_USERS] = {"u", user_keys},
    [CW_PRIMARY_USERS] = {"pu", primary_user_keys},
    [CW_PRIMARY_STATIONS] = {"pb", primary_station_keys},
    [CW_GENERATE_NODES] = {"b", node_keys},
};

static struct cw_point anywhere(const struct cw_generator *generator, struct cw_random *random)
{
    struct cw_point at = generator->corner;
    at.x_m += generator->width_m * cw_random_unit(random);
    at.y_m += generator->height_m * cw_random_unit(random);
    return at;
}

/* Evenly over a disc. */
static struct cw_point near(struct cw_generator *generator, struct cw_point centre)
{
    for (;;) {
        double across = cw_random_between(&generator->places, -1, 1);
        double up = cw_random_between(&generator->places, -1, 1);
        if (across * across + up * up <= 1)
            return (struct cw_point){centre.x_m + across * generator->radius_m,
                                     centre.y_m + up * generator->radius_m};
    }
}

static void draw_grid(struct cw_generator *generator, uint32_t number, struct cw_site *site)
{
    uint32_t column = number % generator->columns, row = number / generator->columns;
    site->at = generator->corner;
    site->at.x_m += (column + 0.5) * generator->width_m / generator->columns +
                    generator->jitter_m * cw_random_between(&generator->places, -1, 1);
    site->at.y_m += (row + 0.5) * generator->height_m / generator->rows +
                    generator->jitter_m * cw_random_between(&generator->places, -1, 1);
}

static void draw_uniform(struct cw_generator *generator, uint32_t number, struct cw_site *site)
{
    (void)number;
    site->at = anywhere(generator, &generator->places);
}

static void draw_hot_spot(struct cw_generator *generator, uint32_t number, struct cw_site *site)
{
    struct cw_random spot = {cw_mix(generator->spot_seed + number % generator->spots)};
    site->at = near(generator, anywhere(generator, &spot));
}

static void draw_around(struct cw_generator *generator, uint32_t number, struct cw_site *site)
{
    const struct cw_scenario *scenario = generator->scenario;
    if (generator->kind != CW_PRIMARY_USERS) {
        site->at = near(generator, scenario->nodes.items[number % scenario->nodes.count].at);
        return;
    }
    const cw_sites *stations = &scenario->surroundings.sites[CW_PRIMARY_STATIONS];
    const struct cw_site *station = &stations->items[number % stations->count];
    site->at = near(generator, station->at);
    site->channel = station->channel;
}

static const struct {
    const struct cw_field *keys;
    void (*draw)(struct cw_generator *generator, uint32_t number, struct cw_site *site);
} layouts[LAYOUTS] = {
    [GRID] = {grid_keys, draw_grid},
    [UNIFORM] = {area_keys, draw_uniform},
    [HOT_SPOTS] = {hot_spot_keys, draw_hot_spot},
    [AROUND] = {around_keys, draw_around},
};

struct cw_site cw_generator_draw(struct cw_generator *generator, uint32_t number)
{
    struct cw_site site = {.power_w = generator->power_w,
                           .demand_bps = generator->demand_bps,
                           .mount = generator->mount};
    if (generator->channel == ANY_CHANNEL)
        site.channel =
            cw_random_below(&generator->channels, generator->scenario->spectrum.channels);
    layouts[generator->layout].draw(generator, number, &site);
    if (generator->channel != ANY_CHANNEL)
        site.channel = generator->channel;
    /* Whole centimetres are short to write out. */
    site.at = (struct cw_point){round(site.at.x_m * 100) / 100, round(site.at.y_m * 100) / 100};
    return site;
}

bool cw_generator_is_at(const struct cw_place *entry)
{
    static const char *const signs[] = {"generate", "count", "per_node"};
    for (size_t i = 0; i < CW_COUNT(signs); i++)
        if (cw_value_find_key(entry->value, signs[i]))
            return true;
    return false;
}

static bool settle_count(const struct cw_place *entry, struct cw_generator *generator,
                         struct cw_error *error)
{
    struct cw_place count = cw_place_key(entry, "count");
    if (isnan(generator->per_node))
        return cw_place_is_given(&count) || cw_place_expect(&count, error, "how many to generate");
    if (cw_place_is_given(&count))
        return cw_place_fail(&count, error, "contradicts per_node; keep one of the two");
    double total = round(generator->per_node * (double)generator->scenario->nodes.count);
    generator->count = (uint32_t)fmin(fmax(total, generator->per_node > 0), UINT32_MAX);
    return true;
}

static bool settle_grid(const struct cw_place *entry, struct cw_generator *generator,
                        struct cw_error *error)
{
    uint32_t count = CW_MAX(generator->count, 1);
    if (generator->columns == 0)
        generator->columns = (uint32_t)ceil(sqrt(count));
    generator->rows = (count - 1) / generator->columns + 1;
    if (isnan(generator->spacing_m))
        return true;
    struct cw_place spacing = cw_place_key(entry, "spacing_m");
    if (!isnan(generator->width_m) || !isnan(generator->height_m))
        return cw_place_fail(
            &spacing, error, "contradicts width_m and height_m; give it or them%s",
            isnan(generator->width_m) ? " (the height above ground is antenna_height_m)" : "");
    generator->width_m = generator->spacing_m * generator->columns;
    generator->height_m = generator->spacing_m * generator->rows;
    return true;
}

static bool settle_area(const struct cw_place *entry, struct cw_generator *generator,
                        struct cw_error *error)
{
    const struct cw_area *nodes = &((const struct cw_loader *)entry->context)->area;
    struct cw_point corner = {0, 0};
    if (isnan(generator->width_m)) {
        struct cw_place width = cw_place_key(entry, "width_m");
        if (!nodes->exists)
            return cw_place_expect(&width, error,
                                   generator->layout == GRID
                                       ? "the width of the area to fill, unless spacing_m is given"
                                       : "the width of the area to fill");
        corner = nodes->box.low;
        generator->width_m = nodes->box.high.x_m - corner.x_m;
        generator->height_m = cw_given_or(generator->height_m, nodes->box.high.y_m - corner.y_m);
    }
    generator->height_m = cw_given_or(generator->height_m, generator->width_m);
    generator->corner.x_m = cw_given_or(generator->corner.x_m, corner.x_m);
    generator->corner.y_m = cw_given_or(generator->corner.y_m, corner.y_m);
    return true;
}

static bool check_centres(const struct cw_place *entry, const struct cw_generator *generator,
                          struct cw_error *error)
{
    struct cw_place layout = cw_place_key(entry, "generate");
    if (generator->kind == CW_GENERATE_NODES)
        return cw_place_expect(&layout, error, "grid, uniform or hot_spots for nodes");
    return generator->kind != CW_PRIMARY_USERS || generator->count == 0 ||
           generator->scenario->surroundings.sites[CW_PRIMARY_STATIONS].count > 0 ||
           cw_place_fail(&layout, error, "'around' needs primary_stations to put them around");
}

static void seed_streams(struct cw_generator *generator, size_t ordinal)
{
    char name[64];
    snprintf(name, sizeof name, "generate %s %zu", kinds[generator->kind].prefix, ordinal);
    struct cw_random source = cw_random_stream(generator->scenario->seed, name);
    generator->places.state = cw_random_next(&source);
    generator->channels.state = cw_random_next(&source);
    generator->spot_seed = cw_random_next(&source);
}

bool cw_generator_read(const struct cw_place *entry, enum cw_site_kind kind, size_t ordinal,
                       struct cw_generator *generator, struct cw_error *error)
{
    const struct cw_scenario *scenario = ((const struct cw_loader *)entry->context)->scenario;
    *generator = (struct cw_generator){.per_node = NAN,
                                       .corner = {NAN, NAN},
                                       .width_m = NAN,
                                       .height_m = NAN,
                                       .spacing_m = NAN,
                                       .kind = kind,
                                       .scenario = scenario};
    snprintf(generator->prefix, sizeof generator->prefix, "%s", kinds[kind].prefix);
    seed_streams(generator, ordinal);
    struct cw_place layout = cw_place_key(entry, common_keys->key);
    if (!cw_field_read(common_keys, &layout, generator, error))
        return false;
    const struct cw_field keys[] = {{CW_INCLUDE(common_keys, 0)},
                                    {CW_INCLUDE(kinds[kind].keys, 0)},
                                    {CW_INCLUDE(layouts[generator->layout].keys, 0)},
                                    {0}};
    if (!cw_schema_read(keys, entry, generator, error) || !settle_count(entry, generator, error))
        return false;
    if (generator->channel != ANY_CHANNEL &&
        !cw_keys_check_channel(entry, generator->channel, &scenario->spectrum, error))
        return false;
    if (generator->layout == AROUND)
        return check_centres(entry, generator, error);
    return (generator->layout != GRID || settle_grid(entry, generator, error)) &&
           settle_area(entry, generator, error);
}
