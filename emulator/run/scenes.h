/* Keeps the scenes of a run in step with its agents. For use inside emulator/run. */
#ifndef CW_EMULATOR_RUN_SCENES_H
#define CW_EMULATOR_RUN_SCENES_H

#include "emulator/run/run.h"

void cw_run_open_scenes(struct cw_run *run, const struct cw_scene *const *scenes);
void cw_run_start_scenes(struct cw_run *run);
void cw_run_close_scenes(struct cw_run *run);

/* Brings the scenes and the observer up to the run's duration. Returns when to be called again. */
cw_time cw_run_advance_scenes(struct cw_run *run);
void cw_run_tell_scenes(struct cw_run *run, const struct cw_incident *incident, cw_time now);

/* An object with a member for each scene that has a section. */
json_t *cw_run_describe_scenes(struct cw_run *run);

#endif
