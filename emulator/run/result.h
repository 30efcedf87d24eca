/* A run's result, as JSON and for a person. */
#ifndef CW_EMULATOR_RUN_RESULT_H
#define CW_EMULATOR_RUN_RESULT_H

#include "emulator/run/run.h"

json_t *cw_result_json(const struct cw_run *run);

/* Prints the headline figures for a person. */
void cw_result_print(const struct cw_run *run, const json_t *result, FILE *stream);

#endif
