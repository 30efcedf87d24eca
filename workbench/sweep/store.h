/* Finished runs, one to a file: FOLDER/runs/IDENTITY/SEED.json. Sweeps on any number of machines
 * can fill one store without locks, and two stores merge by copying. */
#ifndef CW_WORKBENCH_SWEEP_STORE_H
#define CW_WORKBENCH_SWEEP_STORE_H

#include "workbench/sweep/sweep.h"

/* `figures` is an object of numbers, booleans and nulls. */
bool cw_store_put(const struct cw_sweep *sweep, size_t run, const json_t *figures,
                  struct cw_error *error);

/* A run's figures, which the caller releases; NULL unless they are there whole. */
json_t *cw_store_get(const struct cw_sweep *sweep, size_t run);
bool cw_store_has(const struct cw_sweep *sweep, size_t run);

#endif
