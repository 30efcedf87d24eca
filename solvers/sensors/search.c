/* The default algorithm. It first looks for places as if packets could be split, which removes the
 * steps that stop WCBIP early. It then tries the whole lifetimes nearby, and gives each relay the
 * power that empties its battery with its last packet. */
#include "common/random.h"
#include "solvers/sensors/place.h"

#define SMOOTH_PACKETS 1e9 /* a capacity at which rounding does not matter */
#define SETTLED 1e-4       /* a round that gains less ends a descent */

enum {
    MAX_ROUNDS = 40
};

struct search {
    const struct cw_sensors *field;
    struct cw_sensors smooth; /* the same, with far more energy */
    struct cw_deadline deadline;
    bool is_cut_short;
    struct cw_random random;
};

static bool has_time(struct search *search, struct cw_deadline deadline)
{
    bool has_passed = cw_deadline_has_passed(deadline);
    search->is_cut_short |= has_passed;
    return !has_passed;
}

/* Assigns and moves in turn from `plan`, which it spoils, and offers each round to `best`. */
static void descend(struct search *search, enum cw_sensors_move how, struct cw_sensor_plan *plan,
                    struct cw_sensor_plan *best)
{
    const struct cw_sensors *field = how == CW_SENSORS_FREE_POWER ? &search->smooth : search->field;
    double last = 0;
    for (int round = 0; round < MAX_ROUNDS; round++) {
        if (how == CW_SENSORS_FREE_POWER)
            cw_sensor_plan_power(field, plan);
        cw_sensors_assign_exactly(field, plan);
        cw_sensor_plan_keep(field, plan, best);
        if (plan->delivered <= last * (1 + SETTLED) || !has_time(search, search->deadline))
            return;
        last = plan->delivered;
        cw_sensors_move(field, how, plan);
    }
}

/* Sends a few relays to sensors drawn at random; now and then all of them. */
static void shake(struct search *search, uint32_t restart, struct cw_sensor_plan *plan)
{
    const struct cw_sensors *field = search->field;
    uint32_t first = cw_random_below(&search->random, field->relays);
    uint32_t count = restart % 4 == 0 ? field->relays : 1 + restart % 2;
    for (uint32_t k = 0; k < count; k++) {
        uint32_t node = cw_random_below(&search->random, (uint32_t)field->nodes.count);
        plan->relays[(first + k) % field->relays].at =
            cw_sensors_start_near(field, field->nodes.items[node].at);
    }
}

static struct cw_sensor_plan find_places(struct search *search, const struct cw_sensor_plan *start)
{
    const struct cw_sensors *field = search->field;
    struct cw_sensor_plan plan = cw_sensor_plan_make(field), best = cw_sensor_plan_make(field);
    struct cw_deadline deadline = cw_deadline_share(search->deadline, 0.7);
    uint32_t restarts = field->fixed_relays.count > 0 ? 0 : field->restarts;
    cw_sensor_plan_copy(field, start, &plan);
    descend(search, CW_SENSORS_FREE_POWER, &plan, &best);
    for (uint32_t restart = 0; restart < restarts && has_time(search, deadline); restart++) {
        cw_sensor_plan_copy(field, &best, &plan);
        shake(search, restart, &plan);
        descend(search, CW_SENSORS_FREE_POWER, &plan, &best);
    }
    cw_sensor_plan_free(&plan);
    return best;
}

/* Scales the capacities to just what the lifetime needs. False if no power is low enough. */
static bool fit_lifetime(const struct cw_sensors *field, int64_t periods,
                         struct cw_sensor_plan *plan)
{
    int64_t most = (int64_t)cw_sensors_capacity(field, 0), loads[CW_SENSORS_MAX_RELAYS];
    int64_t total = periods * (int64_t)field->nodes.count;
    double weights[CW_SENSORS_MAX_RELAYS] = {0};
    if (total > most * field->relays)
        return false;
    for (size_t j = 0; j < field->relays; j++)
        weights[j] = cw_sensors_capacity(field, plan->relays[j].power_w);
    cw_sensors_apportion(total, most, weights, field->relays, loads);
    for (size_t j = 0; j < field->relays; j++) {
        double power_w = loads[j] > 0 ? cw_sensors_power_for_w(field, (double)loads[j]) : 0;
        plan->relays[j].power_w = fmin(fmax(power_w, 0), field->max_relay_power_w);
        plan->relays[j].capacity = loads[j];
    }
    plan->periods = periods;
    return true;
}

static void try_lifetimes(struct search *search, const struct cw_sensor_plan *places,
                          struct cw_sensor_plan *best)
{
    static const int offsets[] = {0, 1, -1, 2, -2};
    const struct cw_sensors *field = search->field;
    CW_SCOPED(cw_sensor_plan) plan = cw_sensor_plan_make(field);
    int64_t middle = llround((double)places->periods * field->energy_j / search->smooth.energy_j);
    for (size_t k = 0; k < CW_COUNT(offsets) && has_time(search, search->deadline); k++) {
        cw_sensor_plan_copy(field, places, &plan);
        if (middle + offsets[k] > 0 && fit_lifetime(field, middle + offsets[k], &plan))
            descend(search, CW_SENSORS_KEEP_POWER, &plan, best);
    }
}

struct cw_sensor_answer cw_sensors_search(const struct cw_sensors *field, uint64_t seed,
                                          struct cw_deadline deadline)
{
    struct cw_sensor_answer answer = cw_sensors_iterate(field, cw_sensors_assign_exactly, deadline);
    struct search search = {field, *field, deadline, answer.is_cut_short,
                            cw_random_stream(seed, "sensor relays")};
    if (!has_time(&search, deadline)) {
        answer.is_cut_short = true;
        return answer;
    }
    search.smooth.energy_j *= fmax(1, SMOOTH_PACKETS / cw_sensors_capacity(field, 0));
    CW_SCOPED(cw_sensor_plan) places = find_places(&search, &answer.plan);
    try_lifetimes(&search, &places, &answer.plan);
    answer.is_cut_short = search.is_cut_short;
    return answer;
}
