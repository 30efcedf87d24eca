#include "emulator/world/mobility/walker.h"

static const struct cw_travel_model *const models[] = {
    [CW_MOBILITY_RANDOM_WAYPOINT] = &cw_travel_waypoint,
    [CW_MOBILITY_COMMUTE] = &cw_travel_commute,
};

double cw_trip_length_m(const struct cw_trip *trip)
{
    double length_m = 0;
    for (uint32_t i = 1; i < trip->count; i++)
        length_m += cw_point_distance(trip->points[i - 1], trip->points[i]);
    return length_m;
}

void cw_walker_draw_pace(struct cw_walker *walker, const struct cw_mobility *mobility)
{
    struct cw_random *random = &walker->random;
    struct cw_trip *trip = &walker->trip;
    trip->speed_mps = cw_random_between(random, mobility->speed_mps.low, mobility->speed_mps.high);
    trip->pause_s = cw_random_between(random, mobility->pause_s.low, mobility->pause_s.high);
}

void cw_walker_start(struct cw_walker *walker, const struct cw_mobility *mobility, uint64_t seed)
{
    *walker = (struct cw_walker){.random = cw_random_stream(seed, "trips"), .habits = seed};
    double elapsed_s = models[mobility->model]->start(walker, mobility);
    walker->leg = (struct cw_leg){.to = walker->trip.points[0], .end_s = -elapsed_s};
}

static void take_next_leg(struct cw_walker *walker, const struct cw_mobility *mobility)
{
    const struct cw_trip *trip = &walker->trip;
    struct cw_leg *leg = &walker->leg;
    if (walker->heading_for == trip->count) {
        models[mobility->model]->plan(walker, mobility);
        cw_walker_draw_pace(walker, mobility);
        walker->heading_for = 0;
    }
    leg->from = leg->to;
    leg->start_s = leg->end_s;
    if (++walker->heading_for == trip->count) {
        leg->end_s += trip->pause_s;
    } else {
        leg->to = trip->points[walker->heading_for];
        leg->end_s += cw_point_distance(leg->from, leg->to) / trip->speed_mps;
    }
}

struct cw_point cw_walker_locate(struct cw_walker *walker, const struct cw_mobility *mobility,
                                 double time_s)
{
    while (walker->leg.end_s <= time_s)
        take_next_leg(walker, mobility);
    return cw_leg_locate(&walker->leg, time_s);
}
