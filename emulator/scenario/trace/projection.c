#include "emulator/scenario/trace/projection.h"

#define EQUATORIAL_RADIUS_M 6378137.0
#define MEAN_RADIUS_M 6371008.8
#define ECCENTRICITY_SQUARED 6.69437999014e-3
#define RADIANS_PER_DEGREE (M_PI / 180)
#define CORRECTIONS 6

/* A point of the ellipsoid, in the plane of its meridian. */
struct parallel {
    double from_axis_m, from_equator_m;
    double sine, cosine; /* of the latitude */
};

static struct parallel parallel_at(double latitude)
{
    double sine = sin(latitude * RADIANS_PER_DEGREE), cosine = cos(latitude * RADIANS_PER_DEGREE);
    double normal_m = EQUATORIAL_RADIUS_M / sqrt(1 - ECCENTRICITY_SQUARED * sine * sine);
    return (struct parallel){normal_m * cosine, normal_m * (1 - ECCENTRICITY_SQUARED) * sine, sine,
                             cosine};
}

struct cw_point cw_projection_apply(const struct cw_projection *projection, struct cw_degrees at)
{
    struct parallel home = parallel_at(projection->origin.latitude);
    struct parallel there = parallel_at(at.latitude);
    double turn = (at.longitude - projection->origin.longitude) * RADIANS_PER_DEGREE;
    double outward_m = there.from_axis_m * cos(turn) - home.from_axis_m;
    double poleward_m = there.from_equator_m - home.from_equator_m;

    double east_m = there.from_axis_m * sin(turn);
    double north_m = poleward_m * home.cosine - outward_m * home.sine;
    double up_m = poleward_m * home.sine + outward_m * home.cosine;

    /* The tangent plane shortens what lies far off; unroll it to the length of the arc. */
    double flat_m = hypot(east_m, north_m);
    double arc_m = MEAN_RADIUS_M * atan2(flat_m, MEAN_RADIUS_M + up_m);
    if (flat_m == 0)
        return (struct cw_point){0, arc_m};
    return (struct cw_point){east_m / flat_m * arc_m, north_m / flat_m * arc_m};
}

static struct cw_degrees undo_on_sphere(struct cw_degrees origin, struct cw_point at)
{
    struct parallel home = parallel_at(origin.latitude);
    double arc = hypot(at.x_m, at.y_m) / MEAN_RADIUS_M, bearing = atan2(at.x_m, at.y_m);
    double east = sin(arc) * sin(bearing), north = sin(arc) * cos(bearing), up = cos(arc);
    double outward = up * home.cosine - north * home.sine;
    double poleward = up * home.sine + north * home.cosine;
    return (struct cw_degrees){
        atan2(poleward, hypot(outward, east)) / RADIANS_PER_DEGREE,
        remainder(origin.longitude + atan2(east, outward) / RADIANS_PER_DEGREE, 360)};
}

/* The sphere is within 1% of the ellipsoid, so each correction gains two digits. */
struct cw_degrees cw_projection_undo(const struct cw_projection *projection, struct cw_point at)
{
    struct cw_point aim = at;
    for (int round = 0; round < CORRECTIONS; round++) {
        struct cw_point hit =
            cw_projection_apply(projection, undo_on_sphere(projection->origin, aim));
        aim = (struct cw_point){aim.x_m + at.x_m - hit.x_m, aim.y_m + at.y_m - hit.y_m};
    }
    return undo_on_sphere(projection->origin, aim);
}
