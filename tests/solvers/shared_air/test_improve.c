/* The joint move. */
#include "solvers/shared_air/allowance.h"
#include "solvers/shared_air/start.h"
#include "tests/solvers/shared_air/airs.h"
#include "tests/support/unit.h"

/* Starts at random under the allowances, and moves everyone once. */
static struct cw_air_plan plan_for(struct test_air *test, struct cw_air_request request)
{
    uint16_t *ceilings = cw_allowed_levels(&test->air, 0);
    struct cw_air_plan plan = cw_air_start(&test->air, CW_START_RANDOM, ceilings, &test->random);
    request.ceilings = ceilings;
    cw_air_improve(&request, &plan);
    air_check(&test->air, &plan);
    for (size_t radio = 0; radio < cw_air_radio_count(&test->air); radio++)
        assert_true(plan.levels[radio] <= ceilings[radio]);
    free(ceilings);
    return plan;
}

static size_t count_servable(const struct cw_air *air)
{
    struct cw_air_plan loudest = cw_air_plan_new(air);
    free(loudest.levels);
    loudest.levels = cw_allowed_levels(air, 0);
    cw_air_associate(air, &loudest);
    size_t served = air_outcome(air, CW_OBJECTIVE_THROUGHPUT, &loudest).served;
    cw_air_plan_free(&loudest);
    return served;
}

TEST(every_user_that_the_ceilings_allow_is_served)
{
    for (uint32_t seed = 0; seed < 60; seed++) {
        struct test_air test;
        air_make(&test, seed, SCHEDULED,
                 (struct air_size){12, 60, 3, 5, 4, .has_demands = seed % 2});
        struct cw_air_plan plan = plan_for(&test, air_request(&test, seed % 3, 300));
        require(air_outcome(&test.air, seed % 3, &plan).served == count_servable(&test.air),
                "seed %u", seed);
        cw_air_plan_free(&plan);
        cw_air_free(&test.air);
    }
}

TEST(each_objective_wins_on_its_own_measure)
{
    for (enum air_kind kind = 0; kind < AIR_KINDS; kind++) {
        double logs[3][3] = {{0}}; /* by the objective planned for, and the one measured */
        for (uint32_t run = 0; run < 4 * 3; run++) {
            struct test_air test;
            air_make(&test, run / 3, kind,
                     (struct air_size){.stations = 10, .users = 40, .channels = 3, .levels = 4});
            struct cw_air_plan plan = plan_for(&test, air_request(&test, run % 3, 10000));
            for (uint32_t measured = 0; measured < 3; measured++)
                logs[run % 3][measured] +=
                    log(air_outcome(&test.air, measured, &plan).measure_bps) / 4;
            cw_air_plan_free(&plan);
            cw_air_free(&test.air);
        }
        for (size_t other = 1; other < 3; other++) {
            double ratio = exp(logs[other][other] - logs[0][other]);
            require(ratio > 1.05, "air %u: %s gains only %.3f", kind, cw_objective_names[other],
                    ratio);
            assert_true(logs[0][0] > logs[other][0]);
        }
    }
}

TEST(a_good_plan_stays_put)
{
    for (uint32_t seed = 0; seed < 9; seed++) {
        struct test_air test;
        air_make(&test, seed, seed % AIR_KINDS, (struct air_size){8, 30, 3, 4, .has_rates = true});
        struct cw_air_request request = air_request(&test, CW_OBJECTIVE_PROPORTIONAL, 6000);
        struct cw_air_plan plan = plan_for(&test, request);
        for (int fresh_start = 0; fresh_start < 15; fresh_start++)
            cw_air_improve(&request, &plan);
        struct cw_air_plan before = cw_air_plan_clone(&test.air, &plan);
        request.change_cost = 0.1;
        require(cw_air_improve(&request, &plan) == 0, "seed %u moved", seed);
        assert_memory_equal(plan.levels, before.levels,
                            cw_air_radio_count(&test.air) * sizeof *plan.levels);
        assert_memory_equal(plan.radios, before.radios, test.air.users.count * sizeof *plan.radios);
        cw_air_plan_free(&before);
        cw_air_plan_free(&plan);
        cw_air_free(&test.air);
    }
}

TEST(a_move_of_a_few_gains_what_it_says_and_leaves_the_rest)
{
    for (uint32_t seed = 0; seed < 12; seed++) {
        struct test_air test;
        air_make(&test, seed, seed % AIR_KINDS,
                 (struct air_size){.stations = 20, .users = 80, .channels = 3, .levels = 3});
        test.spectrum.receive_threshold_w = 1e-15;
        struct cw_air_plan plan = cw_air_start(&test.air, CW_START_FULL_REUSE, NULL, &test.random);
        struct cw_air_plan before = cw_air_plan_clone(&test.air, &plan);
        struct cw_air_request request = air_request(&test, CW_OBJECTIVE_PROPORTIONAL, 2000);
        request.mover_count = 6;
        request.onlookers = 14;
        double gain = cw_air_improve(&request, &plan);
        air_check(&test.air, &plan);
        assert_memory_equal(plan.levels + 18, before.levels + 18, 42 * sizeof *plan.levels);
        double ratio = air_outcome(&test.air, request.objective, &plan).measure_bps /
                       air_outcome(&test.air, request.objective, &before).measure_bps;
        assert_true(gain > 1);
        assert_near(80 * log(ratio), gain, 0.15);
        cw_air_plan_free(&before);
        cw_air_plan_free(&plan);
        cw_air_free(&test.air);
    }
}

