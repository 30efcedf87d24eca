#include "common/heap.h"

enum {
    BRANCHES = 4 /* a shallow tree misses the cache less often than a binary one */
};

static bool precedes(const struct cw_heap_item *a, const struct cw_heap_item *b)
{
    return a->rank != b->rank ? a->rank < b->rank : a->arrival < b->arrival;
}

void cw_heap_free(struct cw_heap *heap)
{
    free(heap->tree.items);
    *heap = (struct cw_heap){0};
}

void cw_heap_push(struct cw_heap *heap, int64_t rank, void *value)
{
    struct cw_heap_item item = {rank, heap->arrivals++, value};
    CW_RESERVE(heap->tree, heap->tree.count + 1);
    struct cw_heap_item *items = heap->tree.items;
    size_t at = heap->tree.count++;
    for (; at > 0 && precedes(&item, &items[(at - 1) / BRANCHES]); at = (at - 1) / BRANCHES)
        items[at] = items[(at - 1) / BRANCHES];
    items[at] = item;
}

const struct cw_heap_item *cw_heap_first(const struct cw_heap *heap)
{
    return heap->tree.count ? heap->tree.items : NULL;
}

bool cw_heap_pop(struct cw_heap *heap, int64_t rank, struct cw_heap_item *item)
{
    struct cw_heap_item *items = heap->tree.items;
    if (heap->tree.count == 0 || items[0].rank > rank)
        return false;
    *item = items[0];
    size_t count = --heap->tree.count, at = 0;
    for (size_t first = 1; first < count; first = BRANCHES * at + 1) {
        size_t least = first;
        for (size_t child = first + 1; child < CW_MIN(first + BRANCHES, count); child++)
            if (precedes(&items[child], &items[least]))
                least = child;
        if (!precedes(&items[least], &items[count]))
            break;
        items[at] = items[least];
        at = least;
    }
    items[at] = items[count];
    return true;
}
