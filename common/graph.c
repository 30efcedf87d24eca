#include "common/graph.h"

/* A counting sort. It fills from the back, which leaves each vertex's counter at its first edge. */
struct cw_graph cw_graph_make(uint32_t vertex_count, struct cw_arcs arcs,
                              enum cw_graph_direction direction)
{
    uint32_t *first = cw_alloc((size_t)vertex_count + 1, sizeof *first);
    for (size_t arc = 0; arc < arcs.count; arc++) {
        first[cw_arc_ends(arcs, arc)[0]] += (direction & CW_FORWARDS) != 0;
        first[cw_arc_ends(arcs, arc)[1]] += (direction & CW_BACKWARDS) != 0;
    }
    for (uint32_t vertex = 0; vertex < vertex_count; vertex++)
        first[vertex + 1] += first[vertex];
    struct cw_graph_edge *edges = cw_alloc(first[vertex_count], sizeof *edges);
    for (uint32_t arc = (uint32_t)arcs.count; arc-- > 0;) {
        const uint32_t *ends = cw_arc_ends(arcs, arc);
        if (direction & CW_FORWARDS)
            edges[--first[ends[0]]] = (struct cw_graph_edge){ends[1], arc};
        if (direction & CW_BACKWARDS)
            edges[--first[ends[1]]] = (struct cw_graph_edge){ends[0], arc};
    }
    return (struct cw_graph){vertex_count, first, edges};
}

void cw_graph_free(struct cw_graph *graph)
{
    free(graph->first);
    free(graph->edges);
    *graph = (struct cw_graph){0};
}
