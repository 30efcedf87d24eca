/* runs.csv and summary.csv. */
#ifndef CW_EMULATOR_SWEEP_CSV_H
#define CW_EMULATOR_SWEEP_CSV_H

#include "emulator/sweep/table.h"

void cw_sweep_write_runs(const struct cw_sweep *sweep, const cw_table *table, FILE *stream);
void cw_sweep_write_summary(const struct cw_sweep *sweep, const json_t *summary, FILE *stream);

#endif
