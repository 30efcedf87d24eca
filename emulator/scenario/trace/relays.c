/* Relay positions as CSV. */
#include "emulator/scenario/trace/builder.h"
#include "emulator/scenario/trace/table.h"

#define ID_NAMES                                                                                   \
    "relay relayid id cell cellid site siteid station stationid node nodeid tower towerid name"

static bool read_relay(const struct cw_table *table, size_t row, size_t id_column,
                       struct cw_index *index, struct cw_trace_relays *relays,
                       struct cw_error *error)
{
    struct cw_point at;
    uint32_t position;
    char number[24];
    snprintf(number, sizeof number, "%zu", relays->ids.count);
    const char *id = id_column == CW_NONE ? number : cw_csv_cell(table->csv, row, id_column);
    if (!cw_table_place(table, row, &at, error))
        return false;
    if (!cw_trace_ids_intern(&relays->ids, index, id, &position, error)) {
        cw_table_blame(table, row, id_column == CW_NONE ? 0 : id_column, error);
        return false;
    }
    if (position == relays->places.count) {
        CW_PUSH(relays->places, at);
    } else if (!cw_point_equal(relays->places.items[position], at)) {
        cw_csv_blame(table->csv, row, id_column, "the id of an earlier relay elsewhere", error);
        return false;
    }
    return true;
}

static bool read_relays(const struct cw_csv *csv, const struct cw_projection *projection,
                        struct cw_trace_relays *relays, struct cw_error *error)
{
    static const char *const units[] = {"metres", "degrees"};
    struct cw_table table;
    uint32_t id_column;
    if (!cw_table_open(csv, projection->exists ? CW_TABLE_DEGREES : CW_TABLE_METRES, &table,
                       error) ||
        !cw_table_find(&table, ID_NAMES, &id_column, error) ||
        !cw_table_check_no_totals(&table, id_column, error))
        return false;
    uint32_t line = csv->rows.items[table.header].line;
    if (table.in_degrees != projection->exists)
        return cw_fail(error, CW_BAD_INPUT,
                       "%s:%u: the relays are in %s but the trace is in %s; give both in the same",
                       csv->name, line, units[table.in_degrees], units[projection->exists]);
    struct cw_index index = {0};
    bool sound = true;
    for (size_t row = table.header + 1; sound && row < csv->rows.count; row++)
        sound = !cw_table_is_record(&table, row) || cw_table_is_units_row(&table, row) ||
                read_relay(&table, row, id_column, &index, relays, error);
    cw_index_free(&index);
    for (size_t i = 0; table.in_degrees && i < relays->places.count; i++) {
        struct cw_point *at = &relays->places.items[i];
        *at = cw_projection_apply(projection, (struct cw_degrees){at->y_m, at->x_m});
    }
    return sound &&
           (relays->ids.count > 0 ||
            cw_fail(error, CW_BAD_INPUT, "%s:%u: no relay follows the header", csv->name, line));
}

bool cw_trace_relays_read(const char *path, const struct cw_trace *trace,
                          struct cw_trace_relays *relays, struct cw_error *error)
{
    struct cw_csv csv;
    *relays = (struct cw_trace_relays){0};
    bool done =
        cw_csv_read(path, &csv, error) && read_relays(&csv, &trace->projection, relays, error);
    cw_csv_free(&csv);
    if (!done)
        cw_trace_relays_free(relays);
    return done;
}

void cw_trace_relays_free(struct cw_trace_relays *relays)
{
    cw_trace_ids_free(&relays->ids);
    free(relays->places.items);
    *relays = (struct cw_trace_relays){0};
}
