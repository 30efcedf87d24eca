/* The connected components of a graph, as arcs are added to it. */
#ifndef CW_COMMON_UNION_FIND_H
#define CW_COMMON_UNION_FIND_H

#include <stdbool.h>

#include "common/graph.h"

struct cw_union_find {
    uint32_t *parents;
    uint32_t *sizes;  /* of the components, by root */
    uint32_t largest; /* the root of a largest component */
};

/* Starts with the ends of these arcs joined. */
struct cw_union_find cw_union_find_make(size_t vertex_count, struct cw_arcs arcs);
void cw_union_find_free(struct cw_union_find *components);

/* The vertex that stands for the component of this one. */
uint32_t cw_union_find_root(struct cw_union_find *components, uint32_t vertex);

/* False if they were connected already. */
bool cw_union_find_join(struct cw_union_find *components, uint32_t a, uint32_t b);

#endif
