#include "emulator/scenes/cover/ground.h"
#include "node/roles/cover/role.h"

static void find_busy(struct cw_ground *ground)
{
    const cw_squares *lists[] = {&ground->disaster->busy,
                                 ground->responders ? cw_responders_busy(ground->responders)
                                                    : NULL};
    ground->busy.count = 0;
    for (size_t i = 0; i < CW_COUNT(lists); i++)
        for (size_t j = 0; lists[i] && j < lists[i]->count; j++)
            CW_PUSH(ground->busy, lists[i]->items[j]);
    cw_square_set_settle(&ground->busy);
}

void cw_ground_init(struct cw_ground *ground, struct cw_run *run)
{
    const struct cw_scenario *scenario = run->world.scenario;
    *ground = (struct cw_ground){.run = run,
                                 .disaster = cw_disaster_of(scenario),
                                 .settings = cw_cover_settings(&scenario->agent)};
    if (ground->disaster->responders > 0)
        ground->responders = cw_responders_new(ground->disaster, scenario->seed);
    for (uint32_t node = 0; node < scenario->nodes.count; node++) {
        struct cw_point at = scenario->nodes.items[node].at;
        if (cw_node_plays(&scenario->nodes.items[node], CW_ROLE_COVER))
            CW_PUSH(ground->vehicles,
                    (struct cw_vehicle){.node = node, .at = at, .from = at, .to = at});
    }
    find_busy(ground);
}

void cw_ground_free(struct cw_ground *ground)
{
    cw_responders_free(ground->responders);
    free(ground->vehicles.items);
    free(ground->busy.items);
}

void cw_ground_drive(struct cw_ground *ground, cw_time now)
{
    ground->now = now;
    for (size_t i = 0; i < ground->vehicles.count; i++) {
        struct cw_vehicle *vehicle = &ground->vehicles.items[i];
        struct cw_point from = vehicle->from, to = vehicle->to;
        if (cw_point_equal(vehicle->at, to))
            continue;
        double share = ground->settings->speed_mps * cw_time_to_s(now - vehicle->left_at) /
                       cw_point_distance(from, to);
        vehicle->at = share < 1 ? cw_point_between(from, to, share) : to;
    }
}

void cw_ground_walk(struct cw_ground *ground)
{
    if (!ground->responders)
        return;
    bool ends_round = cw_responders_next_round(ground->responders) <= ground->now;
    cw_responders_advance(ground->responders, ground->now);
    if (ends_round)
        find_busy(ground);
}

struct cw_vehicle *cw_ground_vehicle(struct cw_ground *ground, uint32_t node)
{
    for (size_t i = 0; i < ground->vehicles.count; i++)
        if (ground->vehicles.items[i].node == node)
            return &ground->vehicles.items[i];
    return NULL;
}

double cw_vehicle_driven_m(const struct cw_vehicle *vehicle)
{
    return vehicle->driven_m + cw_point_distance(vehicle->from, vehicle->at);
}

void cw_ground_send(struct cw_ground *ground, struct cw_vehicle *vehicle, enum cw_duty duty,
                    struct cw_point to)
{
    vehicle->driven_m = cw_vehicle_driven_m(vehicle);
    vehicle->duty = duty;
    vehicle->from = vehicle->at;
    vehicle->to = duty == CW_DUTY_WAIT ? vehicle->at : to;
    vehicle->left_at = ground->now;
}

size_t cw_ground_count_working(const struct cw_ground *ground)
{
    bool is_at_work =
        ground->responders && cw_responders_cleared_at(ground->responders) == CW_NEVER;
    return is_at_work ? ground->disaster->responders : 0;
}

struct beacon {
    struct cw_point at;
    uint32_t square; /* a position in `busy`, or CW_NONE */
};

/* Those of responders, and one in the middle of each square that is given as busy. */
static struct beacon *find_beacons(const struct cw_ground *ground, size_t *count)
{
    const cw_squares *given = &ground->disaster->busy;
    size_t working = cw_ground_count_working(ground);
    double side_m = ground->disaster->scale.square_m;
    *count = working + given->count;
    struct beacon *beacons = cw_alloc(*count, sizeof *beacons);
    for (size_t i = 0; i < *count; i++) {
        struct cw_square square =
            i < working ? cw_responders_post(ground->responders, i) : given->items[i - working];
        struct cw_point centre = {(square.column + 0.5) * side_m, (square.row + 0.5) * side_m};
        beacons[i] =
            (struct beacon){i < working ? cw_responders_locate(ground->responders, i) : centre,
                            cw_square_set_find(&ground->busy, square)};
    }
    return beacons;
}

