/* A scenario as the cell role and its solvers see it. */
#ifndef CW_EMULATOR_SCENES_CELL_SCENARIO_H
#define CW_EMULATOR_SCENES_CELL_SCENARIO_H

#include "emulator/scenario/rules.h"
#include "node/roles/cell/role.h"
#include "radio/network.h"

extern const struct cw_role_rules cw_rules_cell;

/* The nodes with the cell role, in order, and the surroundings at time 0. The caller frees
 * `stations.items`; the rest is borrowed. */
struct cw_network cw_scenario_network(const struct cw_scenario *scenario);

/* Whether it has stations, and they are on scheduled or Wi-Fi air. */
bool cw_scenario_has_shared_cells(const struct cw_scenario *scenario);

/* How many of the users at time 0 some station could serve, primaries aside. */
size_t cw_scenario_users_in_reach(const struct cw_scenario *scenario);

#endif
