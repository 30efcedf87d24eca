/* Finds the points nearest to a place, however unevenly they are spread: a k-d tree. */
#ifndef CW_WORKBENCH_PREDICT_LOCATOR_H
#define CW_WORKBENCH_PREDICT_LOCATOR_H

#include "common/memory.h"
#include "common/point.h"

struct cw_neighbour {
    struct cw_point at;
    uint32_t position; /* among the points given */
};

struct cw_locator {
    struct cw_neighbour *items; /* the middle of each range parts the rest */
    size_t count;
};

/* Copies the points; free(tree.items) releases them. */
struct cw_locator cw_locator_new(const struct cw_point *points, size_t count);

/* Fills `found` with up to `most` points, nearest first and in the order given among equals.
 * Returns how many. */
size_t cw_locator_find(const struct cw_locator *tree, struct cw_point to,
                       struct cw_neighbour *found, size_t most);

#endif