TEST(sizes_at_the_limits_give_lawful_plans)
{
    const struct air_size sizes[] = {
        {.stations = 3, .channels = 2, .levels = 2},
        {.stations = 1, .users = 1, .channels = 1, .levels = 1},
        {.stations = 6, .users = 20, .channels = 1, .levels = 3, .has_linear_levels = true},
        {.stations = 4, .users = 12, .channels = 256, .levels = 256, .primaries = 3},
        {.stations = 1, .users = 1024, .channels = 4, .levels = 2, .has_demands = true},
        {.stations = CW_MAX_MOVERS, .users = 3, .channels = 3, .levels = 2, .has_rates = true},
    };
    for (uint32_t run = 0; run < CW_COUNT(sizes) * AIR_KINDS * 3; run++) {
        struct test_air test;
        air_make(&test, run, run % AIR_KINDS, sizes[run / AIR_KINDS / 3]);
        struct cw_air_plan plan = plan_for(&test, air_request(&test, run / AIR_KINDS % 3, 100));
        require(air_outcome(&test.air, CW_OBJECTIVE_THROUGHPUT, &plan).served ==
                    count_servable(&test.air),
                "run %u", run);
        cw_air_plan_free(&plan);
        cw_air_free(&test.air);
    }
}

/* Station 0 has user 0, which alone is listed. Station 1 belongs to another network. */
static void make_pair(struct test_air *test, double own_gain, double station_gain,
                      uint32_t channels)
{
    air_make(test, 1, WIFI, (struct air_size){2, 0, channels, 4, .has_rates = true});
    struct cw_air *air = &test->air;
    air->stations.items[0].stations.items[0].gain = air->stations.items[1].stations.items[0].gain =
        station_gain;
    air->stations.items[1].has_other_users = true;
    CW_PUSH(air->users, (struct cw_air_user){0});
    CW_PUSH(air->users.items[0].stations, (struct cw_air_path){0, own_gain});
    cw_air_index(air);
}

struct choice {
    uint32_t channel, level;
};

/* The radio that station 0 ends on, from full power on channel 0, where the other sends at level 1.
 */
static struct choice respond(struct test_air *test, double error_db)
{
    struct cw_air_plan plan = cw_air_plan_new(&test->air);
    plan.levels[0] = 4;
    plan.levels[test->spectrum.channels] = 1;
    plan.radios[0] = 0;
    struct cw_air_request request = air_request(test, CW_OBJECTIVE_PROPORTIONAL, 200);
    request.mover_count = request.onlookers = 1;
    request.error_db = error_db;
    cw_air_improve(&request, &plan);
    struct choice choice = {plan.radios[0], plan.levels[plan.radios[0]]};
    cw_air_plan_free(&plan);
    cw_air_free(&test->air);
    return choice;
}

TEST(a_foreign_network_is_avoided)
{
    struct test_air test;
    make_pair(&test, 1e-7, 1e-8, 2);
    assert_int_equal(respond(&test, 0).channel, 1);
}

/* Level 3 is just under carrier sense, and level 2 would cost a step of speed if gains were exact.
 */
TEST(error_keeps_a_plan_away_from_a_threshold)
{
    struct test_air test;
    make_pair(&test, 1.2e-9, 1.15e-10, 1);
    assert_int_equal(respond(&test, 0).level, 3);
    make_pair(&test, 1e-6, 1.15e-10, 1);
    assert_int_equal(respond(&test, 3).level, 1);
}

/* The other station is too faint to sense, but a user at the edge may well hear it. */
TEST(a_guessed_user_is_expected_to_hear_its_stations_neighbours)
{
    for (uint32_t run = 0; run < 4; run++) {
        struct test_air test;
        make_pair(&test, 2e-10, 3e-11, 2);
        test.air.users.items[0].is_guessed = run % 2;
        test.spectrum.steering = run / 2;
        assert_int_equal(respond(&test, 0).channel, run % 2);
    }
}

/* Whether two access points with users contend. */
static bool take_turns(const struct cw_air *air, const uint32_t *radio_of,
                       const struct cw_air_plan *plan, uint32_t a, uint32_t b)
{
    uint32_t channels = air->spectrum->channels;
    if (radio_of[a] == CW_NONE || radio_of[b] == CW_NONE ||
        radio_of[a] % channels != radio_of[b] % channels)
        return false;
    double power_w = fmax(cw_air_power_w(air, a, plan->levels[radio_of[a]]),
                          cw_air_power_w(air, b, plan->levels[radio_of[b]]));
    const cw_air_paths *paths = &air->stations.items[a].stations;
    for (size_t i = 0; i < paths->count; i++)
        if (paths->items[i].to == b)
            return power_w * paths->items[i].gain >= air->spectrum->carrier_sense_w;
    return false;
}

