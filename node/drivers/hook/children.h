/* The children of a process that adopts its orphaned descendants (PR_SET_CHILD_SUBREAPER). Killing
 * them until none is left ends a whole tree, whatever groups and sessions it has made. Nothing here
 * allocates, so it is safe after a fork. */
#ifndef CW_NODE_DRIVERS_HOOK_CHILDREN_H
#define CW_NODE_DRIVERS_HOOK_CHILDREN_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

#include "common/time.h"

enum {
    CW_MAX_CHILDREN = 1024
};

struct cw_children {
    pid_t pids[CW_MAX_CHILDREN];
    size_t count;
};

/* Those that are not yet reaped count. */
bool cw_children_exist(void);

/* As many as fit. It needs /proc. */
void cw_children_list(struct cw_children *children);

void cw_children_forget(struct cw_children *children, pid_t pid);

/* Kills and reaps all but the `spared` and their descendants. False if some are left at `deadline`,
 * as another user's may be. */
bool cw_children_kill(const struct cw_children *spared, cw_time deadline);

#endif
