/* How far a sweep is, on standard error. A terminal gets a bar that is redrawn, and a log gets a
 * line now and then. */
#ifndef CW_WORKBENCH_SWEEP_PROGRESS_H
#define CW_WORKBENCH_SWEEP_PROGRESS_H

#include <stdbool.h>
#include <stddef.h>

#include "common/time.h"

struct cw_sweep_progress {
    size_t done, total;
    size_t reused; /* done before the start */
    bool is_terminal;
    cw_time start, due;
};

struct cw_sweep_progress cw_sweep_progress_start(size_t reused, size_t total);
void cw_sweep_progress_show(struct cw_sweep_progress *progress);
void cw_sweep_progress_end(struct cw_sweep_progress *progress);

#endif
