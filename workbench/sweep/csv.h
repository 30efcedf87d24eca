/* runs.csv and summary.csv. */
#ifndef CW_WORKBENCH_SWEEP_CSV_H
#define CW_WORKBENCH_SWEEP_CSV_H

#include "workbench/sweep/table.h"

void cw_sweep_write_runs(const struct cw_sweep *sweep, const cw_table *table, FILE *stream);
void cw_sweep_write_summary(const struct cw_sweep *sweep, const json_t *summary, FILE *stream);

#endif
