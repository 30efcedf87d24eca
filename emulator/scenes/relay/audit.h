/* Replays a run's journal against what the relay role promises of its next hops: they form no loop,
 * they name relays in radio range, and a relay that could reach a gateway has some that work. */
#ifndef CW_EMULATOR_SCENES_RELAY_AUDIT_H
#define CW_EMULATOR_SCENES_RELAY_AUDIT_H

#include "emulator/run/run.h"

/* The `safety` of the role's section. */
json_t *cw_relay_audit_json(const struct cw_run *run);

#endif
