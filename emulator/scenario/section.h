/* Top-level keys of a scenario that belong to a scene, a backend or a tool. Each is described by a
 * field with a key, which its owner hands to the reader among the cw_scenario_parts:
 *
 *     const struct cw_field cw_section_NAME = {"NAME", CW_ITEM(struct NAME, map), .fields = keys};
 *
 * A type of the section's own can check it as a whole. Sections are read after all other keys, and
 * the context of their places is a cw_loader. */
#ifndef CW_EMULATOR_SCENARIO_SECTION_H
#define CW_EMULATOR_SCENARIO_SECTION_H

#include "common/schema/schema.h"
#include "emulator/scenario/scenario.h"

/* What the scenario has under that key, or NULL. */
void *cw_scenario_section(const struct cw_scenario *scenario, const struct cw_field *section);

/* Gives a section its defaults if it was left out. */
bool cw_scenario_default_section(struct cw_scenario *scenario, const struct cw_field *section,
                                 const struct cw_place *root, struct cw_error *error);

/* A pointer, NULL if unset, to what the row's `item` describes. */
extern const struct cw_type cw_type_section;

#endif
