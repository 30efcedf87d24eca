/* The daemon's log: a line on standard error for each thing worth knowing. Writing never waits
 * for a reader. Lines beyond a bounded queue or rate are dropped, and their number is logged. */
#ifndef CW_NODE_HOST_LOG_H
#define CW_NODE_HOST_LOG_H

#include "common/error.h"

struct cw_log {
    const char *id;  /* NULL until it is known */
    bool is_quiet;   /* warnings and errors only */
    bool is_journal; /* lines start with their priority, and journald names the program */
};

bool cw_log_goes_to_journal(void);

void cw_log_info(const struct cw_log *log, const char *format, ...) CW_PRINTF(2, 3);
void cw_log_warning(const struct cw_log *log, const char *format, ...) CW_PRINTF(2, 3);
void cw_log_error(const struct cw_log *log, const char *format, ...) CW_PRINTF(2, 3);

/* Call before exiting. It gives queued lines up to a second. */
void cw_log_flush(void);

#endif
