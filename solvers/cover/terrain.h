/* The geometry of a request. Lengths here are in squares, though cw_point calls them metres, and
 * are taken from a nearby square, so that far from the origin no digits are lost. */
#ifndef CW_SOLVERS_COVER_TERRAIN_H
#define CW_SOLVERS_COVER_TERRAIN_H

#include "solvers/cover/cover.h"
#include "solvers/cover/sets.h"

struct cw_terrain {
    struct cw_cover_scale scale;
    double range;
    double limit;              /* the range squared, with room for rounding */
    struct cw_square *squares; /* by column, then row, each once */
    size_t count;
};

/* False, with nothing to free, if no cover exists. Otherwise free `squares`. */
bool cw_terrain_init(struct cw_terrain *terrain, const struct cw_cover_request *request);

/* The lower left corner of a square, seen from that of `origin`. */
static inline struct cw_point cw_square_from(struct cw_square origin, struct cw_square square)
{
    return (struct cw_point){(double)square.column - origin.column,
                             (double)square.row - origin.row};
}

/* The distance, squared, to the farthest corner of the square whose lower left one is `low`. */
static inline double cw_farthest_squared(struct cw_point from, struct cw_point low)
{
    double x = fabs(low.x_m + 0.5 - from.x_m) + 0.5, y = fabs(low.y_m + 0.5 - from.y_m) + 0.5;
    return x * x + y * y;
}

/* The point at `radius` from both, left of the way from `a` to `b`; midway if they are too far
 * apart. They must differ. */
struct cw_point cw_circles_cross(struct cw_point a, struct cw_point b, double radius);

/* These take a group of squares, not empty, and answer in metres. The centre of its smallest
 * circle leaves the most range to spare. */
struct cw_point cw_terrain_centre(const struct cw_terrain *terrain, struct cw_span group);

/* The point nearest to `from` that covers the group, which one relay must be able to. */
struct cw_point cw_terrain_nearest(const struct cw_terrain *terrain, struct cw_span group,
                                   struct cw_point from);

/* Sets `group` to the squares that a relay covers. */
void cw_terrain_footprint(const struct cw_terrain *terrain, struct cw_point relay,
                          cw_positions *group);

#endif