static void find_busy_radios(const struct cw_air *air, const struct cw_air_plan *plan,
                             uint32_t radio_of[CW_MAX_MOVERS])
{
    memset(radio_of, 0xFF, CW_MAX_MOVERS * sizeof *radio_of);
    for (size_t user = 0; user < air->users.count; user++)
        if (plan->radios[user] != CW_NONE)
            radio_of[plan->radios[user] / air->spectrum->channels] = plan->radios[user];
}

/* The users whose station takes turns, and whose loudest other radio is hidden and detected. */
static size_t count_captured(const struct cw_air *air, const struct cw_air_plan *plan)
{
    uint32_t radio_of[CW_MAX_MOVERS], channels = air->spectrum->channels;
    size_t captured = 0;
    find_busy_radios(air, plan, radio_of);
    for (size_t user = 0; user < air->users.count; user++) {
        const cw_air_paths *paths = &air->users.items[user].stations;
        uint32_t own = plan->radios[user], loudest = CW_NONE;
        double most_w = air->spectrum->receive_threshold_w;
        for (size_t i = 0; own != CW_NONE && i < paths->count; i++) {
            uint32_t other = paths->items[i].to, radio = radio_of[other];
            if (radio == CW_NONE || radio == own || radio % channels != own % channels)
                continue;
            double heard_w = cw_air_power_w(air, other, plan->levels[radio]) * paths->items[i].gain;
            loudest = heard_w > most_w ? other : loudest;
            most_w = fmax(most_w, heard_w);
        }
        if (loudest == CW_NONE || take_turns(air, radio_of, plan, own / channels, loudest))
            continue;
        bool waits = false;
        for (uint32_t other = 0; other < air->stations.count; other++)
            waits |= take_turns(air, radio_of, plan, own / channels, other);
        captured += waits;
    }
    return captured;
}

static size_t count_starved(const struct cw_air *air, const struct cw_air_plan *plan)
{
    uint32_t radio_of[CW_MAX_MOVERS], count = (uint32_t)air->stations.count;
    size_t starved = 0;
    find_busy_radios(air, plan, radio_of);
    for (uint32_t middle = 0; middle < count; middle++) {
        bool is_starved = false;
        for (uint32_t a = 0; a < count; a++)
            for (uint32_t b = 0; b < a; b++)
                is_starved |= take_turns(air, radio_of, plan, middle, a) &&
                              take_turns(air, radio_of, plan, middle, b) &&
                              !take_turns(air, radio_of, plan, a, b);
        starved += is_starved;
    }
    return starved;
}

static size_t count_over_airs(size_t (*count)(const struct cw_air *, const struct cw_air_plan *),
                              double starvation_cost, double capture_cost)
{
    size_t total = 0;
    for (uint32_t seed = 0; seed < 12; seed++) {
        struct test_air test;
        air_make(&test, seed, WIFI,
                 (struct air_size){.stations = 14, .users = 56, .channels = 2, .levels = 4});
        struct cw_air_request request = air_request(&test, CW_OBJECTIVE_PROPORTIONAL, 5000);
        request.starvation_cost = starvation_cost;
        request.capture_cost = capture_cost;
        struct cw_air_plan plan = plan_for(&test, request);
        total += count(&test.air, &plan);
        cw_air_plan_free(&plan);
        cw_air_free(&test.air);
    }
    return total;
}

TEST(costs_keep_a_plan_from_starvation_and_capture)
{
    size_t with = count_over_airs(count_starved, 1, 0),
           without = count_over_airs(count_starved, 0, 0);
    require(2 * with < without, "%zu starved radios with the cost, and %zu without", with, without);
    with = count_over_airs(count_captured, 0, 1);
    without = count_over_airs(count_captured, 0, 0);
    require(2 * with < without, "%zu captured users with the cost, and %zu without", with, without);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_user_that_the_ceilings_allow_is_served),
        cmocka_unit_test(each_objective_wins_on_its_own_measure),
        cmocka_unit_test(a_good_plan_stays_put),
        cmocka_unit_test(a_move_of_a_few_gains_what_it_says_and_leaves_the_rest),
        cmocka_unit_test(sizes_at_the_limits_give_lawful_plans),
        cmocka_unit_test(a_foreign_network_is_avoided),
        cmocka_unit_test(error_keeps_a_plan_away_from_a_threshold),
        cmocka_unit_test(a_guessed_user_is_expected_to_hear_its_stations_neighbours),
        cmocka_unit_test(costs_keep_a_plan_from_starvation_and_capture),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
