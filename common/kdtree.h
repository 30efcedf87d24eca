/* Visits the points that lie in two discs at once, until one will do. Unlike a list of all that are
 * near (grid.h), that stays quick in a crowd. */
#ifndef CW_COMMON_KDTREE_H
#define CW_COMMON_KDTREE_H

#include "common/memory.h"
#include "common/point.h"

/* With its rim. The radius is squared, so that a caller's own comparison rounds alike. */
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

/* Returns true to end the search. */
typedef bool cw_kdtree_visitor(void *context, struct cw_kdtree_point point);

/* Visits in no particular order, and tells whether a visit ended the search. With no visitor the
 * first point does. For one disc, give it twice. */
bool cw_kdtree_search(const struct cw_kdtree *tree, struct cw_disc first, struct cw_disc second,
                      cw_kdtree_visitor *visit, void *context);

#endif
