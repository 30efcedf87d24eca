#include "common/shortest_paths.h"

static void forget(struct cw_shortest_paths *paths, size_t vertex)
{
    paths->cost[vertex] = INFINITY;
    paths->arc[vertex] = CW_NONE;
}

struct cw_shortest_paths cw_shortest_paths_make(uint32_t vertex_count)
{
    struct cw_shortest_paths paths = {.cost = cw_alloc(vertex_count, sizeof(double)),
                                      .arc = cw_alloc(vertex_count, sizeof(uint32_t)),
                                      .order = cw_alloc(vertex_count, sizeof(uint32_t))};
    for (uint32_t vertex = 0; vertex < vertex_count; vertex++)
        forget(&paths, vertex);
    return paths;
}

void cw_shortest_paths_free(struct cw_shortest_paths *paths)
{
    free(paths->cost);
    free(paths->arc);
    free(paths->order);
    cw_heap_free(&paths->offers);
}

static uint32_t vertex_of(const struct cw_shortest_paths *paths, struct cw_heap_item offer)
{
    return (uint32_t)((double *)offer.value - paths->cost);
}

void cw_shortest_paths_reset(struct cw_shortest_paths *paths)
{
    for (uint32_t i = 0; i < paths->count; i++)
        forget(paths, paths->order[i]);
    for (size_t i = 0; i < paths->offers.tree.count; i++)
        forget(paths, vertex_of(paths, paths->offers.tree.items[i]));
    paths->offers.tree.count = paths->count = 0;
}

uint32_t cw_shortest_paths_settle(struct cw_shortest_paths *paths, double limit)
{
    for (struct cw_heap_item offer; cw_heap_pop(&paths->offers, cw_heap_rank(limit) - 1, &offer);) {
        uint32_t vertex = vertex_of(paths, offer);
        if (offer.rank == cw_heap_rank(paths->cost[vertex])) /* else a better one came later */
            return paths->order[paths->count++] = vertex;
    }
    return CW_NONE;
}

void cw_shortest_paths_run(struct cw_shortest_paths *paths, const struct cw_graph *graph,
                           const double *costs)
{
    for (uint32_t vertex; (vertex = cw_shortest_paths_settle(paths, INFINITY)) != CW_NONE;) {
        double cost = paths->cost[vertex];
        for (CW_EACH_EDGE(edge, graph, vertex))
            cw_shortest_paths_offer(paths, edge->neighbour, edge->arc,
                                    cost + (costs ? costs[edge->arc] : 1));
    }
}
