/* Every routing from relays to gateways, by name. A new one needs a row in routing.c. */
#ifndef CW_SOLVERS_ROUTING_ROUTING_H
#define CW_SOLVERS_ROUTING_ROUTING_H

#include "solvers/routing/max_flow/max_flow.h"
#include "solvers/routing/model/traffic.h"

/* It has `route`, or one of `method` and `metric`, or both. A gateway prefers `route`. */
struct cw_routing {
    const char *name;
    cw_traffic_routing *route;               /* routes the offered traffic: see cw_traffic_route */
    const struct cw_max_flow_method *method; /* finds the most traffic under `interference` */
    enum cw_interference interference;
    const struct cw_link_metric *metric; /* gives each node a path and a backup */
};

/* The first of each kind is its default, and a row with no name ends the table. */
extern const struct cw_routing cw_routings[];
extern const char *const cw_routing_names[]; /* of those rows, ending in NULL */
extern const uint32_t cw_routing_count;

/* NULL if there is none of that name. */
const struct cw_routing *cw_routing_find(const char *name);

/* For a routing with a method or a metric: flows that keep its limits, which the caller frees.
 * Without a deadline the same graph always gives the same flows, after work that the setting
 * `effort` bounds. */
struct cw_flows cw_routing_flows(const struct cw_routing *routing,
                                 const struct cw_routing_request *request);

#endif
