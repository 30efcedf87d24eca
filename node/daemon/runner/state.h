/* The state file: what a node remembers from one start to the next. Safety never depends on it, so
 * whatever goes wrong with it is a warning. */
#ifndef CW_NODE_DAEMON_RUNNER_STATE_H
#define CW_NODE_DAEMON_RUNNER_STATE_H

#include "common/memory.h"
#include "common/time.h"
#include "node/host/log.h"

/* The owner fills in the first two, and leaves the rest zero. */
struct cw_state_file {
    const char *path; /* empty for none */
    const struct cw_log *log;

    uint32_t lives;          /* the high half of the latest incarnation */
    CW_LIST(uint8_t) memory; /* as the agent gave it */
    bool is_saved, is_failing;
    cw_time retry_at;
};

void cw_state_file_free(struct cw_state_file *file);

/* Reads `lives` and `memory`. False if there is no usable state. A damaged file is set aside. */
bool cw_state_load(struct cw_state_file *file);

/* Copies the memory, for the next save. */
void cw_state_file_remember(struct cw_state_file *file, struct cw_bytes memory);

/* Replaces the file atomically, if the state has changed. It warns once of a run of failures.
 * Returns when to call again, or CW_NEVER if the state is saved. */
cw_time cw_state_save(struct cw_state_file *file, uint32_t lives, cw_time now);

#endif
