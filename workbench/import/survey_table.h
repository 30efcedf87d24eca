/* What the columns and cells of a survey's CSV mean. For use inside workbench/import. */
#ifndef CW_WORKBENCH_IMPORT_SURVEY_TABLE_H
#define CW_WORKBENCH_IMPORT_SURVEY_TABLE_H

#include "common/kdtree.h"
#include "workbench/import/survey.h"

#define CW_SITE_SURVEY_NEEDS                                                                       \
    "a survey needs a header, and a column of dBm such as -67 for each station, or the columns "   \
    "spot, bssid and rssi"

enum cw_cell_kind {
    CW_CELL_SIGNAL, /* a number of dBm, which may yet be the file's floor */
    CW_CELL_BLANK,  /* empty, or a word such as NA */
    CW_CELL_CODE,   /* a number that stands for "not heard", such as 100 */
    CW_CELL_OTHER,
};

/* `dbm` is set for a signal or a code. */
enum cw_cell_kind cw_site_survey_cell(const char *cell, double *dbm);

/* The length of a cell or heading without the "dBm" or "(dBm)" at its end. */
size_t cw_site_survey_length_without_unit(const char *text);

/* The highest signal that stands for "not heard" in this file, or -INFINITY. */
double cw_site_survey_find_floor(const cw_signals *signals);

enum {
    CW_SITE_SURVEY_LEVELS = 3
};

/* A column that the file does not have is CW_NONE, also in `table`. */
struct cw_site_survey_table {
    struct cw_table table;
    bool is_long;
    cw_positions signals; /* one column if it is long, or one for each station */
    cw_positions others;  /* of a wide one: the columns that are not stations */
    uint32_t station, network, frequency, channel; /* of a long one */
    uint32_t spot;
    uint32_t levels[CW_SITE_SURVEY_LEVELS]; /* building, floor and height, which tell spots apart */
    bool has_false_degrees;                 /* longitudes and latitudes that can only be metres */
};

/* Leaves `signals` empty if the file is no survey. It is to be freed either way. */
bool cw_site_survey_table_open(const struct cw_csv *csv,
                               const struct cw_site_survey_options *options,
                               struct cw_site_survey_table *survey, struct cw_error *error);
void cw_site_survey_table_free(struct cw_site_survey_table *survey);

/* False for a blank row, a # comment, a footer, a row of units, and the header again. */
bool cw_site_survey_is_record(const struct cw_table *table, size_t row);

bool cw_site_survey_is_mac_address(const char *name);

/* Whether `name` fits one of the patterns, in any letter case. They may be NULL. */
bool cw_site_survey_matches(const char *patterns, const char *name);

bool cw_site_survey_read(const struct cw_site_survey_table *table, struct cw_inventory *stations,
                         struct cw_error *error);

#endif
