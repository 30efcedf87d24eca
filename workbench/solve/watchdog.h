/* Makes --time-limit hold for the whole command. Solvers watch their deadline and give their best,
 * but reading a file, setting a problem up or one step of a library has nothing to give halfway. If
 * such a step overruns, the watchdog ends the process with a refusal. */
#ifndef CW_WORKBENCH_SOLVE_WATCHDOG_H
#define CW_WORKBENCH_SOLVE_WATCHDOG_H

#include "common/error.h"
#include "common/time.h"

/* How long a solve may overrun its limit. The margin is processor time, so a busy machine does not
 * lose an answer. */
enum {
    CW_WATCHDOG_MARGIN_S = 3,
    CW_WATCHDOG_WAIT_S = 30, /* by the clock, as for input that never comes */
};

/* All of it is borrowed until cw_watchdog_stop. */
struct cw_watchdog_refusal {
    const char *out, *err; /* for standard output and standard error; either may be empty */
    const char *drafts[2]; /* files to delete, or NULL */
};

/* `limit` is a moment of cw_clock_now. A refusal's exit status is CW_NO_ANSWER. As it takes over
 * SIGALRM, a process has one watchdog. */
bool cw_watchdog_start(cw_time limit, struct cw_watchdog_refusal refusal, struct cw_error *error);

/* Harmless if none was started. */
void cw_watchdog_stop(void);

#endif
