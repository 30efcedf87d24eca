/* A CSV of places, in metres or degrees: its header, the columns that go by usual names, and the
 * position in each row. */
#ifndef CW_EMULATOR_SCENARIO_TRACE_TABLE_H
#define CW_EMULATOR_SCENARIO_TRACE_TABLE_H

#include "common/index.h"
#include "common/input/csv.h"
#include "common/point.h"

enum {
    CW_TABLE_MAX_TITLE_ROWS = 100, /* that are not blank */
    CW_TABLE_MAX_COLUMNS = 16384,  /* as in a spreadsheet */
    CW_TABLE_NAME_SIZE = 48,
};

enum cw_table_units {
    CW_TABLE_EITHER,
    CW_TABLE_METRES,
    CW_TABLE_DEGREES,
};

struct cw_table {
    const struct cw_csv *csv;
    size_t header;        /* a row */
    uint32_t east, north; /* columns */
    bool in_degrees;
    double metres_per_unit;
};

/* Takes the first row that names a position for the header. `preferred` decides where it names
 * both metres and degrees. */
bool cw_table_open(const struct cw_csv *csv, enum cw_table_units preferred, struct cw_table *table,
                   struct cw_error *error);

/* Takes this row for the header. If it names no position, `east` and `north` are CW_NONE. */
bool cw_table_open_at(const struct cw_csv *csv, size_t header, enum cw_table_units preferred,
                      struct cw_table *table, struct cw_error *error);

/* A heading in lower case, with only its letters and digits. */
void cw_table_column_name(const struct cw_table *table, size_t column,
                          char name[CW_TABLE_NAME_SIZE]);

/* Finds the column with the first of `names` that is there, or CW_NONE. They are separated
 * by spaces, and spelt in lower case with only letters and digits: "Time (s)" is "times". Two
 * columns of that name are an error. */
bool cw_table_find(const struct cw_table *table, const char *names, uint32_t *column,
                   struct cw_error *error);

bool cw_table_is_named(const struct cw_table *table, size_t column, const char *names);

/* False for a blank row, a # comment, and the header again, as in files that were joined. */
bool cw_table_is_record(const struct cw_table *table, size_t row);

/* Whether this row stands under the header, and gives the position's unit as the header does. */
bool cw_table_is_units_row(const struct cw_table *table, size_t row);

/* Whether an id is what a spreadsheet calls its row of sums. */
bool cw_table_names_a_total(const char *id);

/* Fails if the last record is such a row, which would pass for one more place. */
bool cw_table_check_no_totals(const struct cw_table *table, size_t id_column,
                              struct cw_error *error);

/* Whether a cell is empty, or says so as NA, NaN or null. */
bool cw_table_is_missing(const struct cw_table *table, size_t row, size_t column);
bool cw_table_says_missing(const char *cell);

/* Fails if the row has more cells than the header. cw_table_place checks this too. */
bool cw_table_check_width(const struct cw_table *table, size_t row, struct cw_error *error);

/* In degrees, x_m is the longitude and y_m the latitude. */
bool cw_table_place(const struct cw_table *table, size_t row, struct cw_point *at,
                    struct cw_error *error);

/* Like cw_error_prefix, with the file, the row's line and the column's number. */
void cw_table_blame(const struct cw_table *table, size_t row, size_t column,
                    struct cw_error *error);

#endif
