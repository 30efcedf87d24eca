/* What goes into a routing, and what comes out. A routing knows what gossip can tell: loads and
 * received powers, but no positions. Nodes count from 0. */
#ifndef CW_SOLVERS_ROUTING_MODEL_ROUTES_H
#define CW_SOLVERS_ROUTING_MODEL_ROUTES_H

#include <stddef.h>

#include "radio/backhaul.h"

#define CW_NO_RANK UINT32_MAX

enum {
    CW_MAX_NEXT_HOPS = 4
};

/* Entries come from peers, so those that make no sense are ignored: an unknown node, the hearer
 * itself, a repeat, a power that is not finite and above 0. */
struct cw_heard_power {
    uint32_t node;
    bool usable;    /* the hearer may take that node as a next hop */
    double power_w; /* the mean that the hearer receives from it */
};

struct cw_routing_node {
    double load_bps; /* from its own users, now or as predicted */
    bool gateway;
    const struct cw_heard_power *heard;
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

#endif
