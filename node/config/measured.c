#include "node/config/measured.h"

#include "radio/spectrum.h"

static const char *const model_names[] = {
    [CW_PROPAGATION_POWER_LAW] = "power-law", [CW_PROPAGATION_MEASURED] = "measured", NULL};

static const struct cw_field model_keys[] = {
    {CW_KEY(struct cw_propagation, model, enum), .names = model_names, .fallback = "power-law"},
    {0},
};

static bool read_model(const struct cw_field *field, const struct cw_place *place, void *target,
                       struct cw_error *error)
{
    struct cw_spectrum *spectrum = target;
    struct cw_propagation given = {0};
    if (!cw_schema_read(field->fields, place, &given, error))
        return false;
    if (spectrum->channels == 0)
        return true;
    if (given.model == CW_PROPAGATION_MEASURED)
        spectrum->propagation = &cw_measured_propagation;
    return spectrum->propagation || spectrum->air != CW_AIR_EXCLUSIVE ||
           spectrum->path_loss_exponent > 0 ||
           cw_place_fail(place, error, "the power law needs spectrum.path_loss_exponent");
}

/* An agent has no model but the power law, so under any other it measures. */
static void write_model(const struct cw_field *field, const void *source, struct cw_writer *writer)
{
    (void)source;
    cw_schema_write(field->fields, &cw_measured_propagation, writer);
}

static bool is_power_law(const struct cw_field *field, const void *source)
{
    (void)field;
    return !((const struct cw_spectrum *)source)->propagation;
}

static const struct cw_type cw_type_model = {read_model, write_model, is_power_law, NULL};

const struct cw_field cw_keys_measured[] = {
    {"propagation", CW_ITEM(struct cw_spectrum, model), .fields = model_keys, .optional = true},
    {0},
};

static bool read_loss(const struct cw_field *field, const struct cw_place *place, void *target,
                      struct cw_error *error)
{
    double loss_db = 0;
    if (!cw_type_number.read(field, place, &loss_db, error))
        return false;
    *(double *)target = cw_from_db(-loss_db);
    return true;
}

static void write_loss(const struct cw_field *field, const void *source, struct cw_writer *writer)
{
    (void)field;
    cw_writer_number(writer, cw_loss_db_of(*(const double *)source));
}

static bool has_no_gain(const struct cw_field *field, const void *source)
{
    return cw_type_positive.is_unset(field, source);
}

static const struct cw_type cw_type_loss = {read_loss, write_loss, has_no_gain, NULL};

static const struct cw_field channel_item = {CW_ITEM(uint32_t, integer),
                                             .most = CW_MAX_CHANNELS - 1};

static bool read_channels(const struct cw_field *field, const struct cw_place *place, void *target,
                          struct cw_error *error)
{
    if (!cw_list_check(field, place, error))
        return false;
    for (size_t i = 0; i < place->value->count; i++) {
        struct cw_place entry = cw_place_item(place, i);
        uint32_t channel = 0;
        if (!cw_field_read(field->item, &entry, &channel, error))
            return false;
        cw_channel_set_add(target, channel);
    }
    return true;
}

static void write_channels(const struct cw_field *field, const void *source,
                           struct cw_writer *writer)
{
    (void)field;
    cw_writer_open(writer, '[');
    for (uint32_t channel = 0; channel < CW_MAX_CHANNELS; channel++)
        if (cw_channel_set_has(source, channel))
            cw_writer_unsigned(writer, channel);
    cw_writer_close(writer, ']');
}

static bool has_no_channels(const struct cw_field *field, const void *source)
{
    return cw_type_map.is_unset(field, source);
}

static const struct cw_type cw_type_channels = {read_channels, write_channels, has_no_channels,
                                                NULL};

const struct cw_field cw_keys_measured_site[] = {
    {CW_KEY_AT("loss_db", struct cw_site, gain, loss), .least = CW_LEAST_LOSS_DB,
     .most = CW_MOST_LOSS_DB, .optional = true},
    {0},
};

const struct cw_field cw_keys_measured_user[] = {
    {CW_INCLUDE(cw_keys_measured_site, 0)},
    {CW_KEY(struct cw_site, busy_channels, channels), .item = &channel_item,
     .most = CW_MAX_CHANNELS, .optional = true},
    {0},
};
