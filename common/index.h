/* A hash table from 64-bit keys to positions in some array. All zeros is an empty one. */
#ifndef CW_COMMON_INDEX_H
#define CW_COMMON_INDEX_H

#include <stddef.h>
#include <stdint.h>

#define CW_NONE UINT32_MAX

struct cw_index {
    struct cw_index_cell *cells;
    size_t count, capacity;
};

void cw_index_free(struct cw_index *index);
void cw_index_put(struct cw_index *index, uint64_t key, uint32_t position);
uint32_t cw_index_get(const struct cw_index *index, uint64_t key); /* or CW_NONE */
void cw_index_remove(struct cw_index *index, uint64_t key);

#endif
