/* Replays a run's journal against the cover role's guarantees: no post has two holders, and no
 * relay makes or obeys a plan that a later one has superseded. */
#ifndef CW_EMULATOR_SCENES_COVER_AUDIT_H
#define CW_EMULATOR_SCENES_COVER_AUDIT_H

#include "emulator/run/run.h"

/* The `safety` of the role's section. */
json_t *cw_cover_audit_json(const struct cw_run *run);

#endif
