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

void cw_free_at(const void *variable)
{
    void *memory;
    memcpy(&memory, variable, sizeof memory);
    free(memory);
}

void cw_sort(void *items, size_t count, size_t size, int (*compare)(const void *, const void *))
{
    if (count > 1)
        qsort(items, count, size, compare);
}

static int lowest_first(const void *left, const void *right)
{
    const struct cw_ranked *a = left, *b = right;
    if (a->key != b->key)
        return a->key < b->key ? -1 : 1;
    return (a->item > b->item) - (a->item < b->item);
}

static int highest_first(const void *left, const void *right)
{
    const struct cw_ranked *a = left, *b = right;
    return a->key == b->key ? lowest_first(a, b) : a->key > b->key ? -1 : 1;
}

void cw_sort_rising(struct cw_ranked *ranks, size_t count)
{
    cw_sort(ranks, count, sizeof *ranks, lowest_first);
}

void cw_sort_falling(struct cw_ranked *ranks, size_t count)
{
    cw_sort(ranks, count, sizeof *ranks, highest_first);
}

struct cw_bytes cw_bytes_of(const char *text)
{
    return (struct cw_bytes){(const uint8_t *)text, strlen(text)};
}
