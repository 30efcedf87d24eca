/* The safety figures of a run, over all its roles. */
#ifndef CW_EMULATOR_RUN_SAFETY_H
#define CW_EMULATOR_RUN_SAFETY_H

#include "emulator/run/run.h"

/* The `safety` of a result. */
json_t *cw_safety_json(const struct cw_run *run);

/* Adds one role's figures to those of `safety` that have the same names. */
void cw_safety_add(json_t *safety, const json_t *own);

void cw_safety_print(const struct cw_run *run, const json_t *result, FILE *stream);

#endif
