/* The baselines that send each node's traffic along its cheapest path. */
#ifndef CW_SOLVERS_ROUTING_BASELINES_SHORTEST_PATH_H
#define CW_SOLVERS_ROUTING_BASELINES_SHORTEST_PATH_H

#include "solvers/routing/max_flow/max_flow.h"
#include "solvers/routing/model/traffic.h"

/* Cheapest paths under the interference of the paths that noise alone would choose. */
cw_traffic_routing cw_route_by_shortest_path;

/* 2-HEAR: the same, counting only interference from within two hops of each receiver. */
cw_traffic_routing cw_route_by_two_hear;

/* The most traffic that the paths of 2-HEAR can carry. */
extern const struct cw_max_flow_method cw_two_hear_flows;

#endif
