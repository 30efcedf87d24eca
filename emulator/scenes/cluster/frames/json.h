/* A frame report as JSON, and that JSON as a table for a person. */
#ifndef CW_EMULATOR_SCENES_CLUSTER_FRAMES_JSON_H
#define CW_EMULATOR_SCENES_CLUSTER_FRAMES_JSON_H

#include "common/json.h"
#include "emulator/scenes/cluster/frames/frames.h"

json_t *cw_frames_json(const struct cw_frame_report *report);
void cw_frames_print(const json_t *report, FILE *stream);

#endif
