/* A summary's curves as SVG files: each figure against each varied key, with a curve for each
 * value of a second key, and a numbered file for each combination of any others. */
#ifndef CW_WORKBENCH_SWEEP_CURVES_H
#define CW_WORKBENCH_SWEEP_CURVES_H

#include "workbench/sweep/sweep.h"

/* Writes FOLDER/FIGURE-by-KEY[-N].svg. The summary has its axes. */
bool cw_curves_save(const struct cw_sweep *sweep, const json_t *summary, const char *folder,
                    struct cw_error *error);

#endif
