/* The safety figures of a run, over all its roles. */
#ifndef CW_EMULATOR_RUN_SAFETY_H
#define CW_EMULATOR_RUN_SAFETY_H

#include "emulator/run/run.h"

/* Adds `safety` to a result, and `primary_users` if there is a spectrum. */
void cw_safety_add(const struct cw_run *run, json_t *result);

/* Prints, for a person, the figures of the roles that the result has. */
void cw_safety_print(const json_t *result, FILE *stream);

#endif
