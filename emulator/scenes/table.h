/* The scenes that there are. */
#ifndef CW_EMULATOR_SCENES_TABLE_H
#define CW_EMULATOR_SCENES_TABLE_H

#include "emulator/run/scene.h"

/* In the order in which they are played and reported, and then NULL. */
extern const struct cw_scene *cw_scenes[CW_MAX_ROLES + 1];

/* Adds a row for a role from outside the tree. Call it before any scenario is read. */
void cw_scenes_add(const struct cw_scene *scene);

#endif
