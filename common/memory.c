#include "common/memory.h"

#include <stdio.h>
#include <string.h>

#include "common/error.h"

void *cw_need(void *memory)
{
    if (!memory) {
        fputs("cellweave: out of memory\n", stderr);
        exit(CW_SYSTEM);
    }
    return memory;
}

void *cw_alloc(size_t count, size_t size)
{
    return cw_need(calloc(CW_MAX(count, 1), CW_MAX(size, 1)));
}

void *cw_resize(void *items, size_t count, size_t size)
{
    return cw_need(reallocarray(items, CW_MAX(count, 1), CW_MAX(size, 1)));
}

void *cw_clone(const void *items, size_t count, size_t size)
{
    void *copy = cw_resize(NULL, count, size);
    if (count > 0)
        memcpy(copy, items, count * size);
    return copy;
}

void *cw_grow(void *items, size_t *capacity, size_t count, size_t size)
{
    if (items && count <= *capacity)
        return items;
    size_t wanted = CW_MAX(count, *capacity + *capacity / 2 + 2);
    char *grown = cw_resize(items, wanted, size);
    memset(grown + *capacity * size, 0, (wanted - *capacity) * size);
    *capacity = wanted;
    return grown;
}

void cw_sort(void *items, size_t count, size_t size, int (*compare)(const void *, const void *))
{
    if (count > 1)
        qsort(items, count, size, compare);
}
