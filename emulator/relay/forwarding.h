/* The next hops that relays have in use, judged against the ground truth. */
#ifndef CW_EMULATOR_RELAY_FORWARDING_H
#define CW_EMULATOR_RELAY_FORWARDING_H

#include "emulator/run/stage.h"
#include "node/relay/slots.h"
#include "solvers/routing/routing.h"

struct cw_forwarding {
    const struct cw_stage *stage;
    struct cw_route *routes; /* by node, without ranks */
    struct cw_slots *slots;
    uint64_t changes, fallbacks;
};

void cw_forwarding_init(struct cw_forwarding *forwarding, const struct cw_stage *stage);
void cw_forwarding_free(struct cw_forwarding *forwarding);

void cw_forwarding_set(struct cw_forwarding *forwarding, uint32_t node,
                       const Cw__Relay__Action__Route *route);

/* Forgets the hops of a node that an incident stops or restarts. True if it does. */
bool cw_forwarding_undergo(struct cw_forwarding *forwarding, const struct cw_incident *incident);

/* Whether every relay that could reach a gateway has hops, and all of them lead to one. */
bool cw_forwarding_is_complete(const struct cw_forwarding *forwarding);

/* Replays the journal, which must be in order, and counts the changes that closed a loop. */
uint64_t cw_forwarding_count_loops(const struct cw_stage *stage);

#endif
