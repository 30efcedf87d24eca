/* Routing by minimum-cost flow, which gateways use by default. */
#ifndef CW_SOLVERS_ROUTING_MIN_COST_MIN_COST_H
#define CW_SOLVERS_ROUTING_MIN_COST_MIN_COST_H

#include "solvers/routing/model/traffic.h"

/* A blend of minimum-cost flows, in which a link also pays for the delay and loss that it causes.
 */
cw_traffic_routing cw_route_by_flow;

/* The most flow to the gateways at the least sum of 1 / SINR, under that flow's own interference.
 */
cw_traffic_routing cw_route_by_plain_flow;

#endif
