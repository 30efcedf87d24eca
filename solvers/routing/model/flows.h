/* What every routing answers: flows towards the gateways, and the next hops that follow. */
#ifndef CW_SOLVERS_ROUTING_MODEL_FLOWS_H
#define CW_SOLVERS_ROUTING_MODEL_FLOWS_H

#include "solvers/routing/model/gateway_paths.h"

/* From a node to a gateway, through no node twice. Without links it is none. */
struct cw_net_path {
    CW_LIST(uint32_t) links;
    double flow_bps;
    double cost; /* by the metric, for multipath */
};

enum {
    CW_PRIMARY_PATH,
    CW_BACKUP_PATH, /* shares no link with the primary, in either direction */
    CW_PATHS_PER_NODE,
};

struct cw_net_paths {
    struct cw_net_path path[CW_PATHS_PER_NODE];
};

/* Flows are as large as the model allows, so they may exceed the demands. */
struct cw_net_flows {
    uint32_t node_count;
    double *flow_bps;           /* by link */
    double *capacity_bps;       /* by link, in the routing's model; 0 where that bars it */
    double *sent_bps;           /* by node */
    struct cw_net_paths *paths; /* by node; NULL if the routing knows only flows */
    uint32_t *channel;          /* by link; NULL except for multipath */
    /* No routing in the model does better: as a multiple of the demands, or for a sum in bit/s.
     * Infinite if nothing is known. */
    double bound;
    bool stopped; /* by a limit on time, work or size, short of what the algorithm promises */
};

struct cw_net_flows cw_net_flows_make(const struct cw_net *net);
void cw_net_flows_free(struct cw_net_flows *flows);

/* The least share of its demand that a node which reaches a gateway sends; 0 with no such node. */
double cw_net_flows_multiple(const struct cw_net *net, const struct cw_net_flows *flows);
double cw_net_flows_total_bps(const struct cw_net_flows *flows);

/* One of those two, by the setting `objective`. */
double cw_net_flows_value(const struct cw_net *net, const struct cw_net_flows *flows);

/* Sets the links' flows and what the nodes send from the paths' flows. */
void cw_net_flows_add_up(const struct cw_net *net, struct cw_net_flows *flows);
void cw_net_flows_scale(const struct cw_net *net, struct cw_net_flows *flows, double factor);

/* Gives every node its path in `descent` as the primary, carrying its demand. */
void cw_net_flows_follow(const struct cw_descent *descent, struct cw_net_flows *flows);

/* Replaces the path's links by those of `node` in `descent`. */
void cw_net_path_follow(const struct cw_descent *descent, uint32_t node, struct cw_net_path *path);

/* Takes out all flow that goes round in circles. Returns the nodes, each after all that it sends
 * to; the caller frees them. */
uint32_t *cw_net_cancel_cycles(const struct cw_net *net, double *flow_bps);

/* Fills in a loop-free route for each node. One that sends no flow takes its fastest path. */
void cw_net_next_hops(const struct cw_net *net, const double *flow_bps, struct cw_route *routes);

/* Sets what each link carries if each node sends its `sent` along the routes, in any unit. With
 * `in_whole_units` those are whole numbers, and a node splits what it sends into whole numbers. */
void cw_net_carry(const struct cw_net *net, const struct cw_route *routes, const double *sent,
                  bool in_whole_units, double *carried);

#endif
