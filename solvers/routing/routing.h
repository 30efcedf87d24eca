/* Routes from relays to gateways, computed from what gossip can tell: loads and received powers,
 * but no positions. The same input always gives the same routes. Nodes count from 0. */
#ifndef CW_SOLVERS_ROUTING_ROUTING_H
#define CW_SOLVERS_ROUTING_ROUTING_H

#include <stddef.h>

#include "radio/backhaul.h"

#define CW_NO_RANK UINT32_MAX

enum {
    CW_MAX_NEXT_HOPS = 4
};

/* Entries come from peers, so those that make no sense are ignored: an unknown node, the hearer
 * itself, a repeat, a power that is not finite and above 0. */
struct cw_heard {
    uint32_t node;
    bool usable;    /* the hearer may take that node as a next hop */
    double power_w; /* the mean that the hearer receives from it */
};

struct cw_routing_node {
    double load_bps; /* from its own users, now or as predicted */
    bool gateway;
    const struct cw_heard *heard;
    size_t heard_count;
};

struct cw_hop {
    uint32_t node;
    double share;
};

/* Every node with usable links that lead to a gateway has a next hop, whatever its load. */
struct cw_route {
    uint32_t rank; /* 0 at a gateway; CW_NO_RANK with no path; else 1 + the highest of its hops' */
    uint32_t hop_count;
    struct cw_hop hops[CW_MAX_NEXT_HOPS]; /* largest share first; the shares add up to 1 */
};

struct cw_routing_graph;

struct cw_routing_algorithm {
    const char *name;
    void (*route)(
        struct cw_routing_graph *graph); /* leaves its answer in each link's flow_bps and cost */
};

/* The first is the default, and a row with no name ends the table. */
extern const struct cw_routing_algorithm cw_routing_algorithms[];

/* NULL if there is none of that name. */
const struct cw_routing_algorithm *cw_routing_find(const char *name);

/* Fills in a route for each of the nodes. */
void cw_routing_solve(const struct cw_routing_algorithm *algorithm,
                      const struct cw_backhaul *backhaul, const struct cw_routing_node *nodes,
                      uint32_t node_count, struct cw_route *routes);

#endif
