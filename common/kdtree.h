/* Finds points on the plane without looking at all of them, however unevenly they are spread. */
#ifndef CW_COMMON_KDTREE_H
#define CW_COMMON_KDTREE_H

#include "common/memory.h"
#include "common/point.h"

typedef CW_LIST(uint32_t) cw_positions;

/* Sorts ascending and drops repeats. */
void cw_positions_sort(cw_positions *positions);

/* Includes its rim. The radius is squared, so that a caller's own comparison rounds alike. */
struct cw_disc {
    struct cw_point centre;
    double radius_m2;
};

static inline struct cw_disc cw_disc_around(struct cw_point centre, double radius_m)
{
    return (struct cw_disc){centre, radius_m * radius_m};
}

struct cw_kdtree_point {
    struct cw_point at;
    uint32_t position; /* in some list of the caller's */
};

/* All zeros is an empty one. Add the points, and then build it. */
struct cw_kdtree {
    CW_LIST(struct cw_kdtree_point) points;
    struct cw_kdtree_box *boxes;
};

void cw_kdtree_add(struct cw_kdtree *tree, struct cw_point at, uint32_t position);
void cw_kdtree_build(struct cw_kdtree *tree);
void cw_kdtree_free(struct cw_kdtree *tree);

/* A built tree of `count` points that lie `stride` bytes apart, with positions counting from 0. */
struct cw_kdtree cw_kdtree_of(const struct cw_point *first, size_t count, size_t stride);

/* Sets `found` to the positions, ascending, of the points within `radius_m` of `centre`. */
void cw_kdtree_find(const struct cw_kdtree *tree, struct cw_point centre, double radius_m,
                    cw_positions *found);

/* Fills `found` with up to `most` points (at least 1), nearest first and by position among equals.
 * Returns how many. */
size_t cw_kdtree_nearest(const struct cw_kdtree *tree, struct cw_point to,
                         struct cw_kdtree_point *found, size_t most);

/* Returns true to end the search. */
typedef bool cw_kdtree_visitor(void *context, struct cw_kdtree_point point);

/* Visits the points that lie in both discs, in no particular order, and tells whether a visit ended
 * the search. With no visitor the first point ends it. For one disc, give it twice. */
bool cw_kdtree_search(const struct cw_kdtree *tree, struct cw_disc first, struct cw_disc second,
                      cw_kdtree_visitor *visit, void *context);

#endif
