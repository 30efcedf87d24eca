/* The process between a hook and its owner, which is the daemon or `--off-air`. It holds the
 * radio's lock, enforces the time-out, passes on the hook's output, and kills all that the hook has
 * started once the owner has gone or another process asks for the lock. It has a session of its
 * own, so it does all that while its owner is dead or frozen. It exists only while the hook has a
 * process. */
#ifndef CW_NODE_DRIVERS_HOOK_SUPERVISOR_H
#define CW_NODE_DRIVERS_HOOK_SUPERVISOR_H

#include <sys/types.h>

#include "common/time.h"
#include "node/config/config.h"
#include "node/host/throttle.h"

enum {
    CW_HOOK_LINE_BYTES = 500
};

enum cw_run_end {
    CW_RUN_EXITED,      /* `code` is the status from waitpid */
    CW_RUN_NOT_STARTED, /* `code` is an errno */
    CW_RUN_TIMED_OUT,
    CW_RUN_DISPLACED,  /* another process has the lock, or has asked for it */
    CW_RUN_OVERLAPPED, /* an off_air succeeded, but an earlier run could not be ended */
};

struct cw_supervisor_report {
    enum {
        CW_SUPERVISOR_LINE, /* of the hook's output, in `text` */
        CW_SUPERVISOR_END,  /* of a run of the program named in `text` */
        CW_SUPERVISOR_IDLE, /* the hook has no process left */
    } kind;
    enum cw_run_end end;
    int code;
    uint64_t dropped_bytes;      /* of output, since the last report */
    struct cw_throttle throttle; /* of lines, for the next supervisor to go on from */
    char text[CW_HOOK_LINE_BYTES + 1];
};

/* How long a supervisor waits for the processes of another run to go. */
static inline cw_time cw_supervisor_patience(const struct cw_radio_config *radio)
{
    return cw_time_from_s(radio->timeout_s) + CW_SECOND;
}

/* Returns the new process, or -1 and errno. Each packet on `channel` is a report. Closing it ends
 * the hook's processes, and then the supervisor. */
pid_t cw_supervisor_start(const struct cw_config *config, struct cw_throttle throttle,
                          int *channel);

/* Asks for one run, whose end is reported. An off_air waits for the lock, and is not cut short for
 * another process; any other run gives way. On failure errno is set. */
bool cw_supervisor_run(int channel, const char *input, bool is_off_air);

#endif
