/* A cover that starts from where relays stand. The first search, from their footprints, is for the
 * fewest relays. The second charges each group a little for its distance from the nearest of them.
 * Then relays are matched to groups, and each goes only as far as its own squares require. */
#include "solvers/assignment/assignment.h"
#include "solvers/cover/selection.h"

enum {
    MOVE_COST = 16,  /* of moving at all */
    RANGE_COST = 64, /* of moving by one range */
    MOST_TRAVEL_COST = 255,
    PASSES = 2,
};

static double distance_m(struct cw_point a, struct cw_point b)
{
    return cw_point_distance(a, b);
}

static void choose_footprints(struct cw_cover_selection *selection,
                              const struct cw_cover_request *request)
{
    CW_SCRATCH cw_positions group = {0};
    for (size_t i = 0; i < request->present_count; i++) {
        cw_terrain_footprint(&selection->terrain, request->present[i], &group);
        if (group.count > 0)
            CW_PUSH(selection->chosen, cw_sets_add(&selection->sets, cw_span_of(&group), 1));
    }
    cw_sets_index(&selection->sets);
}

/* By how much the best placed relay misses the group's farthest corner. */
static uint32_t travel_cost(const struct cw_terrain *terrain, struct cw_span group,
                            const struct cw_cover_request *request)
{
    double side_m = terrain->scale.square_m, least = INFINITY;
    for (size_t i = 0; i < request->present_count; i++) {
        struct cw_point at = {request->present[i].x_m / side_m, request->present[i].y_m / side_m};
        double most = 0;
        for (size_t j = 0; j < group.count && most < least; j++) {
            struct cw_square square = terrain->squares[group.items[j]];
            double far = cw_farthest_squared(at, (struct cw_point){square.column, square.row});
            most = CW_MAX(most, far);
        }
        least = CW_MIN(least, most);
    }
    double ranges = sqrt(least) / terrain->range - 1;
    return ranges < 1e-9 ? 0 : (uint32_t)fmin(MOVE_COST + RANGE_COST * ranges, MOST_TRAVEL_COST);
}

/* No saving of travel is worth another relay. */
static void search_for_less_travel(struct cw_cover_selection *selection,
                                   const struct cw_cover_request *request)
{
    uint32_t relay_cost = MOST_TRAVEL_COST * (uint32_t)selection->chosen.count + 1;
    for (size_t set = 0; set < selection->sets.costs.count; set++)
        selection->sets.costs.items[set] =
            relay_cost +
            travel_cost(&selection->terrain, cw_sets_members(&selection->sets, set), request);
    struct cw_sets_limits limits = selection->limits;
    limits.enough = (uint64_t)relay_cost * selection->chosen.count;
    cw_sets_improve(&selection->sets, limits, &selection->chosen);
    cw_positions_sort(&selection->chosen);
}

/* The squares that only one relay covers. One that has none keeps a square all the same. */
static void find_duty(const struct cw_terrain *terrain, const uint32_t *times, struct cw_point at,
                      cw_positions *duty)
{
    cw_terrain_footprint(terrain, at, duty);
    size_t kept = 0;
    for (size_t i = 0; i < duty->count; i++)
        if (times[duty->items[i]] == 1)
            duty->items[kept++] = duty->items[i];
    duty->count = CW_MAX(kept, 1);
}

static void tally(const struct cw_terrain *terrain, struct cw_point at, int change, uint32_t *times)
{
    for (size_t i = 0; i < terrain->count; i++)
        if (cw_cover_reaches(terrain->scale, at, terrain->squares[i]))
            times[i] += (uint32_t)change;
}

static void match(const struct cw_terrain *terrain, const struct cw_cover_request *request,
                  const uint32_t *times, struct cw_cover *cover)
{
    size_t rows = cover->relays.count, columns = request->present_count;
    CW_SCRATCH double *costs = cw_alloc(rows * columns, sizeof *costs);
    CW_SCRATCH uint32_t *from = cw_alloc(rows, sizeof *from);
    CW_SCRATCH cw_positions duty = {0};
    for (size_t i = 0; i < rows; i++) {
        struct cw_point at = cover->relays.items[i].at;
        find_duty(terrain, times, at, &duty);
        for (size_t j = 0; j < columns; j++) {
            struct cw_point start = request->present[j];
            /* From afar, one end of the way is as good as another. */
            bool is_near = distance_m(start, at) < 3 * terrain->scale.range_m;
            double way_m = distance_m(
                start, is_near ? cw_terrain_nearest(terrain, cw_span_of(&duty), start) : at);
            /* Of two matchings with equal travel, the one in which fewer move wins. */
            costs[i * columns + j] = way_m + (way_m > 0 ? 1e-3 * terrain->scale.square_m : 0);
        }
    }
    bool is_matched = cw_assignment_solve(costs, rows, columns, from);
    for (size_t i = 0; is_matched && i < rows; i++)
        cover->relays.items[i].from = from[i] == CW_UNMATCHED ? CW_NONE : from[i];
}

static void shorten_ways(const struct cw_terrain *terrain, const struct cw_cover_request *request,
                         uint32_t *times, struct cw_cover *cover)
{
    CW_SCRATCH cw_positions duty = {0};
    cover->travel_m = 0;
    for (size_t i = 0; i < cover->relays.count; i++) {
        struct cw_cover_relay *relay = &cover->relays.items[i];
        if (relay->from == CW_NONE)
            continue;
        find_duty(terrain, times, relay->at, &duty);
        tally(terrain, relay->at, -1, times);
        relay->at = cw_terrain_nearest(terrain, cw_span_of(&duty), request->present[relay->from]);
        tally(terrain, relay->at, 1, times);
        cover->travel_m += distance_m(request->present[relay->from], relay->at);
    }
}

static void place_near(const struct cw_cover_selection *selection,
                       const struct cw_cover_request *request, struct cw_cover *cover)
{
    const struct cw_terrain *terrain = &selection->terrain;
    CW_SCRATCH uint32_t *times = cw_alloc(terrain->count, sizeof *times);
    cw_cover_selection_place(selection, cover);
    for (size_t i = 0; i < cover->relays.count; i++)
        tally(terrain, cover->relays.items[i].at, 1, times);
    for (int pass = 0; pass < PASSES; pass++) {
        match(terrain, request, times, cover);
        shorten_ways(terrain, request, times, cover);
    }
}

void cw_cover_selection_follow(struct cw_cover_selection *selection,
                               const struct cw_cover_request *request, struct cw_cover *cover)
{
    uint64_t effort = selection->limits.effort;
    choose_footprints(selection, request);
    cw_cover_selection_search(selection);
    place_near(selection, request, cover);
    if (cover->travel_m == 0)
        return;
    struct cw_cover other = {0};
    selection->limits.effort = effort / 2;
    search_for_less_travel(selection, request);
    place_near(selection, request, &other);
    bool is_better = other.relays.count < cover->relays.count || other.travel_m < cover->travel_m;
    cw_cover_free(is_better ? cover : &other);
    if (is_better)
        *cover = other;
}
