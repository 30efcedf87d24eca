#include "emulator/scenario/trace/time_column.h"

#include <string.h>

#include "emulator/scenario/trace/datetime.h"

#define DATE_NAMES "date utcdate dateutc gpsdate localdate day"
#define SPREADSHEET_1970 25569 /* spreadsheets count days from 1900 */
#define SPREADSHEET_2100 73051

/* The ways to name the time, the least ambiguous first. */
static const struct unit {
    const char *names;
    double per_second; /* 0 if the name does not tell */
} units[] = {
    {"times timesec timeseconds epochs elapseds", 1},
    {"timems tms timestampms epochms unixms timemillis", 1e3},
    {"timeus tus timestampus", 1e6},
    {"timens tns timestampns", 1e9},
    {"timemin tmin timeminutes", 1 / 60.0},
    {"timeh timehours", 1 / 3600.0},
    {"timedays", 1.0 / CW_DAY_S},
    {"timestamp timestamps datetime time t ts timeutc utctime utc timestamputc datetimeutc "
     "basedatetime gpstime "
     "localtime unixtime unixtimestamp unix epoch epochtime simtime timesteptime elapsed "
     "elapsedtime recordedat createdat",
     0},
    {"seconds secs sec", 1},
    {"milliseconds millis ms", 1e3},
    {DATE_NAMES, 0},
};

static bool refuse(const struct cw_time_column *column, size_t row, size_t cell,
                   const char *complaint, struct cw_error *error)
{
    cw_csv_blame(column->table->csv, row, cell, complaint, error);
    return false;
}

static bool has_time(const struct cw_time_column *column, size_t row)
{
    const struct cw_table *table = column->table;
    return cw_table_is_record(table, row) && !cw_table_is_missing(table, row, column->time);
}

/* 20240125101500 is a date, not the milliseconds of the year 2611. */
static bool is_packed_date(const char *cell)
{
    struct cw_datetime datetime;
    double time_s;
    return strlen(cell) >= 12 && cw_datetime_parse(cell, &datetime) && datetime.year >= 1970 &&
           datetime.year < 2100 && cw_datetime_seconds(&datetime, CW_DATES_AUTO, &time_s) &&
           strlen(cell) != 13;
}

/* Unnamed units are seconds, unless that is past the year 5000 and a smaller unit is not. */
static bool settle_unit(struct cw_time_column *column, size_t first, struct cw_error *error)
{
    const struct cw_csv *csv = column->table->csv;
    double least = INFINITY, most = -INFINITY, step = INFINITY, last = NAN, value;
    for (size_t row = first; row < csv->rows.count; row++) {
        struct cw_error ignored;
        if (!has_time(column, row) || !cw_csv_number(csv, row, column->time, &value, &ignored))
            continue;
        least = fmin(least, value);
        most = fmax(most, value);
        step = value == last ? step : fmin(step, fabs(value - last));
        last = value;
    }
    column->units_per_second = most >= 1e17 ? 1e9 : most >= 1e14 ? 1e6 : most >= 1e11 ? 1e3 : 1;
    if (most >= 1e11 && least < most / 100)
        return refuse(column, column->table->header, column->time,
                      "whose numbers seem to be in several units; if they are not, name it time_s "
                      "or time_ms",
                      error);
    if (least > SPREADSHEET_1970 && most < SPREADSHEET_2100 && least < most &&
        (most - least < 1 || step < 9e-4))
        return refuse(column, column->table->header, column->time,
                      "whose numbers look like a spreadsheet's days; name it time_days if they "
                      "are, or else time_s",
                      error);
    return true;
}

/* A row's time, with the date from its own column if there is one. */
static bool read_moment(const struct cw_time_column *column, size_t row,
                        struct cw_datetime *datetime, struct cw_error *error)
{
    const struct cw_csv *csv = column->table->csv;
    struct cw_datetime clock;
    if (!cw_datetime_parse(cw_csv_cell(csv, row, column->time), datetime))
        return refuse(column, row, column->time,
                      "not a time like 2024-01-25T10:15:00Z or 2024-01-25 11:15:00+01:00", error);
    if (column->date == CW_NONE)
        return true;
    clock = *datetime;
    if (clock.has_date)
        return refuse(column, row, column->time, "not a time of day like those above", error);
    if (!cw_datetime_parse(cw_csv_cell(csv, row, column->date), datetime) || !datetime->has_date)
        return refuse(column, row, column->date, "not a date like 2024-01-25", error);
    datetime->clock_s = clock.clock_s;
    datetime->zone_s = clock.zone_s;
    datetime->has_zone = clock.has_zone;
    return true;
}

static size_t date_cell(const struct cw_time_column *column)
{
    return column->date == CW_NONE ? column->time : column->date;
}

