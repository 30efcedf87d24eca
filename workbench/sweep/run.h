/* Does one run of a sweep. */
#ifndef CW_WORKBENCH_SWEEP_RUN_H
#define CW_WORKBENCH_SWEEP_RUN_H

#include "workbench/sweep/sweep.h"

/* Stores every number and boolean of the run's result under its dotted path, and the length of each
 * list as PATH.count. A run that finds no answer is no failure. */
bool cw_sweep_do_run(const struct cw_sweep *sweep, size_t run, struct cw_error *error);

#endif
