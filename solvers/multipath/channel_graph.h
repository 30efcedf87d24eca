/* The links expanded by channel, so that the cost of a path is a plain sum (the thesis's "virtual
 * network"). A node becomes a vertex where its traffic starts, and one for each channel that it
 * receives on and that it sends on. Arcs inside a node cost its change of channel. The gateways
 * lead to one sink. */
#ifndef CW_SOLVERS_MULTIPATH_CHANNEL_GRAPH_H
#define CW_SOLVERS_MULTIPATH_CHANNEL_GRAPH_H

#include "solvers/multipath/multipath.h"

struct cw_channel_arc {
    uint32_t from, to;
    uint32_t link; /* CW_NONE inside a node */
    double cost;
};

/* A node's traffic starts at the vertex with its own number. */
struct cw_channel_graph {
    uint32_t vertex_count, sink;
    CW_LIST(struct cw_channel_arc) arcs;
    struct cw_graph outgoing;
    struct cw_shortest_paths to_sink; /* a vertex's `arc` is the first of its path */
};

struct cw_channel_graph cw_channel_graph_make(const struct cw_link_graph *graph,
                                              const struct cw_metric *metric);
void cw_channel_graph_free(struct cw_channel_graph *channels);

#endif
