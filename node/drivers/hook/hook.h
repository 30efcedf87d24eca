/* Runs the radio's hook program: one run at a time, with no shell, within a time-out, and under a
 * supervisor that lets none of its processes outlive this one. */
#ifndef CW_NODE_DRIVERS_HOOK_HOOK_H
#define CW_NODE_DRIVERS_HOOK_HOOK_H

#include "node/drivers/hook/supervisor.h"
#include "node/host/log.h"

/* The owner fills in the log, and leaves the rest zero. */
struct cw_hook {
    const struct cw_log *log;

    bool is_running;
    pid_t supervisor; /* 0 if there is none */
    int channel;      /* to the supervisor */
    cw_time output_full_at;
    uint64_t dropped_bytes; /* of output, and not yet logged */
    cw_time dropped_logged_at;
};

enum cw_hook_outcome {
    CW_HOOK_NO_NEWS,
    CW_HOOK_SUCCEEDED,
    CW_HOOK_FAILED,
};

/* Fails unless the program is there, and may be run. */
bool cw_hook_check(const struct cw_radio_config *radio, struct cw_error *error);

/* Warns if rivals may reclaim the spectrum of a hung node before it is off air. */
void cw_hook_check_timing(const struct cw_config *config, const struct cw_log *log);

bool cw_hook_start(struct cw_hook *hook, const struct cw_config *config, const char *input,
                   struct cw_error *error);

/* Starts the run that stops every transmission of the node. */
bool cw_hook_start_off_air(struct cw_hook *hook, const struct cw_config *config, const char *reason,
                           struct cw_error *error);

/* The file to watch, also between runs, or -1. Any other call here may change it. */
int cw_hook_fd(const struct cw_hook *hook);

/* Call when that is readable. It logs the hook's output. */
enum cw_hook_outcome cw_hook_poll(struct cw_hook *hook, struct cw_error *error);

/* Blocks until the run under way has ended. */
bool cw_hook_wait(struct cw_hook *hook, struct cw_error *error);

/* Starts an off_air, and waits for it. */
bool cw_hook_off_air(struct cw_hook *hook, const struct cw_config *config, const char *reason,
                     struct cw_error *error);

/* Ends every process that the hook still has. */
void cw_hook_close(struct cw_hook *hook);

#endif
