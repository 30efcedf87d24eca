/* Allocation and growing arrays. Every input has a size limit, so running out of memory is the
 * machine's failure: these functions then end the process with status 3 and never return NULL. */
#ifndef CW_COMMON_MEMORY_H
#define CW_COMMON_MEMORY_H

#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#define CW_COUNT(array) (sizeof(array) / sizeof *(array))
#define CW_MIN(a, b) ((a) < (b) ? (a) : (b))
#define CW_MAX(a, b) ((a) > (b) ? (a) : (b))

#define CW_NEVER_NULL __attribute__((returns_nonnull, warn_unused_result))

/* Passes on what some library has allocated. */
CW_NEVER_NULL void *cw_need(void *memory);

/* Zeroed memory for `count` items; release it with free(). */
CW_NEVER_NULL void *cw_alloc(size_t count, size_t size);
CW_NEVER_NULL void *cw_resize(void *items, size_t count, size_t size);
CW_NEVER_NULL void *cw_clone(const void *items, size_t count, size_t size);

/* Returns `items`, moved if need be to hold `count` of them. New room is zeroed. */
CW_NEVER_NULL void *cw_grow(void *items, size_t *capacity, size_t count, size_t size);

/* qsort that accepts an empty list whose pointer is NULL. */
void cw_sort(void *items, size_t count, size_t size, int (*compare)(const void *, const void *));

/* A growing array. All zeros is an empty one; free(list.items) releases it. */
#define CW_LIST(type)                                                                              \
    struct {                                                                                       \
        type *items; /* NOLINT(bugprone-macro-parentheses) */                                      \
        size_t count, capacity;                                                                    \
    }

#define CW_RESERVE(list, total)                                                                    \
    ((list).items = cw_grow((list).items, &(list).capacity, (total), sizeof *(list).items))

/* Appends a value, which must not refer to the list itself. */
#define CW_PUSH(list, ...)                                                                         \
    (CW_RESERVE(list, (list).count + 1), (list).items[(list).count++] = (__VA_ARGS__))

/* Borrowed bytes. */
struct cw_bytes {
    const uint8_t *data;
    size_t size;
};

#endif
