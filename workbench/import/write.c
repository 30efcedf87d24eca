/* The scenario of an import, as JSON with a line for each entry. What the loader can work out is
 * left to it, so that the file stays right when it is edited. */
#include "emulator/scenario/geography.h"
#include "emulator/scenario/section.h"
#include "node/config/keys.h"
#include "node/roles/cell/role.h"
#include "node/roles/relay/role.h"
#include "workbench/import/steps.h"

#define MOVING_S 60

static void put_number(struct cw_writer *writer, const char *key, double number)
{
    if (isnan(number))
        return;
    cw_writer_key(writer, key);
    cw_writer_number(writer, number);
}

static void write_roles(const struct cw_import_request *request, bool is_gateway,
                        struct cw_writer *writer)
{
    cw_put_open(writer, "roles", '[');
    if (request->has_cells)
        cw_writer_text(writer, cw_role_names[CW_ROLE_CELL]);
    if (request->has_relays)
        cw_writer_text(writer, cw_role_names[is_gateway ? CW_ROLE_GATEWAY : CW_ROLE_RELAY]);
    cw_writer_close(writer, ']');
}

static void write_sites(const struct cw_import *import, const struct cw_inventory *inventory,
                        struct cw_writer *writer)
{
    cw_put_open(writer, cw_inventory_noun(inventory), '[');
    for (size_t i = 0; i < inventory->sites.count; i++) {
        const struct cw_inventory_site *site = &inventory->sites.items[i];
        cw_writer_open(writer, '{');
        cw_put_text(writer, "id", site->id);
        if (site->is_placed || import->is_laid_out) {
            put_number(writer, "x_m", site->at.x_m);
            put_number(writer, "y_m", site->at.y_m);
        }
        if (inventory->subject == CW_INVENTORY_NODES)
            write_roles(import->request, site->is_gateway, writer);
        cw_writer_close(writer, '}');
    }
    cw_writer_close(writer, ']');
}

static void write_links(const struct cw_inventory *nodes, struct cw_writer *writer)
{
    cw_put_open(writer, "links", '[');
    for (size_t i = 0; i < nodes->links.count; i++) {
        const struct cw_inventory_link *link = &nodes->links.items[i];
        cw_writer_open(writer, '{');
        cw_put_text(writer, "a", nodes->sites.items[link->a].id);
        cw_put_text(writer, "b", nodes->sites.items[link->b].id);
        put_number(writer, "loss", link->loss);
        put_number(writer, "delay_ms", link->delay_ms);
        cw_writer_close(writer, '}');
    }
    cw_writer_close(writer, ']');
}

static void write_gains(const struct cw_import *import, const cw_signals *signals,
                        const struct cw_inventory *listeners, struct cw_writer *writer)
{
    for (size_t i = 0; i < signals->count; i++) {
        struct cw_signal signal = signals->items[i];
        cw_writer_open(writer, '{');
        cw_put_text(writer, "a", import->nodes.sites.items[signal.from].id);
        cw_put_text(writer, "b", listeners->sites.items[signal.at].id);
        put_number(writer, "loss_db",
                   round(100 * (cw_import_power_dbm(import) - signal.dbm)) / 100);
        cw_writer_close(writer, '}');
    }
}

static void write_survey(const struct cw_import *import, struct cw_writer *writer)
{
    cw_put_open(writer, "propagation", '{');
    cw_put_text(writer, "model", "measured");
    cw_writer_close(writer, '}');
    cw_put_open(writer, "gains", '[');
    write_gains(import, &import->survey.between, &import->nodes, writer);
    write_gains(import, &import->survey.heard, &import->users, writer);
    cw_writer_close(writer, ']');
}

static void write_relays(const struct cw_import *import, struct cw_writer *writer)
{
    cw_put_open(writer, "backhaul", '{');
    put_number(writer, "relay_power_w", import->backhaul.relay_power_w);
    put_number(writer, "user_power_w", import->backhaul.user_power_w);
    cw_writer_close(writer, '}');
    if (import->movers == 0)
        return;
    cw_put_open(writer, "mobility", '{');
    cw_put_text(writer, "model", "random-waypoint");
    put_number(writer, "count", import->movers);
    cw_writer_close(writer, '}');
    put_number(writer, "duration_s", MOVING_S);
}

void cw_import_write(const struct cw_import *import, FILE *stream)
{
    struct cw_writer writer = {.stream = stream, .format = import->format};
    char seed[24];
    snprintf(seed, sizeof seed, "%llu", (unsigned long long)import->request->seed);
    cw_writer_open(&writer, '{');
    put_number(&writer, "format", import->format);
    cw_writer_key(&writer, "seed");
    cw_writer_literal(&writer, seed);
    if (import->projection.exists) {
        cw_writer_key(&writer, "geography");
        cw_schema_write(cw_section_geography.fields,
                        &(struct cw_geography){import->projection.origin}, &writer);
    }
    if (import->request->has_cells) {
        cw_writer_key(&writer, "spectrum");
        cw_schema_write(cw_keys_spectrum, &import->spectrum, &writer);
    }
    if (import->request->has_relays)
        write_relays(import, &writer);
    write_sites(import, &import->nodes, &writer);
    if (import->request->has_cells)
        write_sites(import, &import->users, &writer);
    if (import->nodes.is_graph)
        write_links(&import->nodes, &writer);
    if (import->survey.exists)
        write_survey(import, &writer);
    cw_writer_close(&writer, '}');
}
