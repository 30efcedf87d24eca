/* The network as a gateway knows it from records and load reports, in the terms of routing. */
#ifndef CW_NODE_ROLES_RELAY_GATEWAY_SURVEY_H
#define CW_NODE_ROLES_RELAY_GATEWAY_SURVEY_H

#include "node/roles/relay/load.h"
#include "solvers/routing/routing.h"

struct cw_reported_load {
    uint64_t key; /* of the relay; any other in its slot has reported nothing */
    struct cw_load load;
};

typedef CW_LIST(struct cw_reported_load) cw_reported_loads; /* by slot */

/* It borrows nothing. The nodes are the live relays, in the order of their keys. */
struct cw_survey {
    uint32_t count;
    uint64_t *keys;
    struct cw_routing_node *nodes;
    struct cw_heard_power *heard;
};

/* Changes whenever the survey would, loads aside. */
uint64_t cw_survey_signature(const struct cw_mesh *mesh);

struct cw_survey cw_survey_take(const struct cw_mesh *mesh, const cw_reported_loads *loads);
void cw_survey_free(struct cw_survey *survey);

#endif
