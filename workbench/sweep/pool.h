/* Does a sweep's runs side by side, each in a process of its own: lp_solve is not thread-safe, and
 * a run that exhausts memory then costs only itself. */
#ifndef CW_WORKBENCH_SWEEP_POOL_H
#define CW_WORKBENCH_SWEEP_POOL_H

#include "workbench/sweep/sweep.h"

/* Every `count`th run, starting at `first`. The whole sweep is {0, 1}. */
struct cw_shard {
    size_t first, count;
};

struct cw_pool_tally {
    size_t ran, reused;
};

/* The cores that this process may use. */
size_t cw_pool_cores(void);

/* Does those runs of a shard that the store lacks. On SIGINT, SIGTERM or SIGHUP it ends its
 * workers, and then this process by that signal. No worker outlives it, however it ends. */
bool cw_pool_work(const struct cw_sweep *sweep, struct cw_shard shard, size_t jobs,
                  struct cw_pool_tally *tally, struct cw_error *error);

#endif
