/* A graph, as adjacency lists over an array of arcs that the caller owns. An arc is any struct that
 * starts with two uint32_t, the vertices that it leads from and to. Vertices count from 0, and an
 * arc's number is its position in the array. Arcs may be parallel, or loop. */
#ifndef CW_COMMON_GRAPH_H
#define CW_COMMON_GRAPH_H

#include "common/index.h"
#include "common/memory.h"

/* A borrowed array of arcs, `stride` bytes apart. */
struct cw_arcs {
    const void *items;
    size_t count, stride;
};

#define CW_ARCS(items, count) ((struct cw_arcs){(items), (count), sizeof *(items)})

/* Its two vertices: from, and to. */
static inline const uint32_t *cw_arc_ends(struct cw_arcs arcs, size_t arc)
{
    return (const uint32_t *)((const char *)arcs.items + arc * arcs.stride);
}

/* The ways in which arcs may be followed. */
enum cw_graph_direction {
    CW_FORWARDS = 1,
    CW_BACKWARDS = 2,
    CW_BOTH_WAYS = CW_FORWARDS | CW_BACKWARDS,
};

struct cw_graph_edge {
    uint32_t neighbour, arc;
};

struct cw_graph {
    uint32_t vertex_count;
    uint32_t *first;             /* vertex i has the edges from first[i] to before first[i + 1] */
    struct cw_graph_edge *edges; /* a vertex's are in the order of their arcs */
};

/* Takes linear time, and borrows nothing. There must be fewer than 2^31 arcs. */
struct cw_graph cw_graph_make(uint32_t vertex_count, struct cw_arcs arcs,
                              enum cw_graph_direction direction);
void cw_graph_free(struct cw_graph *graph);

static inline uint32_t cw_graph_degree(const struct cw_graph *graph, uint32_t vertex)
{
    return graph->first[vertex + 1] - graph->first[vertex];
}

/* for (CW_EACH_EDGE(edge, graph, vertex)) */
/* NOLINTBEGIN(bugprone-macro-parentheses) */
#define CW_EACH_EDGE(edge, graph, vertex)                                                          \
    const struct cw_graph_edge *edge = (graph)->edges + (graph)->first[vertex],                    \
                               *edge##_end = (graph)->edges + (graph)->first[(vertex) + 1];        \
    edge < edge##_end;                                                                             \
    edge++
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
