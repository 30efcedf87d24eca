/* The virtual network, in which the cost of a path is a plain sum. A node becomes a vertex where
 * its traffic starts, and one for each channel that it receives on and that it sends on. Arcs
 * inside a node cost its change of channel. The gateways lead to one sink. */
#ifndef CW_SOLVERS_MULTIPATH_CHANNEL_GRAPH_H
#define CW_SOLVERS_MULTIPATH_CHANNEL_GRAPH_H

#include "solvers/multipath/multipath.h"

struct cw_virtual_arc {
    uint32_t from, to;
    uint32_t link;              /* CW_NONE inside a node */
    uint32_t next_out, next_in; /* of the same vertices; CW_NONE ends a list */
    double cost;
};

struct cw_virtual_vertex {
    uint32_t first_out, first_in;
    uint32_t onward; /* the first arc of its cheapest path to the sink, or CW_NONE */
    double distance; /* the cost of that path */
};

/* A node's traffic starts at the vertex with its own number. */
struct cw_virtual {
    CW_LIST(struct cw_virtual_vertex) vertices;
    CW_LIST(struct cw_virtual_arc) arcs;
    uint32_t sink;
};

struct cw_virtual cw_virtual_make(const struct cw_net *net, const struct cw_metric *metric);
void cw_virtual_free(struct cw_virtual *graph);

#endif
