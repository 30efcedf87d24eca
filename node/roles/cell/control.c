#include "node/roles/cell/control.h"

#include "node/roles/cell/sections.h"

const struct cw_verb cw_cell_verbs[] = {
    {"user", "ID X_M Y_M", "cell: add or move a user", "add",
     ",'users':[{'id':$,'x_m':$,'y_m':$}]"},
    {"primary-user", "ID X_M Y_M CHANNEL", "cell: add or change a primary user", "add",
     ",'primary_users':[{'id':$,'x_m':$,'y_m':$,'channel':$}]"},
    {"primary-station", "ID X_M Y_M CHANNEL POWER_W", "cell: add or change a primary station",
     "add", ",'primary_stations':[{'id':$,'x_m':$,'y_m':$,'channel':$,'power_w':$}]"},
    {"forget-user", "ID", "cell: it has gone", "forget", ",'users':[$]"},
    {"forget-primary-user", "ID", "cell: it has gone", "forget", ",'primary_users':[$]"},
    {"forget-primary-station", "ID", "cell: it has gone", "forget", ",'primary_stations':[$]"},
    {"add", "FILE", "cell: add or change all that the file lists", "add", "*"},
    {"sense", "FILE", "cell: replace each list that the file has", "sense", "*"},
    {0},
};

size_t cw_cell_count_links(const void *role)
{
    return role ? ((const struct cw_station *)role)->cell.links.count : 0;
}

void cw_cell_describe(const void *role, FILE *stream)
{
    const struct cw_station *station = role;
    size_t count = cw_cell_count_links(role);
    if (count == 0)
        fputs("off air\n", stream);
    for (size_t i = 0; i < count; i++) {
        struct cw_link link = station->cell.links.items[i];
        fprintf(stream, "on air (%zu of %zu): channel %u at level %u to %s\n", i + 1, count,
                link.channel, link.level, station->user_ids[link.user]);
    }
}

void cw_cell_write_status(const void *role, struct cw_writer *writer)
{
    cw_put_number(writer, "links", (double)cw_cell_count_links(role));
}

void cw_cell_write_plan(const void *role, struct cw_writer *writer)
{
    const struct cw_station *station = role;
    cw_put_open(writer, "links", '[');
    for (size_t i = 0; i < cw_cell_count_links(role); i++) {
        struct cw_link link = station->cell.links.items[i];
        cw_writer_open(writer, '{');
        cw_put_text(writer, "user", station->user_ids[link.user]);
        cw_put_number(writer, "channel", link.channel);
        cw_put_number(writer, "power_level", link.level);
        cw_put_number(writer, "power_w", cw_radio_received_w(station->spectrum, 1, link.level));
        cw_writer_close(writer, '}');
    }
    cw_writer_close(writer, ']');
}

void cw_cell_write_record(const struct cw_entry *entry, struct cw_writer *writer)
{
    uint32_t kind = cw_role_first_kind(CW_ROLE_CELL) + CW_CELL_HOLDING;
    struct cw_arena arena;
    cw_arena_open(&arena);
    const Cw__Cell__Holding *holding = cw_wire_decode(
        &arena, &cw__cell__holding__descriptor, cw_section_bytes(cw_entry_section(entry, kind)));
    cw_put_open(writer, "channels", '[');
    for (size_t i = 0; holding && i < CW_MIN(holding->n_channels, CW_MAX_CHANNELS); i++)
        cw_writer_number(writer, holding->channels[i]);
    cw_writer_close(writer, ']');
    cw_arena_close(&arena);
}
