/* The scene of the cell role on scheduled and Wi-Fi air. */
#ifndef CW_EMULATOR_SCENES_CELL_SHARED_SCENE_H
#define CW_EMULATOR_SCENES_CELL_SHARED_SCENE_H

#include "emulator/run/run.h"
#include "emulator/scenes/cell/shared/audit.h"

extern const struct cw_scene cw_scene_shared_cell;

/* Of a run that was played to its end; NULL unless it was on shared air. */
const struct cw_shared_audit *cw_shared_audit_of(const struct cw_run *run);

#endif
