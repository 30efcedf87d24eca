/* Every node's cheapest path to a gateway. */
#ifndef CW_SOLVERS_ROUTING_MODEL_GATEWAY_PATHS_H
#define CW_SOLVERS_ROUTING_MODEL_GATEWAY_PATHS_H

#include "common/shortest_paths.h"
#include "solvers/routing/model/link_graph.h"

struct cw_gateway_paths {
    const struct cw_link_graph *graph;
    struct cw_shortest_paths tree; /* a node's `arc` is the first link of its path */
    double *passed_bps;            /* room for cw_gateway_paths_carry */
};

struct cw_gateway_paths cw_gateway_paths_make(const struct cw_link_graph *graph);
void cw_gateway_paths_free(struct cw_gateway_paths *to_gateway);

/* `costs` are by link, as for cw_shortest_paths_run. */
void cw_gateway_paths_find(struct cw_gateway_paths *to_gateway, const double *costs);

/* Searches for the paths that take the least airtime. */
void cw_gateway_paths_find_fastest(struct cw_gateway_paths *to_gateway);

/* Sets every link's flow to what it carries if each node sends `sent_bps`, or with NULL its
 * demand. */
void cw_gateway_paths_carry(struct cw_gateway_paths *to_gateway, const double *sent_bps,
                            double *flow_bps);

#endif
