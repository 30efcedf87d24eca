/* The scene of the cell role: stations serve users on channels that primaries leave free. */
#ifndef CW_EMULATOR_SCENES_CELL_SCENE_H
#define CW_EMULATOR_SCENES_CELL_SCENE_H

#include "emulator/run/run.h"
#include "emulator/scenes/cell/audit.h"

/* Of a run that was played to its end. */
const struct cw_cell_audit *cw_cell_audit_of(const struct cw_run *run);

#endif
