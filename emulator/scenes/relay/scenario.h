/* What relays and gateways ask of a scenario. */
#ifndef CW_EMULATOR_SCENES_RELAY_SCENARIO_H
#define CW_EMULATOR_SCENES_RELAY_SCENARIO_H

#include "emulator/scenario/rules.h"
#include "node/roles/relay/role.h"

extern const struct cw_role_rules cw_rules_relay;

/* Whether two relays receive each other well enough to carry packets. */
bool cw_scenario_are_in_range(const struct cw_scenario *scenario, uint32_t a, uint32_t b);

#endif
