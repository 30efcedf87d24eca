/* Reads scenarios, with the sections of every scene, backend and tool. */
#ifndef CW_WORKBENCH_LOADER_LOAD_H
#define CW_WORKBENCH_LOADER_LOAD_H

#include "emulator/scenario/section.h"

/* The sections that runs ignore. Each is defined beside the problem or command that reads it. */
extern const struct cw_field cw_section_placement, cw_section_sensors, cw_section_cluster,
    cw_section_frames, cw_section_subcarriers, cw_section_planning, cw_section_alignment,
    cw_section_hosts;

/* On failure nothing is left to free. `name` stands for the file in errors. */
bool cw_scenario_load(const char *path, struct cw_overrides overrides, struct cw_scenario *scenario,
                      struct cw_error *error);
bool cw_scenario_parse(struct cw_bytes bytes, const char *name, struct cw_overrides overrides,
                       struct cw_scenario *scenario, struct cw_error *error);

/* For a caller that cannot do without one top-level key, such as "nodes". */
bool cw_scenario_load_with(const char *key, const char *path, struct cw_overrides overrides,
                           struct cw_scenario *scenario, struct cw_error *error);

#endif
