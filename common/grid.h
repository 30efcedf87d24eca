/* Finds the points near a place without looking at all of them. */
#ifndef CW_COMMON_GRID_H
#define CW_COMMON_GRID_H

#include "common/kdtree.h"

struct cw_grid;

/* Copies `count` points that lie `stride` bytes apart. Searches of about `radius_m` are fastest. */
struct cw_grid *cw_grid_new(const struct cw_point *first, size_t count, size_t stride,
                            double radius_m);
void cw_grid_free(struct cw_grid *grid);

/* Sets `found` to the positions, ascending, of the points within `radius_m` of `centre`. */
void cw_grid_find(const struct cw_grid *grid, struct cw_point centre, double radius_m,
                  cw_positions *found);

#endif
