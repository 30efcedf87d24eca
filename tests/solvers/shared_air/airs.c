#include "tests/solvers/shared_air/airs.h"

#include "common/point.h"
#include "tests/support/unit.h"

static struct cw_point place(struct test_air *test, uint32_t stations)
{
    double side_m = 30 * sqrt(stations);
    double x_m = cw_random_between(&test->random, 0, side_m);
    return (struct cw_point){x_m, cw_random_between(&test->random, 0, side_m)};
}

static double gain(struct test_air *test, struct cw_point a, struct cw_point b)
{
    double squared = 1 + cw_point_distance_squared(a, b);
    return cw_from_db(-40 + 5 * cw_random_normal(&test->random)) / (squared * squared);
}

static cw_air_paths paths_from(struct test_air *test, const struct cw_point *stations, double scale)
{
    cw_air_paths paths = {0};
    struct cw_point at = place(test, (uint32_t)test->air.stations.count);
    for (uint32_t station = 0; station < test->air.stations.count; station++)
        CW_PUSH(paths, (struct cw_air_path){station, scale * gain(test, at, stations[station])});
    return paths;
}

static struct cw_spectrum spectrum_of(enum air_kind kind, struct air_size size)
{
    struct cw_spectrum spectrum = {.air = kind == SCHEDULED ? CW_AIR_SCHEDULED : CW_AIR_WIFI,
                                   .steering = kind == STEERED_WIFI,
                                   .channels = size.channels,
                                   .power_levels = size.levels,
                                   .power_step_db = size.has_linear_levels ? 0 : 12.0 / size.levels,
                                   .channel_width_hz = 2e7,
                                   .max_power_w = 0.1,
                                   .noise_w = 3e-13,
                                   .receive_threshold_w = 6e-12,
                                   .carrier_sense_w = 6e-12};
    if (size.has_rates)
        spectrum.rates =
            (struct cw_rate_table){4, {{16, 39e6}, {4, 6.5e6}, {9, 19.5e6}, {22, 65e6}}};
    return spectrum;
}

void air_make(struct test_air *test, uint64_t seed, enum air_kind kind, struct air_size size)
{
    *test = (struct test_air){.spectrum = spectrum_of(kind, size),
                              .air = {.spectrum = &test->spectrum},
                              .random = cw_random_stream(seed, "air")};
    struct cw_air *air = &test->air;
    struct cw_point *places = cw_alloc(size.stations, sizeof *places);
    for (uint32_t a = 0; a < size.stations; a++) {
        places[a] = place(test, size.stations);
        test->everyone[a % CW_MAX_MOVERS] = a % CW_MAX_MOVERS;
        CW_PUSH(air->stations, (struct cw_air_station){.max_power_w = a % 3 == 2 ? 0.25 : 0.1});
        for (uint32_t b = 0; b < a; b++) {
            double between = gain(test, places[a], places[b]);
            CW_PUSH(air->stations.items[a].stations, (struct cw_air_path){b, between});
            CW_PUSH(air->stations.items[b].stations, (struct cw_air_path){a, between});
        }
    }
    for (uint32_t i = 0; i < size.users; i++) {
        struct cw_air_user user = {.stations = paths_from(test, places, 1),
                                   .background_w = cw_alloc(size.channels, sizeof(double))};
        if (size.has_demands && i % 3 > 0)
            user.demand_bps = cw_random_between(&test->random, 1e6, 2e7);
        for (uint32_t primary = 0; primary < size.primaries; primary++)
            user.background_w[primary % size.channels] += 1e-12 * cw_random_unit(&test->random);
        CW_PUSH(air->users, user);
    }
    for (uint32_t i = 0; i < size.primaries; i++)
        CW_PUSH(air->primaries,
                (struct cw_air_primary){i % size.channels, 2e-12, paths_from(test, places, 0.1)});
    free(places);
    cw_air_index(air);
}

struct cw_air_request air_request(struct test_air *test, enum cw_objective objective,
                                  uint64_t steps)
{
    return (struct cw_air_request){.air = &test->air,
                                   .objective = objective,
                                   .movers = test->everyone,
                                   .mover_count = test->air.stations.count,
                                   .steps = steps,
                                   .heat = 1,
                                   .random = &test->random};
}

static void check_user(const struct cw_air *air, const struct cw_air_plan *plan, uint32_t user)
{
    const cw_air_paths *paths = &air->users.items[user].stations;
    uint32_t channels = air->spectrum->channels;
    double own_w = 0, loudest_w = 0;
    for (size_t i = 0; i < paths->count * channels; i++) {
        struct cw_air_path path = paths->items[i / channels];
        size_t radio = (size_t)path.to * channels + i % channels;
        double received_w = cw_air_power_w(air, path.to, plan->levels[radio]) * path.gain;
        loudest_w = fmax(loudest_w, received_w);
        own_w = radio == plan->radios[user] ? received_w : own_w;
    }
    require(plan->radios[user] == CW_NONE || own_w >= air->spectrum->receive_threshold_w,
            "user %u cannot hear its radio", user);
    require(cw_air_is_steered(air->spectrum) || loudest_w < air->spectrum->receive_threshold_w ||
                own_w >= loudest_w * (1 - 1e-4),
            "user %u is not with the loudest station", user);
}

void air_check(const struct cw_air *air, const struct cw_air_plan *plan)
{
    for (size_t station = 0; station < air->stations.count; station++) {
        uint32_t on = 0;
        for (size_t channel = 0; channel < air->spectrum->channels; channel++) {
            uint32_t level = plan->levels[station * air->spectrum->channels + channel];
            require(level <= air->spectrum->power_levels, "there is no level %u", level);
            on += level > 0;
        }
        require(air->spectrum->air != CW_AIR_WIFI || on == 1 ||
                    (on == 0 && air->primaries.count > 0),
                "access point %zu has %u radios", station, on);
    }
    for (uint32_t user = 0; user < air->users.count; user++)
        check_user(air, plan, user);
    for (uint32_t primary = 0; primary < air->primaries.count; primary++)
        require(cw_air_primary_w(air, plan, primary) < air->primaries.items[primary].limit_w,
                "primary user %u is harmed", primary);
}

struct air_outcome air_outcome(const struct cw_air *air, enum cw_objective objective,
                               const struct cw_air_plan *plan)
{
    double *rates_bps = cw_alloc(air->users.count, sizeof *rates_bps);
    cw_air_rates(air, plan, rates_bps, NULL);
    struct air_outcome outcome = {0, cw_objective_measure_bps(objective, air, rates_bps)};
    for (size_t user = 0; user < air->users.count; user++)
        outcome.served += plan->radios[user] != CW_NONE;
    free(rates_bps);
    return outcome;
}