/* The first date that fits only one order decides for all. */
static bool settle_order(struct cw_time_column *column, size_t first, bool only_intervals,
                         struct cw_error *error)
{
    struct cw_datetime datetime, opening = {0};
    size_t doubtful = 0;
    bool is_one_day = true;
    for (size_t row = first; row < column->table->csv->rows.count; row++) {
        struct cw_error ignored;
        if (!has_time(column, row) || !read_moment(column, row, &datetime, &ignored))
            continue;
        if (datetime.is_unordered && (datetime.day > 12) != (datetime.month > 12)) {
            column->date_order = datetime.day > 12 ? CW_DATES_DAY_FIRST : CW_DATES_MONTH_FIRST;
            return true;
        }
        opening = opening.has_date ? opening : datetime;
        is_one_day &= datetime.year == opening.year && datetime.month == opening.month &&
                      datetime.day == opening.day && datetime.is_unordered == opening.is_unordered;
        if (!doubtful && datetime.is_unordered && !datetime.is_dotted &&
            datetime.day != datetime.month && datetime.day <= 12)
            doubtful = row;
    }
    return !doubtful || (only_intervals && is_one_day) ||
           refuse(column, doubtful, date_cell(column),
                  "where the day or the month may come first; set --date-order, or in a scenario "
                  "date_order, to day-first or month-first",
                  error);
}

/* Rows come in any order, so a night without dates would be read as a morning and an evening. */
static bool check_midnight(const struct cw_time_column *column, size_t first,
                           struct cw_error *error)
{
    size_t early = 0;
    bool has_late = false;
    for (size_t row = first; row < column->table->csv->rows.count; row++) {
        struct cw_datetime datetime;
        struct cw_error ignored;
        if (!has_time(column, row) || !read_moment(column, row, &datetime, &ignored))
            continue;
        if (fabs(datetime.clock_s - CW_DAY_S / 2.0) < 3600 || datetime.clock_s > CW_DAY_S)
            return true;
        has_late |= datetime.clock_s > CW_DAY_S - CW_TRACE_MAX_GAP_S;
        early = !early && datetime.clock_s < CW_TRACE_MAX_GAP_S ? row : early;
    }
    return !early || !has_late ||
           refuse(column, early, column->time,
                  "and the trace seems to pass midnight; add a column named date", error);
}

static bool settle_moments(struct cw_time_column *column, size_t first, struct cw_datetime datetime,
                           bool only_intervals, struct cw_error *error)
{
    if (!datetime.has_date && !cw_table_find(column->table, DATE_NAMES, &column->date, error))
        return false;
    column->units_per_second = 0;
    column->has_dates = datetime.has_date || column->date != CW_NONE;
    column->has_zones = datetime.has_zone;
    if (!column->has_dates)
        return check_midnight(column, first, error);
    return column->date_order != CW_DATES_AUTO ||
           settle_order(column, first, only_intervals, error);
}

bool cw_time_column_open(const struct cw_table *table, const struct cw_trace_options *options,
                         struct cw_time_column *column, struct cw_error *error)
{
    const struct cw_csv *csv = table->csv;
    *column = (struct cw_time_column){
        .table = table, .time = CW_NONE, .date = CW_NONE, .date_order = options->date_order};
    for (size_t i = 0; i < CW_COUNT(units) && column->time == CW_NONE; i++) {
        if (!cw_table_find(table, units[i].names, &column->time, error))
            return false;
        column->units_per_second = units[i].per_second;
    }
    if (column->time == CW_NONE)
        return cw_fail(error, CW_BAD_INPUT,
                       "%s:%u: the header has no time column; name one time_s or timestamp",
                       csv->name, csv->rows.items[table->header].line);
    for (size_t row = table->header + 1; row < csv->rows.count; row++) {
        const char *cell = cw_csv_cell(csv, row, column->time);
        struct cw_datetime datetime;
        struct cw_error ignored;
        double number;
        if (!has_time(column, row))
            continue;
        if (cw_csv_number(csv, row, column->time, &number, &ignored) &&
            (column->units_per_second > 0 || !is_packed_date(cell)))
            return column->units_per_second > 0 || settle_unit(column, row, error);
        if (cw_datetime_parse(cell, &datetime))
            return settle_moments(column, row, datetime, options->only_intervals, error);
    }
    return true;
}

bool cw_time_column_read(const struct cw_time_column *column, size_t row, double *time_s,
                         struct cw_error *error)
{
    static const char *const no_such_day[] = {
        [CW_DATES_AUTO] = "but there is no such day",
        [CW_DATES_DAY_FIRST] = "but there is no such day, and this file's days come first",
        [CW_DATES_MONTH_FIRST] = "but there is no such day, and this file's months come first"};
    struct cw_datetime datetime;
    if (column->units_per_second > 0) {
        if (!cw_csv_number(column->table->csv, row, column->time, time_s, error))
            return false;
        *time_s /= column->units_per_second;
        return true;
    }
    if (!read_moment(column, row, &datetime, error))
        return false;
    if (datetime.has_date != column->has_dates)
        return refuse(column, row, column->time, "but either all times have a date or none", error);
    if (datetime.has_zone != column->has_zones && datetime.has_clock)
        return refuse(column, row, column->time, "but either all times have a zone or none", error);
    return cw_datetime_seconds(&datetime, column->date_order, time_s) ||
           refuse(column, row, date_cell(column), no_such_day[column->date_order], error);
}
