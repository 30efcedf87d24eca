/* A user of a random model: it makes a trip, pauses, and plans the next. The model chooses the
 * trips. For use inside emulator/world/mobility. */
#ifndef CW_EMULATOR_WORLD_MOBILITY_WALKER_H
#define CW_EMULATOR_WORLD_MOBILITY_WALKER_H

#include "common/random.h"
#include "emulator/scenario/movement.h"
#include "emulator/scenario/trace/leg.h"

enum {
    CW_TRIP_MAX_POINTS = 7
};

struct cw_trip {
    struct cw_point points[CW_TRIP_MAX_POINTS]; /* the start, each turn, and the end */
    uint32_t count;
    double speed_mps;
    double pause_s; /* at the end */
};

struct cw_walker {
    struct cw_random random;
    uint64_t habits; /* the seed of what never changes, such as a home */
    bool is_homeward;
    struct cw_trip trip;
    uint32_t heading_for; /* the point at which `leg` ends; the trip's count during its pause */
    struct cw_leg leg;
};

struct cw_travel_model {
    /* Sets the trip under way at time 0, and returns how many seconds ago it began. */
    double (*start)(struct cw_walker *walker, const struct cw_mobility *mobility);

    /* Replaces the points of a finished trip with those of the next. */
    void (*plan)(struct cw_walker *walker, const struct cw_mobility *mobility);
};

extern const struct cw_travel_model cw_travel_waypoint, cw_travel_commute;

void cw_walker_start(struct cw_walker *walker, const struct cw_mobility *mobility, uint64_t seed);
struct cw_point cw_walker_locate(struct cw_walker *walker, const struct cw_mobility *mobility,
                                 double time_s);

/* Draws the trip's speed and pause. */
void cw_walker_draw_pace(struct cw_walker *walker, const struct cw_mobility *mobility);

double cw_trip_length_m(const struct cw_trip *trip);

#endif
