#include "radio/decibels.h"
#include "radio/fading.h"
#include "radio/interference.h"
#include "radio/quiet_levels.h"
#include "radio/rate.h"
#include "tests/support/unit.h"

static const struct cw_propagation erceg = {
    .model = CW_PROPAGATION_ERCEG, .frequency_hz = 1.9e9, .mast_height_m = 30};

TEST(models_give_known_losses)
{
    struct cw_propagation law = cw_power_law(2, 0.5);
    assert_near(cw_gain_at_distance(&law, 0), 0.5, 0);
    assert_near(cw_gain_at_distance(&law, 0.5), 0.5, 0);
    assert_near(cw_gain_between_places(&law, (struct cw_point){1, 1}, (struct cw_point){4, -3}),
                0.02, 1e-15);
    /* Free space loses 92.45 dB over 1 km at 1 GHz. */
    assert_near(cw_to_db(cw_free_space_gain(1e9, 1000)), -92.45, 0.01);
    /* Terrain A's exponent for a mast of 30 m is 4.795. */
    assert_near(cw_to_db(cw_gain_at_distance(&erceg, 10)), -58.02, 0.01);
    assert_near(cw_to_db(cw_gain_at_distance(&erceg, 1000)), -78.02 - 47.95, 0.01);
    assert_near(cw_gain_ratio_at(&erceg, 10), cw_from_db(-47.95), 1e-12);
}

TEST(a_range_is_where_the_power_falls_to_the_threshold)
{
    const struct cw_propagation models[] = {cw_power_law(3.5, 0.01), erceg};
    for (size_t i = 0; i < CW_COUNT(models); i++)
        for (int distance_m = 2; distance_m < 100000; distance_m *= 3)
            assert_near(cw_range_m(&models[i], 4, 4 * cw_gain_at_distance(&models[i], distance_m)),
                        distance_m, 1e-6);
}

TEST(a_listed_gain_replaces_the_model_in_both_directions)
{
    struct cw_terminal a = {1, {0, 0}}, b = {2, {1e9, 1e9}}, c = {3, {10, 0}};
    struct cw_gain_table table = {0};
    assert_true(cw_gain_table_add(&table, b.key, a.key, 0.25));
    assert_false(cw_gain_table_add(&table, a.key, b.key, 0.5));
    struct cw_propagation propagation = cw_power_law(2, 1);
    propagation.listed = &table;
    assert_near(cw_gain(&propagation, a, b), 0.25, 0);
    assert_near(cw_gain(&propagation, a, c), 0.01, 1e-15);
    assert_true(cw_range_m(&propagation, 1, 0.1) > hypot(1e9, 1e9));
    propagation.model = CW_PROPAGATION_MEASURED;
    assert_near(cw_gain(&propagation, b, a), 0.25, 0);
    assert_near(cw_gain(&propagation, a, c), 0, 0);
    cw_gain_table_free(&table);
}

TEST(interferers_add_up_and_set_the_rate)
{
    struct cw_propagation law = cw_power_law(2, 1);
    struct cw_transmitter on_air[] = {
        {{1, {10, 0}}, 900, 0}, {{2, {0, 20}}, 400, CW_NONE}, {{3, {-5, 0}}, 25, CW_NONE}};
    double sinr = 0;
    cw_channel_sinrs(&law, 1, on_air, 3, &(struct cw_terminal){4, {0, 0}}, &sinr);
    assert_near(sinr, 3, 1e-12);
    assert_near(cw_shannon_bps(1e6, sinr), 2e6, 1e-6);
    assert_near(cw_shannon_bps(1e20, 1e-20), 1.442695, 1e-6);
    assert_near(cw_fsk_packet_chance(2 * log(5), 2), 0.81, 1e-12);
}

TEST(fading_is_rayleigh_and_shadowing_is_log_normal)
{
    const int draws = 40000;
    struct cw_random random = cw_random_stream(1, "test");
    double deep = 0, drifting_deep = 0, squares = 0;
    for (int i = 0; i < draws; i++) {
        struct cw_fading fading = cw_fading_at(cw_random_next(&random), 1000, i);
        deep += cw_fading_draw(&random) < 0.1;
        drifting_deep += cw_fading_gain(&fading, 7) < 0.1;
        squares += pow(cw_to_db(cw_shadowing_draw(&random, 8)), 2);
    }
    assert_near(deep / draws, 0.0952, 0.006); /* 1 - exp(-0.1) */
    assert_near(drifting_deep / draws, 0.0952, 0.006);
    assert_near(sqrt(squares / draws), 8, 0.15);
}

TEST(a_quiet_level_is_the_highest_under_the_threshold)
{
    const struct cw_spectrum spectrum = {.channels = 1,
                                         .power_levels = 16,
                                         .max_power_w = 16,
                                         .path_loss_exponent = 2,
                                         .interference_threshold_w = 1.0 / 256};
    struct cw_quiet_levels levels;
    cw_quiet_levels_init(&levels, &spectrum);
    for (uint32_t x_m = 1; x_m < 80; x_m++)
        assert_int_equal(cw_quiet_level_between(&levels, (struct cw_terminal){0},
                                                (struct cw_terminal){1, {x_m, 0}}, 16),
                         CW_MIN((x_m * x_m - 1) / 256, 16));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(models_give_known_losses),
        cmocka_unit_test(a_range_is_where_the_power_falls_to_the_threshold),
        cmocka_unit_test(a_listed_gain_replaces_the_model_in_both_directions),
        cmocka_unit_test(interferers_add_up_and_set_the_rate),
        cmocka_unit_test(fading_is_rayleigh_and_shadowing_is_log_normal),
        cmocka_unit_test(a_quiet_level_is_the_highest_under_the_threshold),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
