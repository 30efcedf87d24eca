/* summary.json: the mean of every figure at every point, with its 95% confidence interval. The
 * report, the curves and the printed table are all made from it. */
#ifndef CW_WORKBENCH_SWEEP_SUMMARY_H
#define CW_WORKBENCH_SWEEP_SUMMARY_H

#include "workbench/sweep/table.h"

json_t *cw_summary_json(const struct cw_sweep *sweep, const cw_table *table);

/* {runs, mean, ci95, sd, min, max} of a figure at a point; NULL if no run there has it. `ci95` is
 * half the interval's width, and like `sd` is null for a single run. */
const json_t *cw_summary_estimate(const json_t *summary, size_t point, const char *figure);

/* Prints the main figures for a person. */
void cw_summary_print(const json_t *summary, FILE *stream);

#endif
