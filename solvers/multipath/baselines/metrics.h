/* The link metrics that the thesis compares its own with. */
#ifndef CW_SOLVERS_MULTIPATH_BASELINES_METRICS_H
#define CW_SOLVERS_MULTIPATH_BASELINES_METRICS_H

#include "solvers/multipath/multipath.h"

extern const struct cw_link_metric cw_etx, cw_ett, cw_mic, cw_iaware, cw_inx;

#endif
