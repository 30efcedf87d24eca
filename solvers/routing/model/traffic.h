/* The offered traffic on a link graph, and the mean SINR that follows from it. */
#ifndef CW_SOLVERS_ROUTING_MODEL_TRAFFIC_H
#define CW_SOLVERS_ROUTING_MODEL_TRAFFIC_H

#include "solvers/routing/model/gateway_paths.h"

struct cw_traffic_model {
    const struct cw_link_graph *graph;
    double *flow_bps, *sinr; /* by link */
    double *costs;           /* by link: 1 / SINR, unless a routing sets its own */
    double *airtimes;        /* by node, the share of time that it transmits */
};

/* Starts from no traffic, and SINR against noise alone. It leaves flows that have no cycle and end
 * at gateways, and the costs by which a node with no flow chooses its path. */
typedef void cw_traffic_routing(struct cw_traffic_model *model);

/* Fills in a route for each of the nodes. The same input always gives the same routes. */
void cw_traffic_route(cw_traffic_routing *routing, const struct cw_backhaul *radio,
                      const struct cw_routing_node *nodes, uint32_t node_count,
                      struct cw_route *routes);

/* The cheapest paths at the model's costs. The caller frees them. */
struct cw_gateway_paths cw_traffic_cheapest_paths(const struct cw_traffic_model *model);

/* Moves each node's airtime by `weight`, from 0 to 1, towards what the links' flows take. */
void cw_traffic_blend_airtime(struct cw_traffic_model *model, double weight);

enum cw_horizon {
    CW_ALL_HEARD,
    CW_TWO_HOPS, /* only nodes within two links of the receiver interfere */
};

/* Sets every link's SINR and cost from the nodes' airtimes and loads. */
void cw_traffic_estimate_sinr(struct cw_traffic_model *model, enum cw_horizon horizon);

#endif
