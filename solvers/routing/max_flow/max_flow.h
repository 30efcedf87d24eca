/* The most traffic to the gateways that a model of interference allows (the thesis's MCFI and
 * MCF-ROPT). */
#ifndef CW_SOLVERS_ROUTING_MAX_FLOW_MAX_FLOW_H
#define CW_SOLVERS_ROUTING_MAX_FLOW_MAX_FLOW_H

#include "solvers/routing/max_flow/limits.h"

/* A way to find flows under limits. */
struct cw_max_flow_method {
    void (*solve)(struct cw_limits *limits, struct cw_deadline deadline, struct cw_flows *flows);
    /* Writes the programme that `solve` has answered. */
    void (*write_model)(struct cw_limits *limits, struct cw_flows *flows, struct cw_lp *model);
};

extern const struct cw_max_flow_method cw_exact_flows; /* approximate in a large network */
extern const struct cw_max_flow_method cw_approximate_flows;
extern const struct cw_max_flow_method cw_single_path_flows;

void cw_max_flow_route(const struct cw_routing_request *request, enum cw_interference interference,
                       const struct cw_max_flow_method *method, struct cw_flows *flows);

#endif
