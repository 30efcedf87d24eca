/* Every maximal clique of a graph, by Bron and Kerbosch's algorithm with Tomita's pivot. */
#ifndef CW_SOLVERS_ALIGNMENT_CLIQUES_H
#define CW_SOLVERS_ALIGNMENT_CLIQUES_H

#include <stdbool.h>
#include <stdint.h>

struct cw_clique_graph {
    uint32_t vertices;
    bool (*are_joined)(void *context, uint32_t a, uint32_t b); /* asked once, with a < b */
    bool (*visit)(void *context, const uint32_t *clique, uint32_t size); /* false to stop */
    void *context;
};

/* False if a visit stopped it. A graph with no vertices has no cliques. */
bool cw_cliques_visit(const struct cw_clique_graph *graph);

#endif
