/* Traces as CSV. */
#include <string.h>

#include "emulator/scenario/trace/builder.h"
#include "emulator/scenario/trace/time_column.h"

#define USER_NAMES                                                                                 \
    "user userid username uid vehicle vehicleid taxi taxiid cab cabid car carid bus busid device " \
    "deviceid ue ueid imsi imei mmsi person personid driver driverid node nodeid "                 \
    "individuallocalidentifier track trackid trajectory trajectoryid trajid trip tripid id name"
#define CELL_NAMES "cell cellid servingcell servingcellid cid eci nci"

struct columns {
    struct cw_table table;
    struct cw_time_column time;
    uint32_t user, cell;
};

static bool read_id(const struct cw_table *table, size_t row, size_t column, cw_trace_ids *ids,
                    struct cw_index *index, uint32_t *position, struct cw_error *error)
{
    const char *id =
        column == CW_NONE ? CW_TRACE_DEFAULT_USER : cw_csv_cell(table->csv, row, column);
    if (cw_trace_ids_intern(ids, index, id, position, error))
        return true;
    cw_table_blame(table, row, column, error);
    return false;
}

static bool read_row(struct cw_trace_builder *builder, const struct columns *columns, size_t row,
                     struct cw_error *error)
{
    const struct cw_table *table = &columns->table;
    struct cw_trace *trace = builder->trace;
    struct cw_fix fix = {.cell = CW_NONE};
    if (cw_table_is_missing(table, row, table->east) &&
        cw_table_is_missing(table, row, table->north)) {
        trace->unplaced++;
        return true;
    }
    if (cw_table_is_missing(table, row, columns->time.time)) {
        trace->untimed++;
        return true;
    }
    if (!cw_table_place(table, row, &fix.at, error) ||
        !cw_time_column_read(&columns->time, row, &fix.time_s, error) ||
        !read_id(table, row, columns->user, &trace->users, &builder->user_index, &fix.user, error))
        return false;
    if (!cw_table_is_missing(table, row, columns->cell) &&
        !read_id(table, row, columns->cell, &trace->cells, &builder->cell_index, &fix.cell, error))
        return false;
    return cw_trace_builder_add(builder, fix, error) ||
           cw_wrap(error, "%s:%u", builder->name, table->csv->rows.items[row].line);
}

/* Loggers put units under the header. Only those that change nothing are passed over. */
static bool is_units_row(const struct columns *columns, size_t row)
{
    const struct cw_table *table = &columns->table;
    const char *time_unit = columns->time.units_per_second == 1 ? "s" : "";
    return cw_table_is_units_row(table, row) &&
           strcmp(cw_csv_cell(table->csv, row, columns->time.time), time_unit) == 0;
}

/* A spreadsheet's sums would pass for one more user, who has a single fix in the last row. */
static bool check_no_totals(const struct cw_trace_builder *builder, const struct columns *columns,
                            size_t row, struct cw_error *error)
{
    const struct cw_trace *trace = builder->trace;
    const char *id = cw_csv_cell(columns->table.csv, row, columns->user);
    size_t fixes = 0;
    if (!cw_table_names_a_total(id))
        return true;
    for (size_t k = 0; k < trace->fixes.count; k++)
        fixes += strcmp(trace->users.items[trace->fixes.items[k].user], id) == 0;
    if (fixes == 1)
        cw_csv_blame(columns->table.csv, row, columns->user,
                     "so the row looks like a summary and not a fix; remove it", error);
    return fixes != 1;
}

static bool read_table(struct cw_trace_builder *builder, const struct cw_csv *csv,
                       struct cw_error *error)
{
    struct columns columns;
    const struct cw_table *table = &columns.table;
    enum cw_table_units units =
        builder->options->projection.exists ? CW_TABLE_DEGREES : CW_TABLE_EITHER;
    if (!cw_table_open(csv, units, &columns.table, error) ||
        !cw_time_column_open(table, builder->options, &columns.time, error) ||
        !cw_table_find(table, USER_NAMES, &columns.user, error) ||
        !cw_table_find(table, CELL_NAMES, &columns.cell, error))
        return false;
    uint32_t understood = 3U + (columns.cell != CW_NONE) + (columns.time.date != CW_NONE);
    builder->trace->lacks_user_column =
        columns.user == CW_NONE && csv->rows.items[table->header].cell_count > understood;
    builder->in_degrees = table->in_degrees;
    size_t last = table->header;
    for (size_t row = table->header + 1; row < csv->rows.count; row++) {
        if (!cw_table_is_record(table, row) || is_units_row(&columns, row))
            continue;
        if (!read_row(builder, &columns, row, error))
            return false;
        last = row;
    }
    return check_no_totals(builder, &columns, last, error);
}

bool cw_trace_read_csv(struct cw_trace_builder *builder, const char *text, struct cw_error *error)
{
    struct cw_csv csv;
    bool done = cw_csv_parse(text, builder->name, &csv, error) && read_table(builder, &csv, error);
    cw_csv_free(&csv);
    return done;
}
