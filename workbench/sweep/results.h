/* What a finished sweep leaves behind: runs.csv, summary.csv, summary.json and report.html. */
#ifndef CW_WORKBENCH_SWEEP_RESULTS_H
#define CW_WORKBENCH_SWEEP_RESULTS_H

#include "workbench/sweep/axes.h"

struct cw_sweep_output_options {
    cw_sweep_words figures; /* paths of further columns */
    struct cw_axis_options axes;
    const char *svg_folder; /* may be NULL */
};

/* Replaces all four files or none, and returns the summary, which the caller releases. It fails
 * with CW_NO_ANSWER if the store lacks a run. */
json_t *cw_sweep_conclude(const struct cw_sweep *sweep,
                          const struct cw_sweep_output_options *options, struct cw_error *error);

#endif
