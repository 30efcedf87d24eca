/* The times in a table: numbers in some unit, or dates and times of day in one column or two. */
#ifndef CW_EMULATOR_SCENARIO_TRACE_TIME_COLUMN_H
#define CW_EMULATOR_SCENARIO_TRACE_TIME_COLUMN_H

#include "emulator/scenario/trace/table.h"
#include "emulator/scenario/trace/trace.h"

struct cw_time_column {
    const struct cw_table *table;
    uint32_t time;
    uint32_t date;           /* CW_NONE unless it has a column of its own */
    double units_per_second; /* 0 unless the times are numbers */
    bool has_dates, has_zones;
    enum cw_date_order date_order;
};

/* Finds the column, and works out from all its rows how they are written. */
bool cw_time_column_open(const struct cw_table *table, const struct cw_trace_options *options,
                         struct cw_time_column *column, struct cw_error *error);

bool cw_time_column_read(const struct cw_time_column *column, size_t row, double *time_s,
                         struct cw_error *error);

#endif
