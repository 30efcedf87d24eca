#include "common/index.h"

#include <stdbool.h>

#include "common/memory.h"

/* Open addressing with linear probing; the capacity is a power of two, at most half used. */
struct cw_index_cell {
    uint64_t key;
    uint32_t position;
    bool used;
};

static size_t home(const struct cw_index *index, uint64_t key)
{
    return (size_t)((key * 0x9e3779b97f4a7c15U) >> 32) & (index->capacity - 1);
}

static size_t find(const struct cw_index *index, uint64_t key)
{
    size_t at = home(index, key);
    while (index->cells[at].used && index->cells[at].key != key)
        at = (at + 1) & (index->capacity - 1);
    return at;
}

static void enlarge(struct cw_index *index)
{
    struct cw_index old = *index;
    index->capacity = old.capacity ? 2 * old.capacity : 16;
    index->cells = cw_alloc(index->capacity, sizeof *index->cells);
    for (size_t i = 0; i < old.capacity; i++)
        if (old.cells[i].used)
            index->cells[find(index, old.cells[i].key)] = old.cells[i];
    free(old.cells);
}

void cw_index_free(struct cw_index *index)
{
    free(index->cells);
    *index = (struct cw_index){0};
}

void cw_index_put(struct cw_index *index, uint64_t key, uint32_t position)
{
    if (2 * index->count >= index->capacity)
        enlarge(index);
    struct cw_index_cell *cell = &index->cells[find(index, key)];
    index->count += !cell->used;
    *cell = (struct cw_index_cell){key, position, true};
}

uint32_t cw_index_get(const struct cw_index *index, uint64_t key)
{
    if (index->count == 0)
        return CW_NONE;
    const struct cw_index_cell *cell = &index->cells[find(index, key)];
    return cell->used ? cell->position : CW_NONE;
}

void cw_index_remove(struct cw_index *index, uint64_t key)
{
    if (cw_index_get(index, key) == CW_NONE)
        return;
    size_t at = find(index, key);
    index->cells[at].used = false;
    index->count--;
    /* The cells after the hole may have probed past it: place each again. */
    while (index->cells[at = (at + 1) & (index->capacity - 1)].used) {
        struct cw_index_cell cell = index->cells[at];
        index->cells[at].used = false;
        index->cells[find(index, cell.key)] = cell;
    }
}
