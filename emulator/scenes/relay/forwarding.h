/* The next hops that relays have in use, judged against the ground truth. */
#ifndef CW_EMULATOR_SCENES_RELAY_FORWARDING_H
#define CW_EMULATOR_SCENES_RELAY_FORWARDING_H

#include "emulator/run/run.h"
#include "node/roles/relay/slots.h"
#include "solvers/routing/routing.h"

struct cw_forwarding {
    const struct cw_run *run;
    const struct cw_world *world; /* at the routes' moment, which may not be the run's */
    struct cw_route *routes;      /* by node, without ranks */
    struct cw_slots *slots;
    uint64_t changes, fallbacks;
};

void cw_forwarding_init(struct cw_forwarding *forwarding, const struct cw_run *run,
                        const struct cw_world *world);
void cw_forwarding_free(struct cw_forwarding *forwarding);

void cw_forwarding_set(struct cw_forwarding *forwarding, uint32_t node,
                       const Cw__Relay__Action__Route *route);

/* Forgets the hops of a node that an incident stops or restarts. True if it does. */
bool cw_forwarding_on_incident(struct cw_forwarding *forwarding,
                               const struct cw_incident *incident);

/* By node, whether it is a relay, and no gateway, that could reach one. The caller frees it. */
bool *cw_forwarding_find_connected(const struct cw_world *world);

/* Whether a relay has hops, and all are running relays whose links work. */
bool cw_forwarding_has_sound_hops(const struct cw_forwarding *forwarding, uint32_t node);

/* Whether every relay that could reach a gateway has hops, and all of them lead to one. */
bool cw_forwarding_is_complete(const struct cw_forwarding *forwarding);

#endif
