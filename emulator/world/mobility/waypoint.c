/* Random waypoint: straight to a point anywhere in the area, a pause, and on to another. */
#include "emulator/world/mobility/walker.h"

static struct cw_point draw_point(struct cw_random *random, const struct cw_mobility *mobility)
{
    struct cw_point at = mobility->corner;
    at.x_m += mobility->width_m * cw_random_unit(random);
    at.y_m += mobility->height_m * cw_random_unit(random);
    return at;
}

static void plan(struct cw_walker *walker, const struct cw_mobility *mobility)
{
    struct cw_trip *trip = &walker->trip;
    trip->points[0] = trip->points[1];
    trip->points[1] = draw_point(&walker->random, mobility);
}

/* Starts in the steady state, or else users would slow down and drift inwards during a run. A
 * moment catches a trip or a pause with a chance in proportion to how long it lasts. */
static double start(struct cw_walker *walker, const struct cw_mobility *mobility)
{
    struct cw_random *random = &walker->random;
    struct cw_trip *trip = &walker->trip;
    struct cw_range speed = mobility->speed_mps, pause = mobility->pause_s;
    double spread = speed.high - speed.low, log_ratio = log1p(spread / speed.low);
    double mean_s_per_m = spread > 0 ? log_ratio / spread : 1 / speed.low;
    double diagonal_m = hypot(mobility->width_m, mobility->height_m);
    double mean_pause_s = (pause.low + pause.high) / 2;
    trip->count = 2;
    cw_walker_draw_pace(walker, mobility);
    for (;;) {
        trip->points[0] = draw_point(random, mobility);
        trip->points[1] = draw_point(random, mobility);
        double length_m = cw_trip_length_m(trip);
        double caught_s = cw_random_between(random, -mean_pause_s, diagonal_m * mean_s_per_m);
        if (caught_s < 0) {
            trip->pause_s =
                sqrt(cw_random_between(random, pause.low * pause.low, pause.high * pause.high));
            return length_m / trip->speed_mps + trip->pause_s * cw_random_unit(random);
        }
        if (caught_s < length_m * mean_s_per_m) {
            trip->speed_mps = speed.low * exp(log_ratio * cw_random_unit(random));
            return length_m / trip->speed_mps * cw_random_unit(random);
        }
    }
}

const struct cw_travel_model cw_travel_waypoint = {start, plan};
