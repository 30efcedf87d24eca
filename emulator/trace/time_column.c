#include "emulator/trace/time_column.h"

bool cw_time_column_open(const struct cw_table *table, const struct cw_trace_options *options,
                         struct cw_time_column *column, struct cw_error *error)
{
    *column = (struct cw_time_column){
        .table = table, .date = CW_NONE, .units_per_second = 1, .date_order = options->date_order};
    if (!cw_table_find(table, "times time t", &column->time, error))
        return false;
    return column->time != CW_NONE ||
           cw_fail(error, CW_BAD_INPUT, "%s:%u: the header has no time column; name one time_s",
                   table->csv->name, table->csv->rows.items[table->header].line);
}

bool cw_time_column_read(const struct cw_time_column *column, size_t row, double *time_s,
                         struct cw_error *error)
{
    return cw_csv_number(column->table->csv, row, column->time, time_s, error);
}
