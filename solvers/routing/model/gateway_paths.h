/* Every node's cheapest path to a gateway, by Dijkstra's search. */
#ifndef CW_SOLVERS_ROUTING_MODEL_GATEWAY_PATHS_H
#define CW_SOLVERS_ROUTING_MODEL_GATEWAY_PATHS_H

#include <string.h>

#include "common/heap.h"
#include "solvers/routing/model/link_graph.h"

struct cw_descent {
    const struct cw_net *net;
    uint32_t *link; /* by node, the first of its path; CW_NONE at a gateway, or with no path */
    double *cost;   /* by node; infinite with no path */
    uint32_t *order, reached; /* the gateways and the nodes that reach one, cheapest first */
    double *passed_bps;
    struct cw_heap heap;
};

struct cw_descent cw_descent_make(const struct cw_net *net);
void cw_descent_free(struct cw_descent *descent);

/* `costs` are by link, and at least 0; an infinite one bars its link. */
void cw_descent_search(struct cw_descent *descent, const double *costs);

/* Searches for the paths that take the least airtime. */
void cw_descent_search_fastest(struct cw_descent *descent);

/* Sets every link's flow to what it carries if each node sends `sent_bps`, or with NULL its
 * demand. */
void cw_descent_carry(struct cw_descent *descent, const double *sent_bps, double *flow_bps);

/* A heap's rank for a cost: numbers from +0 up are in the order of their bits. */
static inline int64_t cw_cost_rank(double cost)
{
    int64_t rank;
    memcpy(&rank, &cost, sizeof rank);
    return rank;
}

#endif
