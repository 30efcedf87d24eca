/* Runs the radio's hook program: one at a time, with no shell, and within a time-out. */
#ifndef CW_NODE_DAEMON_HOOK_H
#define CW_NODE_DAEMON_HOOK_H

#include <sys/types.h>

#include "common/time.h"
#include "node/config/config.h"

/* All zeros is an idle one. */
struct cw_hook {
    pid_t pid; /* 0 unless it is running */
    cw_time kill_at;
    bool is_killed;
};

enum cw_hook_outcome {
    CW_HOOK_RUNNING,
    CW_HOOK_SUCCEEDED,
    CW_HOOK_FAILED,
};

/* Fails unless the program is there, and may be run. */
bool cw_hook_check(const struct cw_radio_config *radio, struct cw_error *error);

bool cw_hook_start(struct cw_hook *hook, const struct cw_radio_config *radio, const char *input,
                   struct cw_error *error);

/* Call at SIGCHLD and at `kill_at`. One that is killed counts as running until it has gone. */
enum cw_hook_outcome cw_hook_poll(struct cw_hook *hook, struct cw_error *error);

/* Blocks, for little longer than the time-out. */
bool cw_hook_wait(struct cw_hook *hook, struct cw_error *error);

/* The input that stops every transmission of the node. The caller frees it. */
char *cw_hook_off_air_input(const struct cw_config *config, const char *reason);

/* Runs the hook on that, and waits for it. */
bool cw_hook_off_air(const struct cw_config *config, const char *reason, struct cw_error *error);

#endif
