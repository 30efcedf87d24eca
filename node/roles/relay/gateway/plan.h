/* Everything that a gateway works out for one version: next hops, backups and slots. */
#ifndef CW_NODE_ROLES_RELAY_GATEWAY_PLAN_H
#define CW_NODE_ROLES_RELAY_GATEWAY_PLAN_H

#include "node/roles/relay/gateway/survey.h"
#include "solvers/routing/slots.h"

struct cw_gateway_plan {
    struct cw_job job; /* first, so that the job is the plan */
    struct cw_survey survey;
    struct cw_backhaul radio;
    struct cw_relay_settings settings;

    /* By node of the survey, once the job has run. */
    struct cw_route *routes; /* a backup is a last hop with no share; ranks leave backups out */
    struct cw_slots *slots;
};

/* Takes over the survey. Release the plan through its job. */
struct cw_gateway_plan *cw_gateway_plan_new(struct cw_survey survey,
                                            const struct cw_backhaul *radio,
                                            const struct cw_relay_settings *settings);

/* backups.c: adds one to each route that can have it without a loop. `wishes` are by node, and may
 * be CW_NONE. */
void cw_gateway_add_backups(struct cw_gateway_plan *plan, const uint32_t *wishes);

/* slots.c: fills in the slots for the routes, which must have no backups yet. */
void cw_gateway_add_slots(struct cw_gateway_plan *plan);

#endif
