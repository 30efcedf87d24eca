#include "node/roles/cell/shared/control.h"

#include "node/roles/cell/sections.h"
#include "node/roles/cell/shared/station.h"

size_t cw_shared_count_links(const void *role)
{
    CW_SCOPED_ARENA(arena);
    return cw_shared_station_air(role, &arena).n_links;
}

size_t cw_shared_count_radios(const void *role)
{
    CW_SCOPED_ARENA(arena);
    return cw_shared_station_air(role, &arena).n_radios;
}

void cw_shared_describe(const void *role, FILE *stream)
{
    CW_SCOPED_ARENA(arena);
    Cw__Cell__Action__TransmitShared air = cw_shared_station_air(role, &arena);
    if (air.n_radios == 0)
        fputs("off air\n", stream);
    for (size_t i = 0; i < air.n_radios; i++) {
        size_t users = 0;
        for (size_t k = 0; k < air.n_links; k++)
            users += air.links[k]->channel == air.radios[i]->channel;
        fprintf(stream, "on air (%zu of %zu): channel %u at level %u to %zu user%s\n", i + 1,
                air.n_radios, air.radios[i]->channel, air.radios[i]->power_level, users,
                users == 1 ? "" : "s");
    }
}

void cw_shared_write_status(const void *role, struct cw_writer *writer)
{
    const struct cw_shared_station *station = role;
    CW_SCOPED_ARENA(arena);
    Cw__Cell__Reading reading = cw_readings_decode(&station->readings, &arena);
    cw_put_number(writer, "links", (double)cw_shared_count_links(role));
    cw_put_number(writer, "radios", (double)cw_shared_count_radios(role));
    cw_put_number(writer, "measured_users", (double)reading.users->n_users);
    cw_put_number(writer, "database_entries", (double)reading.database->n_primary_users);
}

static void write_setting(const struct cw_shared_station *station, uint32_t channel, uint32_t level,
                          struct cw_writer *writer)
{
    cw_put_number(writer, "channel", channel);
    cw_put_number(writer, "power_level", level);
    cw_put_number(writer, "power_w", cw_shared_power_w(station, level));
}

void cw_shared_write_plan(const void *role, struct cw_writer *writer)
{
    CW_SCOPED_ARENA(arena);
    Cw__Cell__Action__TransmitShared air = cw_shared_station_air(role, &arena);
    cw_put_open(writer, "links", '[');
    for (size_t i = 0; i < air.n_links; i++) {
        cw_writer_open(writer, '{');
        cw_put_text(writer, "user", air.links[i]->user);
        write_setting(role, air.links[i]->channel, air.links[i]->power_level, writer);
        cw_writer_close(writer, '}');
    }
    cw_writer_close(writer, ']');
    cw_put_open(writer, "radios", '[');
    for (size_t i = 0; i < air.n_radios; i++) {
        cw_writer_open(writer, '{');
        write_setting(role, air.radios[i]->channel, air.radios[i]->power_level, writer);
        cw_writer_close(writer, '}');
    }
    cw_writer_close(writer, ']');
}

static void raise_levels(uint32_t top[CW_MAX_CHANNELS], const uint32_t *channels,
                         const uint32_t *levels, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (channels[i] < CW_MAX_CHANNELS)
            top[channels[i]] = CW_MAX(top[channels[i]], levels[i]);
}

static const void *decode_section(const struct cw_entry *entry, uint32_t section,
                                  const ProtobufCMessageDescriptor *type, struct cw_arena *arena)
{
    uint32_t kind = cw_role_first_kind(CW_ROLE_CELL) + section;
    return cw_wire_decode(arena, type, cw_section_bytes(cw_entry_section(entry, kind)));
}

bool cw_shared_write_record(const struct cw_entry *entry, struct cw_writer *writer)
{
    uint32_t top[CW_MAX_CHANNELS] = {0};
    CW_SCOPED_ARENA(arena);
    const Cw__Shared__Profile *profile =
        decode_section(entry, CW_CELL_PROFILE, &cw__shared__profile__descriptor, &arena);
    const Cw__Shared__Holding *holding =
        decode_section(entry, CW_CELL_HOLDING, &cw__shared__holding__descriptor, &arena);
    if (!profile || profile->n_ceilings == 0 || !holding)
        return false;
    raise_levels(top, holding->channels, holding->levels,
                 CW_MIN(holding->n_channels, holding->n_levels));
    raise_levels(top, holding->lingering_channels, holding->lingering_levels,
                 CW_MIN(holding->n_lingering_channels, holding->n_lingering_levels));
    cw_put_open(writer, "channels", '[');
    for (uint32_t channel = 0; channel < CW_MAX_CHANNELS; channel++)
        if (top[channel] > 0)
            cw_writer_number(writer, channel);
    cw_writer_close(writer, ']');
    cw_put_open(writer, "power_levels", '[');
    for (uint32_t channel = 0; channel < CW_MAX_CHANNELS; channel++)
        if (top[channel] > 0)
            cw_writer_number(writer, top[channel]);
    cw_writer_close(writer, ']');
    return true;
}
