/* A position on the plane. */
#ifndef CW_COMMON_POINT_H
#define CW_COMMON_POINT_H

#include <math.h>
#include <stdbool.h>

/* Coordinates lie within this many metres of the origin. */
#define CW_MAX_COORDINATE_M 1e9

struct cw_point {
    double x_m, y_m;
};

static inline double cw_point_distance_squared(struct cw_point a, struct cw_point b)
{
    return (a.x_m - b.x_m) * (a.x_m - b.x_m) + (a.y_m - b.y_m) * (a.y_m - b.y_m);
}

static inline double cw_point_distance(struct cw_point a, struct cw_point b)
{
    return sqrt(cw_point_distance_squared(a, b));
}

/* The point that lies this share of the way from one to the other. */
static inline struct cw_point cw_point_between(struct cw_point from, struct cw_point to,
                                               double share)
{
    return (struct cw_point){from.x_m + (to.x_m - from.x_m) * share,
                             from.y_m + (to.y_m - from.y_m) * share};
}

static inline bool cw_point_equal(struct cw_point a, struct cw_point b)
{
    return a.x_m == b.x_m && a.y_m == b.y_m;
}

static inline bool cw_point_is_valid(struct cw_point point)
{
    return fabs(point.x_m) <= CW_MAX_COORDINATE_M && fabs(point.y_m) <= CW_MAX_COORDINATE_M;
}

#endif
