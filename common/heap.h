/* A priority queue: least rank first, and among equals first in, first out. All zeros is an empty
 * one. It owns none of its values. */
#ifndef CW_COMMON_HEAP_H
#define CW_COMMON_HEAP_H

#include <stdbool.h>
#include <string.h>

#include "common/memory.h"

struct cw_heap_item {
    int64_t rank;
    uint64_t arrival;
    void *value;
};

struct cw_heap {
    CW_LIST(struct cw_heap_item) tree;
    uint64_t arrivals;
};

void cw_heap_free(struct cw_heap *heap);
void cw_heap_push(struct cw_heap *heap, int64_t rank, void *value);
const struct cw_heap_item *cw_heap_first(const struct cw_heap *heap); /* NULL if empty */

/* Takes out the first item, if there is one of at most `rank`. */
bool cw_heap_pop(struct cw_heap *heap, int64_t rank, struct cw_heap_item *item);

/* The rank for a number from +0 up to infinity: such numbers are in the order of their bits. */
static inline int64_t cw_heap_rank(double number)
{
    int64_t rank;
    memcpy(&rank, &number, sizeof rank);
    return rank;
}

#endif
