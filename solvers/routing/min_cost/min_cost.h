/* The rows of cw_routing_algorithms. Each leaves flows that have no cycle and end at gateways. */
#ifndef CW_SOLVERS_ROUTING_MIN_COST_MIN_COST_H
#define CW_SOLVERS_ROUTING_MIN_COST_MIN_COST_H

#include "solvers/routing/model/traffic.h"

/* A blend of minimum-cost flows, in which a link also pays for the delay and loss that it causes.
 */
void cw_route_by_flow(struct cw_routing_graph *graph);

/* The most flow to the gateways at the least sum of 1 / SINR, under that flow's own interference.
 */
void cw_route_by_plain_flow(struct cw_routing_graph *graph);

/* Cheapest paths under the interference of the paths that noise alone would choose. */
void cw_route_by_shortest_path(struct cw_routing_graph *graph);

/* The same, counting only interference from within two hops of each receiver. */
void cw_route_by_two_hear(struct cw_routing_graph *graph);

#endif
