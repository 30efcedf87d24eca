#include "node/config/spectrum.h"

#include <string.h>

#include "node/config/keys.h"

static const struct cw_field rate_keys[] = {
    {CW_KEY(struct cw_rate_step, sinr_db, number), .least = -30, .most = 100},
    {CW_KEY(struct cw_rate_step, bps, number), .above_least = true, .most = 1e13},
    {0},
};

static const struct cw_field rate_item = {CW_ITEM(struct cw_rate_step, map), .fields = rate_keys};

/* A spectrum is copied by value, so it holds its table and does not point to a list. */
static bool read_rates(const struct cw_field *field, const struct cw_place *place, void *target,
                       struct cw_error *error)
{
    struct cw_rate_table *table = target;
    if (!cw_list_check(field, place, error))
        return false;
    for (table->count = 0; table->count < place->value->count; table->count++) {
        struct cw_place entry = cw_place_item(place, table->count);
        if (!cw_field_read(field->item, &entry, &table->steps[table->count], error))
            return false;
    }
    return true;
}

static void write_rates(const struct cw_field *field, const void *source, struct cw_writer *writer)
{
    const struct cw_rate_table *table = source;
    cw_writer_open(writer, '[');
    for (size_t i = 0; i < table->count; i++)
        cw_schema_write(field->item->fields, &table->steps[i], writer);
    cw_writer_close(writer, ']');
}

static const struct cw_type cw_type_rates = {.read = read_rates, .write = write_rates};

static bool is_wifi(const void *owner)
{
    return ((const struct cw_spectrum *)owner)->air == CW_AIR_WIFI;
}

static bool has_exponent(const void *owner)
{
    return ((const struct cw_spectrum *)owner)->path_loss_exponent > 0;
}

static bool has_threshold(const void *owner)
{
    return isfinite(((const struct cw_spectrum *)owner)->interference_threshold_w);
}

static bool has_step(const void *owner)
{
    return ((const struct cw_spectrum *)owner)->power_step_db > 0;
}

static bool has_rates(const void *owner)
{
    return ((const struct cw_spectrum *)owner)->rates.count > 0;
}

#define KEY(member, kind) CW_KEY(struct cw_spectrum, member, kind)
#define ONLY_IF(test) .optional = true, .applies = (test)

const struct cw_field cw_keys_spectrum[] = {
    {KEY(air, enum), .names = cw_air_names, .optional = true, .fallback_2 = "scheduled"},
    {KEY(channels, integer), .least = 1, .most = CW_MAX_CHANNELS},
    {KEY(channel_width_hz, number), .above_least = true, .most = 1e12},
    {KEY(power_levels, integer), .least = 1, .most = CW_MAX_POWER_LEVELS},
    {KEY(power_step_db, number), .most = 30, ONLY_IF(has_step)},
    {KEY(max_power_w, number), CW_POWER_RANGE},
    {KEY(noise_w, number), CW_POWER_RANGE},
    {KEY(path_loss_exponent, number), .least = 1, .most = 10, ONLY_IF(has_exponent)},
    {KEY(receive_threshold_w, number), CW_POWER_RANGE},
    {KEY(interference_threshold_w, number), CW_POWER_RANGE, ONLY_IF(has_threshold)},
    {KEY(interference_margin_db, number), .most = 60, .fallback = "0"},
    {KEY(carrier_sense_w, number), CW_POWER_RANGE, ONLY_IF(is_wifi)},
    {KEY(steering, boolean), .fallback = "false", .applies = is_wifi},
    {KEY(rates, rates), .item = &rate_item, .most = CW_MAX_RATES, ONLY_IF(has_rates)},
    {0},
};

/* Reading a key that is left out as if it were needed gives the usual error. */
static bool require(const struct cw_place *map, const char *key, struct cw_spectrum *spectrum,
                    struct cw_error *error)
{
    const struct cw_field *row = cw_keys_spectrum;
    while (strcmp(row->key, key) != 0)
        row++;
    struct cw_field needed = *row;
    struct cw_place place = cw_place_key(map, key);
    needed.optional = false;
    return cw_field_read(&needed, &place, spectrum, error);
}

static bool refuse(const struct cw_place *map, const char *key, struct cw_error *error)
{
    struct cw_place place = cw_place_key(map, key);
    return cw_place_fail(&place, error,
                         "applies only to shared air; leave it out, or set spectrum.air to "
                         "scheduled or wifi");
}

bool cw_keys_finish_spectrum(const struct cw_place *place, void *target, struct cw_error *error)
{
    struct cw_spectrum *spectrum = target;
    const struct cw_place *root = place->parent;
    struct cw_place primaries = cw_place_key(root, "primary_users");
    if (spectrum->air != CW_AIR_WIFI) {
        spectrum->carrier_sense_w = 0;
        spectrum->steering = false;
    } else if (spectrum->carrier_sense_w == 0) {
        spectrum->carrier_sense_w = spectrum->receive_threshold_w;
    }
    if (spectrum->interference_threshold_w == 0)
        spectrum->interference_threshold_w = INFINITY;
    if (spectrum->air != CW_AIR_EXCLUSIVE)
        return primaries.value->count == 0 ||
               require(place, "interference_threshold_w", spectrum, error);
    if (has_step(spectrum) || has_rates(spectrum))
        return refuse(place, has_step(spectrum) ? "power_step_db" : "rates", error);
    return (cw_place_has(root, "propagation") ||
            require(place, "path_loss_exponent", spectrum, error)) &&
           require(place, "interference_threshold_w", spectrum, error);
}
