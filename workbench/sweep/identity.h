/* A point's identity is a hash of all that decides its runs but the seed: the scenario's values
 * after overrides, the trace that it names, the backend or solver, and the build of this program.
 * Runs are stored under it, so those of other settings are never found. */
#ifndef CW_WORKBENCH_SWEEP_IDENTITY_H
#define CW_WORKBENCH_SWEEP_IDENTITY_H

#include "workbench/sweep/sweep.h"

/* Checks every point with the first seed, and fills in `points`. The warnings of the first point
 * that has any go to `warnings`. */
bool cw_sweep_identify(struct cw_sweep *sweep, FILE *warnings, struct cw_error *error);

/* Fails if the files of a point have changed since the sweep began. */
bool cw_sweep_check_unchanged(const struct cw_sweep *sweep, size_t point, struct cw_error *error);

#endif
