/* The cluster role's section of a result. */
#ifndef CW_EMULATOR_SCENES_CLUSTER_SUMMARY_H
#define CW_EMULATOR_SCENES_CLUSTER_SUMMARY_H

#include "emulator/scenes/cluster/radios.h"

/* Replays the journal. */
json_t *cw_cluster_summary_json(const struct cw_radios *radios);
void cw_cluster_summary_print(const json_t *section, FILE *stream);

#endif
