/* Allowances and starting rules. */
#include "solvers/shared_air/allowance.h"
#include "solvers/shared_air/start.h"
#include "tests/solvers/shared_air/airs.h"
#include "tests/support/unit.h"

TEST(the_allowance_is_the_largest_safe_cap)
{
    struct cw_spectrum spectrum = {.power_levels = 4};
    double loud_w[] = {16, 8, 1};
    struct cw_primary_entry entry = {.limit_w = 10, .loud_w = {loud_w, 3, 3}, .faint_w = 0.5};
    /* Under 6 the levels deliver 4 + 4 + 1, and from 6 they deliver 4 + 6 + 1. */
    double allowance_w = cw_allowance_w(&spectrum, &entry, 0);
    assert_near(allowance_w, 6 - 1e-6, 1e-6);
    assert_int_equal(cw_allowed_level(&spectrum, allowance_w, 16), 1);
    assert_int_equal(cw_allowed_level(&spectrum, allowance_w, 8), 2);
    assert_int_equal(cw_allowed_level(&spectrum, allowance_w, 1), 4);
    assert_int_equal(cw_allowed_level(&spectrum, allowance_w, 25), 0);
    entry.limit_w = 25.5;
    assert_true(cw_allowance_w(&spectrum, &entry, 0) < 16);
    entry.limit_w = 26;
    assert_true(isinf(cw_allowance_w(&spectrum, &entry, 0)));
    entry.limit_w = 100;
    assert_near(cw_allowance_w(&spectrum, &entry, 10 / 3.5), allowance_w, 1e-6);
}

/* How many primary users are harmed if every radio is at its ceiling, worked out from gains with
 * an error. */
static int count_harmed(uint32_t seed, double error_db, double assumed_db)
{
    struct test_air truth, seen;
    struct air_size size = {2 + seed % 40,      0, 3,
                            seed % 3 ? 5 : 256, 6, .has_linear_levels = seed % 2};
    air_make(&truth, seed, SCHEDULED, size);
    air_make(&seen, seed, SCHEDULED, size);
    for (size_t i = 0; i < (size_t)size.primaries * size.stations; i++)
        seen.air.primaries.items[i / size.stations].stations.items[i % size.stations].gain *=
            cw_from_db(error_db * cw_random_normal(&seen.random));
    struct cw_air_plan plan = {.levels = cw_allowed_levels(&seen.air, assumed_db)};
    int harmed = 0;
    for (uint32_t i = 0; i < size.primaries; i++)
        harmed += cw_air_primary_w(&truth.air, &plan, i) >= truth.air.primaries.items[i].limit_w;
    cw_air_plan_free(&plan);
    cw_air_free(&truth.air);
    cw_air_free(&seen.air);
    return harmed;
}

TEST(no_limit_is_passed_with_every_radio_at_its_ceiling)
{
    int harmed_without_margin = 0;
    for (uint32_t seed = 0; seed < 100; seed++) {
        assert_int_equal(count_harmed(seed, 0, 0), 0);
        assert_int_equal(count_harmed(seed, 3, 3), 0);
        harmed_without_margin += count_harmed(seed, 3, 0);
    }
    assert_true(harmed_without_margin > 50);
}

TEST(least_used_counts_the_stations_that_it_hears)
{
    struct test_air test;
    air_make(&test, 1, WIFI, (struct air_size){.stations = 7, .channels = 3, .levels = 2});
    struct cw_air_plan plan = cw_air_plan_new(&test.air);
    /* Channel 0 has two faint stations, 1 a loud one, and 2 three that are not heard. */
    const uint32_t channels[] = {0, 0, 1, 2, 2, 2};
    const double gains[] = {1e-10, 1e-10, 1e-4, 1e-11, 1e-11, 1e-11};
    for (size_t other = 0; other < 6; other++) {
        plan.levels[other * 3 + channels[other]] = 2;
        test.air.stations.items[6].stations.items[other].gain = gains[other];
    }
    cw_air_start_station(&test.air, CW_START_LEAST_USED, 6, NULL, &test.random, &plan);
    assert_memory_equal(&plan.levels[18], ((uint16_t[]){0, 0, 2}), 3 * sizeof(uint16_t));
    const uint16_t ceilings[21] = {[18] = 1, [19] = 1};
    cw_air_start_station(&test.air, CW_START_LEAST_USED, 6, ceilings, &test.random, &plan);
    assert_memory_equal(&plan.levels[18], ((uint16_t[]){0, 1, 0}), 3 * sizeof(uint16_t));
    cw_air_plan_free(&plan);
    cw_air_free(&test.air);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_allowance_is_the_largest_safe_cap),
        cmocka_unit_test(no_limit_is_passed_with_every_radio_at_its_ceiling),
        cmocka_unit_test(least_used_counts_the_stations_that_it_hears),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
