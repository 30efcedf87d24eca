#include "common/union_find.h"

struct cw_union_find cw_union_find_make(size_t vertex_count, struct cw_arcs arcs)
{
    struct cw_union_find components = {.parents = cw_alloc(vertex_count, sizeof(uint32_t)),
                                       .sizes = cw_alloc(vertex_count, sizeof(uint32_t))};
    for (uint32_t vertex = 0; vertex < vertex_count; vertex++) {
        components.parents[vertex] = vertex;
        components.sizes[vertex] = 1;
    }
    for (size_t arc = 0; arc < arcs.count; arc++)
        cw_union_find_join(&components, cw_arc_ends(arcs, arc)[0], cw_arc_ends(arcs, arc)[1]);
    return components;
}

void cw_union_find_free(struct cw_union_find *components)
{
    free(components->parents);
    free(components->sizes);
}

uint32_t cw_union_find_root(struct cw_union_find *components, uint32_t vertex)
{
    uint32_t *parents = components->parents;
    while (parents[vertex] != vertex) {
        parents[vertex] = parents[parents[vertex]];
        vertex = parents[vertex];
    }
    return vertex;
}

bool cw_union_find_join(struct cw_union_find *components, uint32_t a, uint32_t b)
{
    uint32_t *sizes = components->sizes;
    a = cw_union_find_root(components, a);
    b = cw_union_find_root(components, b);
    if (a == b)
        return false;
    uint32_t big = sizes[a] >= sizes[b] ? a : b, small = big == a ? b : a;
    components->parents[small] = big;
    sizes[big] += sizes[small];
    if (sizes[big] > sizes[components->largest])
        components->largest = big;
    return true;
}
