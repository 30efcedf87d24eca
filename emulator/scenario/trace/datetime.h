/* Dates and times of day as people and programs write them, whatever the process's locale. The
 * forms are listed in docs/reference/traces.md. */
#ifndef CW_EMULATOR_SCENARIO_TRACE_DATETIME_H
#define CW_EMULATOR_SCENARIO_TRACE_DATETIME_H

#include "emulator/scenario/trace/trace.h"

enum {
    CW_DAY_S = 86400
};

struct cw_datetime {
    bool has_date, has_clock, has_zone;
    bool is_unordered; /* as 01/02/2024: `day` is the first number, but may be the month */
    bool is_dotted;    /* as 01.02.2024, where the custom is day first */
    int year, month, day;
    double clock_s; /* since midnight; without a date, it may pass 24 hours */
    int zone_s;     /* ahead of UTC */
};

/* Reads all of `text`: a date, a time of day, or both. The date may yet be none of the calendar. */
bool cw_datetime_parse(const char *text, struct cw_datetime *datetime);

/* Seconds since 1970 in UTC, or without a date since midnight. False if there is no such day.
 * CW_DATES_AUTO means day first. */
bool cw_datetime_seconds(const struct cw_datetime *datetime, enum cw_date_order order,
                         double *time_s);

#endif
