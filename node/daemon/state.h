/* The state file: what a node remembers from one start to the next. Safety never depends on it, so
 * whatever goes wrong with it is a warning. */
#ifndef CW_NODE_DAEMON_STATE_H
#define CW_NODE_DAEMON_STATE_H

#include "common/time.h"
#include "node/daemon/log.h"

struct cw_state {
    uint32_t lives; /* the high half of the latest incarnation */
};

struct cw_state_file {
    const char *path; /* empty for none */
    const struct cw_log *log;
    struct cw_state saved;
    bool is_saved, is_failing;
    cw_time retry_at;
};

/* False if there is no usable state. A damaged file is set aside. */
bool cw_state_load(struct cw_state_file *file, struct cw_state *state);

/* Replaces the file atomically, if the state has changed. It warns once of a run of failures.
 * Returns when to call again, or CW_NEVER if the state is saved. */
cw_time cw_state_save(struct cw_state_file *file, struct cw_state state, cw_time now);

#endif
