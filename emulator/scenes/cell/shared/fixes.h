/* The users of `mobility`, as cells see them: each stands still from one fix to the next. */
#ifndef CW_EMULATOR_SCENES_CELL_SHARED_FIXES_H
#define CW_EMULATOR_SCENES_CELL_SHARED_FIXES_H

#include "emulator/scenario/loader.h"
#include "emulator/world/mobility/movers.h"

/* The time of the last fix up to `now`. There is one at time 0, and none as the run ends. */
cw_time cw_fix_before(const struct cw_scenario *scenario, cw_time now);

/* The time of the first fix after `now`, or CW_NEVER. */
cw_time cw_fix_after(const struct cw_scenario *scenario, cw_time now);

/* Fills in a mover as a user at its last fix up to `now`. False if it is absent then. */
bool cw_fix_of(const struct cw_scenario *scenario, struct cw_movers *movers, size_t mover,
               cw_time now, struct cw_site *user);

/* Refuses a mover whose id is also that of a user who stands still. */
bool cw_fixes_check_ids(const struct cw_place *root, const struct cw_scenario *scenario,
                        struct cw_error *error);

#endif
