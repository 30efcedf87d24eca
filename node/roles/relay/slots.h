/* A relay's slots in messages. */
#ifndef CW_NODE_ROLES_RELAY_SLOTS_H
#define CW_NODE_ROLES_RELAY_SLOTS_H

#include "node/roles/relay/relay.pb-c.h"
#include "protocol/wire.h"
#include "solvers/routing/slots.h"

/* NULL for no schedule. */
Cw__Relay__Slots *cw_slots_encode(const struct cw_slots *slots, struct cw_arena *arena);

/* Leaves out runs that do not fit the frame or name no hop. `encoded` may be NULL. */
struct cw_slots cw_slots_decode(const Cw__Relay__Slots *encoded, size_t hop_count);

#endif