void cw_ground_feed(struct cw_ground *ground)
{
    const struct cw_scenario *scenario = ground->run->world.scenario;
    double range_m = cw_cover_beacon_range_m(ground->settings);
    size_t count;
    CW_SCRATCH struct beacon *beacons = find_beacons(ground, &count);
    CW_SCRATCH size_t *heard_by =
        cw_alloc(ground->busy.count, sizeof *heard_by); /* the last, from 1 */
    char *relays[CW_COVER_MAX_RELAYS];
    Cw__Cover__Point at = CW__COVER__POINT__INIT;
    Cw__Cover__Reading reading = CW__COVER__READING__INIT;
    reading.at = &at;
    reading.relays = relays;
    reading.squares = cw_alloc(2 * ground->busy.count, sizeof *reading.squares);
    for (size_t i = 0; i < ground->vehicles.count; i++)
        if (!ground->vehicles.items[i].is_down)
            relays[reading.n_relays++] = scenario->nodes.items[ground->vehicles.items[i].node].id;
    for (size_t i = 0; i < ground->vehicles.count; i++) {
        const struct cw_vehicle *vehicle = &ground->vehicles.items[i];
        at.x_m = vehicle->at.x_m;
        at.y_m = vehicle->at.y_m;
        reading.n_squares = 0;
        for (size_t j = 0; j < count; j++) {
            uint32_t square = beacons[j].square;
            if (square == CW_NONE || heard_by[square] == i + 1 ||
                cw_point_distance_squared(vehicle->at, beacons[j].at) > range_m * range_m)
                continue;
            heard_by[square] = i + 1;
            reading.squares[reading.n_squares++] = ground->busy.items[square].column;
            reading.squares[reading.n_squares++] = ground->busy.items[square].row;
        }
        cw_run_feed(ground->run, vehicle->node, CW_ROLE_COVER, &reading.base);
    }
    free(reading.squares);
}

/* The planner has a test of its own, which this one checks. A corner on the circle counts, to
 * within the rounding of the range and of the relay's position. */
static bool has_all_corners(struct cw_cover_scale scale, struct cw_point relay,
                            struct cw_square square)
{
    double range_m = scale.range_m * (1 + 1e-9) + 1e-14 * (fabs(relay.x_m) + fabs(relay.y_m));
    for (int right = 0; right < 2; right++)
        for (int up = 0; up < 2; up++) {
            struct cw_point corner = {((double)square.column + right) * scale.square_m,
                                      ((double)square.row + up) * scale.square_m};
            if (cw_point_distance_squared(corner, relay) > range_m * range_m)
                return false;
        }
    return true;
}

static bool is_covered(struct cw_cover_scale scale, const struct cw_point *relays, size_t count,
                       struct cw_square square)
{
    for (size_t i = 0; i < count; i++)
        if (has_all_corners(scale, relays[i], square))
            return true;
    return false;
}

struct cw_coverage cw_ground_measure(const struct cw_ground *ground)
{
    struct cw_cover_scale scale = ground->disaster->scale;
    const cw_squares *given = &ground->disaster->busy;
    size_t working = cw_ground_count_working(ground);
    struct cw_coverage coverage = {.people = working + given->count};
    struct cw_point relays[CW_COVER_MAX_RELAYS];
    for (size_t i = 0; i < ground->vehicles.count; i++) {
        coverage.relays += !ground->vehicles.items[i].is_down;
        if (ground->vehicles.items[i].duty == CW_DUTY_POST)
            relays[coverage.in_use++] = ground->vehicles.items[i].at;
    }
    for (size_t i = 0; i < ground->busy.count; i++)
        coverage.squares += is_covered(scale, relays, coverage.in_use, ground->busy.items[i]);
    for (size_t i = 0; i < given->count; i++)
        coverage.reached += is_covered(scale, relays, coverage.in_use, given->items[i]);
    for (size_t i = 0; i < working; i++) {
        struct cw_point at = cw_responders_locate(ground->responders, i);
        bool is_reached = false;
        for (size_t j = 0; !is_reached && j < coverage.in_use; j++)
            is_reached = cw_point_distance_squared(at, relays[j]) <= scale.range_m * scale.range_m;
        coverage.reached += is_reached;
    }
    return coverage;
}
