/* The one reader of movement traces, and of the relay positions that go with them. What it accepts
 * is set out in docs/reference/traces.md. */
#ifndef CW_EMULATOR_SCENARIO_TRACE_TRACE_H
#define CW_EMULATOR_SCENARIO_TRACE_TRACE_H

#include <stdio.h>

#include "common/error.h"
#include "common/index.h"
#include "common/memory.h"
#include "emulator/scenario/trace/projection.h"

enum {
    CW_TRACE_MAX_BYTES = 256 << 20,
    CW_TRACE_MAX_FIXES = 5000000,
    CW_TRACE_MAX_IDS = 1000000, /* of users, of cells and of relays */
    CW_TRACE_MAX_ID_BYTES = 255,
    CW_TRACE_MAX_GAP_S = 600, /* fixes further apart say nothing of the time between them */
};

/* Times lie within this many seconds of 0. */
#define CW_TRACE_MAX_TIME_S 1e12

/* Distinct ids: UTF-8 without control characters. */
typedef CW_LIST(char *) cw_trace_ids;

struct cw_fix {
    double time_s; /* as written; a date counts from 1970 in UTC */
    struct cw_point at;
    uint32_t user; /* a position in `users` */
    uint32_t cell; /* a position in `cells`, or CW_NONE if the file does not say */
};

struct cw_trace {
    CW_LIST(struct cw_fix) fixes;    /* everyone's, in time order and as written among equals */
    cw_trace_ids users, cells;       /* in the order of their first fixes */
    struct cw_projection projection; /* exists if the file is in degrees */
    size_t unplaced, untimed;        /* records left out for want of a position, or of a time */
    bool lacks_user_column;          /* though it has columns that were not understood */
};

enum cw_date_order {
    CW_DATES_AUTO, /* the file must show which, as with 25/01/2024 */
    CW_DATES_DAY_FIRST,
    CW_DATES_MONTH_FIRST,
};

/* All zeros is the defaults. */
struct cw_trace_options {
    struct cw_projection projection; /* for degrees; by default the earliest fix is the origin */
    enum cw_date_order date_order;
    bool only_intervals; /* the caller shifts times, so a lone date need not be unambiguous */
    bool only_turns;     /* the caller interpolates, so an ns-2 file need not give a fix a second */
};

/* Reads a file, or standard input for "-". There is at least one fix. `options` may be NULL. A
 * failure leaves nothing to free. */
bool cw_trace_read(const char *path, const struct cw_trace_options *options, struct cw_trace *trace,
                   struct cw_error *error);
void cw_trace_free(struct cw_trace *trace);

/* Writes a line for each thing that the reader left out or assumed. */
void cw_trace_warn(const struct cw_trace *trace, const char *path, FILE *stream);

/* Relay i is ids.items[i], and stands at places.items[i]. They are in the file's order. */
struct cw_trace_relays {
    cw_trace_ids ids;
    CW_LIST(struct cw_point) places;
};

/* Reads a CSV of at least one relay onto the map of `trace`, whose units it must share. A failure
 * leaves nothing to free. */
bool cw_trace_relays_read(const char *path, const struct cw_trace *trace,
                          struct cw_trace_relays *relays, struct cw_error *error);
void cw_trace_relays_free(struct cw_trace_relays *relays);

#endif
