/* Top-level keys of a scenario that belong to one problem of `solve`, such as `disaster`. To add
 * NAME, define `struct cw_NAME` and its field, and add NAME to `sections` in a module.mk:
 *
 *     const struct cw_field cw_section_NAME = {CW_ITEM(struct cw_NAME, map), .fields = keys};
 *
 * A type of the section's own can check it as a whole. Sections are read after all other keys, and
 * the context of their places is a cw_loader. A scenario with a section needs no nodes. */
#ifndef CW_EMULATOR_SCENARIO_SECTION_H
#define CW_EMULATOR_SCENARIO_SECTION_H

#include "common/schema/schema.h"

#define CW_SECTION(name) extern const struct cw_field cw_section_##name;
#include "emulator/scenario/sections.inc"
#undef CW_SECTION

/* A pointer, NULL if unset, to what the row's `item` describes. */
extern const struct cw_type cw_type_section;

#endif
