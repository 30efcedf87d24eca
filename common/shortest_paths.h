/* Dijkstra's search. Offer each source at cost 0, and then call cw_shortest_paths_run. To stop
 * early, or to search a graph that is not stored, write its loop yourself: settle a vertex, and
 * offer its neighbours.
 *
 * Ties go to the earlier offer, so with equal costs this is a breadth-first search. */
#ifndef CW_COMMON_SHORTEST_PATHS_H
#define CW_COMMON_SHORTEST_PATHS_H

#include <math.h>

#include "common/graph.h"
#include "common/heap.h"

struct cw_shortest_paths {
    double *cost;           /* by vertex, of its best offer; infinite with none */
    uint32_t *arc;          /* by vertex, of that offer; CW_NONE with none */
    uint32_t *order, count; /* the settled vertices, cheapest first */
    struct cw_heap offers;
};

struct cw_shortest_paths cw_shortest_paths_make(uint32_t vertex_count);
void cw_shortest_paths_free(struct cw_shortest_paths *paths);

/* Forgets the last search, in time proportional to what it reached. */
void cw_shortest_paths_reset(struct cw_shortest_paths *paths);

/* Offers a path that ends in `arc`, CW_NONE for a source, and says whether it is the best so far.
 * It must cost at least 0, and no less than the vertex that was settled last. */
static inline bool cw_shortest_paths_offer(struct cw_shortest_paths *paths, uint32_t vertex,
                                           uint32_t arc, double cost)
{
    if (!(cost < paths->cost[vertex]))
        return false;
    paths->cost[vertex] = cost;
    paths->arc[vertex] = arc;
    cw_heap_push(&paths->offers, cw_heap_rank(cost), &paths->cost[vertex]);
    return true;
}

/* Settles the cheapest vertex left and returns it, or CW_NONE if none costs less than `limit`. */
uint32_t cw_shortest_paths_settle(struct cw_shortest_paths *paths, double limit);

/* Settles all that the sources reach. `costs` are by arc and at least 0, and an infinite one bars
 * its arc. With NULL every arc costs 1. */
void cw_shortest_paths_run(struct cw_shortest_paths *paths, const struct cw_graph *graph,
                           const double *costs);

#endif
