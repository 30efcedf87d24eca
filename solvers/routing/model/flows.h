/* What every routing answers: flows towards the gateways, and the next hops that follow. */
#ifndef CW_SOLVERS_ROUTING_MODEL_FLOWS_H
#define CW_SOLVERS_ROUTING_MODEL_FLOWS_H

#include "solvers/lp/lp.h"
#include "solvers/routing/model/gateway_paths.h"

struct cw_routing_request {
    const struct cw_link_graph *graph;
    struct cw_deadline deadline;
    /* If not NULL, an empty programme that gets the routing's model. It stays empty if that is too
     * large. */
    struct cw_lp *model;
};

/* From a node to a gateway, through no node twice. Without links it is none. */
struct cw_route_path {
    CW_LIST(uint32_t) links;
    double flow_bps;
    double cost; /* by the metric, for multipath */
};

enum {
    CW_PRIMARY_PATH,
    CW_BACKUP_PATH, /* shares no link with the primary, in either direction */
    CW_PATHS_PER_NODE,
};

struct cw_route_paths {
    struct cw_route_path path[CW_PATHS_PER_NODE];
};

/* Flows are as large as the model allows, so they may exceed the demands. */
struct cw_flows {
    uint32_t node_count;
    double *flow_bps;             /* by link */
    double *capacity_bps;         /* by link, in the routing's model; 0 where that bars it */
    double *sent_bps;             /* by node */
    struct cw_route_paths *paths; /* by node; NULL if the routing knows only flows */
    uint32_t *channel;            /* by link; NULL except for multipath */
    /* No routing in the model does better: as a multiple of the demands, or for a sum in bit/s.
     * Infinite if nothing is known. */
    double bound;
    bool stopped; /* by a limit on time, work or size, short of what the algorithm promises */
};

struct cw_flows cw_flows_make(const struct cw_link_graph *graph);
void cw_flows_free(struct cw_flows *flows);

/* The least share of its demand that a node which reaches a gateway sends; 0 with no such node. */
double cw_flows_multiple(const struct cw_link_graph *graph, const struct cw_flows *flows);
double cw_flows_total_bps(const struct cw_flows *flows);

/* One of those two, by the setting `objective`. */
double cw_flows_value(const struct cw_link_graph *graph, const struct cw_flows *flows);

/* Sets the links' flows and what the nodes send from the paths' flows. */
void cw_flows_add_up(const struct cw_link_graph *graph, struct cw_flows *flows);
void cw_flows_scale(const struct cw_link_graph *graph, struct cw_flows *flows, double factor);

/* Gives every node its path in `to_gateway` as the primary, carrying its demand. */
void cw_flows_follow(const struct cw_gateway_paths *to_gateway, struct cw_flows *flows);

/* Replaces the path's links by those of `node` in `to_gateway`. */
void cw_route_path_follow(const struct cw_gateway_paths *to_gateway, uint32_t node,
                          struct cw_route_path *path);

/* Takes out all flow that goes round in circles. Returns the nodes, each after all that it sends
 * to; the caller frees them. */
uint32_t *cw_cancel_cycles(const struct cw_link_graph *graph, double *flow_bps);

/* Fills in a loop-free route for each node. One that sends no flow takes its fastest path. */
void cw_next_hops(const struct cw_link_graph *graph, const double *flow_bps,
                  struct cw_route *routes);

/* The same, where such a node takes its path in `to_gateway`, and a hop after the first is kept
 * only if it carries more than `least_share` times what those before it do. */
void cw_next_hops_with(const struct cw_gateway_paths *to_gateway, const double *flow_bps,
                       double least_share, struct cw_route *routes);

/* Sets what each link carries if each node sends its `sent` along the routes, in any unit. With
 * `in_whole_units` those are whole numbers, and a node splits what it sends into whole numbers. */
void cw_routes_carry(const struct cw_link_graph *graph, const struct cw_route *routes,
                     const double *sent, bool in_whole_units, double *carried);

#endif
