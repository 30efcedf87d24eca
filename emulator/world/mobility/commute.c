/* Commuting: back and forth between a home and a workplace, along a grid of streets. Places and
 * habitual routes are drawn again from the walker's habits for each trip, and so take no room.
 */
#include "emulator/world/mobility/walker.h"

enum {
    STAGES = (CW_TRIP_MAX_POINTS - 1) / 2, /* each runs along one street and then across */
    PLACE_DRAWS = 3,
};

/* Counted in blocks, from the area's corner. */
struct crossing {
    int32_t column, row;
};

static int32_t count_blocks(double length_m, double block_m)
{
    return length_m > 0 ? (int32_t)fmax(1, round(length_m / block_m)) : 0;
}

static int32_t draw_between(struct cw_random *random, int32_t a, int32_t b)
{
    return CW_MIN(a, b) + (int32_t)cw_random_below(random, (uint32_t)abs(a - b) + 1);
}

static struct crossing draw_crossing(struct cw_random *random, struct crossing a, struct crossing b)
{
    int32_t column = draw_between(random, a.column, b.column);
    return (struct crossing){column, draw_between(random, a.row, b.row)};
}

/* Of a few pairs, the one with the most streets between them to choose from. */
static void draw_places(struct cw_random *habits, struct crossing last, struct crossing *home,
                        struct crossing *work)
{
    int64_t most = 0;
    for (int draw = 0; draw < PLACE_DRAWS || most <= 1; draw++) {
        struct crossing a = draw_crossing(habits, (struct crossing){0}, last);
        struct crossing b = draw_crossing(habits, (struct crossing){0}, last);
        int64_t between = (int64_t)(abs(a.column - b.column) + 1) * (abs(a.row - b.row) + 1);
        if (between > most) {
            most = between;
            *home = a;
            *work = b;
        }
    }
}

/* Each habitual route is taken half as often as the one before. */
static uint64_t choose_route(struct cw_random *random, const struct cw_mobility *mobility)
{
    if (cw_random_unit(random) < mobility->detour)
        return cw_random_next(random);
    uint32_t route = 0;
    for (uint32_t ticket = 1 + cw_random_below(random, (1U << mobility->routes) - 1);
         ticket < 1U << (mobility->routes - 1); ticket *= 2)
        route++;
    return route;
}

static struct cw_point place_of(struct crossing crossing, struct crossing last,
                                const struct cw_mobility *mobility)
{
    return (struct cw_point){
        mobility->corner.x_m + mobility->width_m * crossing.column / CW_MAX(last.column, 1),
        mobility->corner.y_m + mobility->height_m * crossing.row / CW_MAX(last.row, 1)};
}

static void plan(struct cw_walker *walker, const struct cw_mobility *mobility)
{
    struct crossing last = {count_blocks(mobility->width_m, mobility->block_m),
                            count_blocks(mobility->height_m, mobility->block_m)};
    struct crossing path[CW_TRIP_MAX_POINTS] = {0}, work = {0};
    struct cw_random habits = cw_random_stream(walker->habits, "places");
    draw_places(&habits, last, &path[0], &work);
    struct cw_random route =
        cw_random_stream(walker->habits + choose_route(&walker->random, mobility), "route");
    for (size_t stage = 0; stage < STAGES; stage++) {
        struct crossing from = path[2 * stage];
        struct crossing to = stage + 1 == STAGES ? work : draw_crossing(&route, from, work);
        path[2 * stage + 1] = cw_random_below(&route, 2) ? (struct crossing){to.column, from.row}
                                                         : (struct crossing){from.column, to.row};
        path[2 * stage + 2] = to;
    }
    struct cw_trip *trip = &walker->trip;
    walker->is_homeward = !walker->is_homeward;
    trip->count = CW_TRIP_MAX_POINTS;
    for (size_t i = 0; i < trip->count; i++)
        trip->points[i] =
            place_of(path[walker->is_homeward ? trip->count - 1 - i : i], last, mobility);
}

static double start(struct cw_walker *walker, const struct cw_mobility *mobility)
{
    const struct cw_trip *trip = &walker->trip;
    walker->is_homeward = cw_random_below(&walker->random, 2);
    plan(walker, mobility);
    cw_walker_draw_pace(walker, mobility);
    return cw_random_unit(&walker->random) *
           (cw_trip_length_m(trip) / trip->speed_mps + trip->pause_s);
}

const struct cw_travel_model cw_travel_commute = {start, plan};
