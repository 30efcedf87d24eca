/* What the report needs of a run on shared air: every user's link over time, a baseline to hold the
 * last plan against, and its coverage. All physics is here, and none in the page. */
#ifndef CW_EMULATOR_SCENES_CELL_SHARED_REPORT_H
#define CW_EMULATOR_SCENES_CELL_SHARED_REPORT_H

#include "emulator/run/run.h"
#include "emulator/scenes/cell/shared/audit.h"

/* Its size and its effort are bounded by counts. ../report/view_moments.js has the shape. */
json_t *cw_air_report_json(const struct cw_run *run, const struct cw_shared_audit *audit);

#endif
