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

/* Local variables that are released on every way out of their block, the latest first:
 *
 *     CW_SCRATCH double *costs = cw_alloc(...);   frees a pointer, or the items of a list
 *     CW_SCOPED(cw_lp) lp = {0};                  is a struct cw_lp, and gets cw_lp_free(&lp)
 *
 * Each must be ready for that before any return. A jansson value uses json_auto_t. */
#define CW_SCRATCH __attribute__((cleanup(cw_free_at)))
#define CW_SCOPED(tag) __attribute__((cleanup(tag##_free))) struct tag

/* Frees the pointer that `variable` starts with. */
void cw_free_at(const void *variable);

/* qsort that accepts an empty list whose pointer is NULL. */
void cw_sort(void *items, size_t count, size_t size, int (*compare)(const void *, const void *));

/* An item's number, and the key that it is sorted by. Among equal keys the lower number is first.
 */
struct cw_ranked {
    double key;
    uint32_t item;
};

void cw_sort_rising(struct cw_ranked *ranks, size_t count);
void cw_sort_falling(struct cw_ranked *ranks, size_t count);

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

/* Those of a text, without its NUL. */
struct cw_bytes cw_bytes_of(const char *text);

#endif
