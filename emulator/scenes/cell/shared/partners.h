/* Which stations on shared air should plan together, and which are linked unless a scenario says.
 * Both follow from the gains, and are a flat number a station. */
#ifndef CW_EMULATOR_SCENES_CELL_SHARED_PARTNERS_H
#define CW_EMULATOR_SCENES_CELL_SHARED_PARTNERS_H

#include "emulator/scenario/scenario.h"

/* Adds, as nodes, each station and the 24 that are most coupled with it. In a network of up to 64
 * stations it also adds theirs. */
void cw_shared_find_partners(const struct cw_scenario *scenario, cw_pairs *pairs);

/* Adds each and its 6 most coupled, and then the partners that would be over two hops apart. */
void cw_shared_find_neighbours(const struct cw_scenario *scenario, cw_pairs *pairs);

#endif
