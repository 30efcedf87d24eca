#include "solvers/prediction/cues.h"
#include "solvers/prediction/hsmm.h"
#include "tests/solvers/prediction/crossroads.h"

/* Comes from the west, and drives east at 10 m/s as far as `to_m`. */
static struct cw_forecast drive(const struct cw_predictor *predictor,
                                struct cw_user_history *history, int to_m)
{
    struct cw_forecast forecast = {0};
    cw_user_history_arrive(history, WEST);
    for (int x_m = -240; x_m <= to_m; x_m += 40)
        forecast = cw_predictor_observe(predictor, history, (struct cw_point){x_m, 0}, 4);
    return forecast;
}

TEST(a_stranger_is_expected_straight_ahead)
{
    struct cw_predictor predictor = crossroads();
    struct cw_user_history history = {0};
    struct cw_forecast early = drive(&predictor, &history, -120);
    struct cw_forecast late = drive(&predictor, &history, 200);
    assert_int_equal(early.relay, EAST);
    assert_int_equal(late.relay, EAST);
    assert_true(late.probability > early.probability && late.probability > 0.8);
    assert_near(early.in_s, 40, 25);
    assert_near(late.in_s, 8, 5);
    cw_user_history_free(&history);
    cw_predictor_free(&predictor);
}

TEST(with_nothing_to_go_on_there_is_no_guess)
{
    struct cw_predictor predictor;
    struct cw_user_history history = {0};
    cw_predictor_init(&predictor, HOME);
    assert_int_equal(cw_predictor_observe(&predictor, &history, (struct cw_point){0}, 0).relay,
                     CW_NO_RELAY);
    cw_user_history_free(&history);
    cw_predictor_free(&predictor);
}

TEST(a_stranger_gains_from_everyone_and_a_regular_from_habit)
{
    struct cw_predictor predictor;
    struct cw_user_history regular = {0}, stranger = {0};
    cw_predictor_init(&predictor, HOME);
    for (size_t i = 0; i < 20; i++) {
        drive(&predictor, &stranger, 0);
        cw_predictor_learn(&predictor, &stranger.visit, NORTH);
        cw_user_history_free(&stranger);
        if (i % 2)
            continue;
        drive(&predictor, &regular, 0);
        cw_predictor_learn(&predictor, &regular.visit, SOUTH);
        cw_user_history_arrive(&regular, SOUTH);
    }
    assert_int_equal(drive(&predictor, &stranger, 0).relay, NORTH);
    assert_int_equal(drive(&predictor, &regular, 0).relay, SOUTH);
    cw_user_history_free(&stranger);
    cw_user_history_free(&regular);
    cw_predictor_free(&predictor);
}

static void go(struct cw_gait *gait, double speed_mps, size_t steps)
{
    for (; steps > 0; steps--) {
        cw_gait_watch(gait, (struct cw_velocity){speed_mps, 0}, CW_GAIT_STEP_S);
        cw_gait_pass(gait, CW_GAIT_STEP_S);
    }
}

TEST(the_gait_learns_a_pace_and_how_long_halts_last)
{
    struct cw_gait gait = {0};
    for (size_t i = 0; i < 200; i++) {
        go(&gait, 0, 4);
        go(&gait, 13, 3);
    }
    go(&gait, 0, 1);
    assert_near(cw_gait_time_s(&gait, 195), 3.5 * CW_GAIT_STEP_S, 15);
    go(&gait, 0, 3);
    assert_near(cw_gait_time_s(&gait, 195), 0.5 * CW_GAIT_STEP_S, 5);
    assert_near(cw_gait_outlook(&gait, CW_GAIT_STEP_S).pace_mps, 13, 1);
}

TEST(the_gait_bears_on_the_forecast)
{
    struct cw_predictor predictor = crossroads();
    struct cw_user_history quick = {0}, slow = {0};
    go(&quick.gait, 10, 100);
    go(&slow.gait, 1, 100);
    quick.gait.steadiness = slow.gait.steadiness = 0;
    assert_true(drive(&predictor, &slow, -160).in_s > 1.3 * drive(&predictor, &quick, -160).in_s);
    cw_user_history_free(&quick);
    cw_user_history_free(&slow);
    cw_predictor_free(&predictor);
}

TEST(silence_is_missing_observations_and_a_repeat_is_not_yet_a_halt)
{
    struct cw_user_history history = {0};
    for (int time_s = 0; time_s <= 270; time_s += 10) {
        struct cw_point at = {time_s - time_s % 90, 0};
        cw_user_history_move(&history, HOME, at, 10);
        if (time_s >= 180)
            assert_near(history.motion.velocity.x_mps, 1, 0.5);
    }
    size_t missing = 0;
    for (size_t step = history.gait.steps - 3; step < history.gait.steps; step++)
        missing += history.gait.symbols[step] == CW_HSMM_MISSING;
    assert_int_equal(missing, 2);
    cw_user_history_move(&history, HOME, history.motion.at, 400);
    assert_near(history.motion.velocity.x_mps, 0, 0);
    cw_user_history_free(&history);
}

TEST(memory_stays_bounded)
{
    struct cw_random random = cw_random_stream(1, "bounded");
    struct cw_predictor predictor = crossroads();
    struct cw_user_history history = {0};
    wander(&predictor, &history, 700, 50, &random);
    assert_int_equal(history.route.count, CW_MAX_ROUTE);
    assert_int_equal(predictor.exits.count, CW_MAX_EXITS);
    assert_in_range(predictor.samples.count, CW_MAX_SAMPLES / 2, CW_MAX_SAMPLES);
    cw_user_history_free(&history);
    cw_predictor_free(&predictor);
}

TEST(wild_fixes_give_sane_forecasts)
{
    const double places_m[] = {0, 0, 1e-300, 1e-7, 3, 250, -1e4, 5e6, 1e9, -1e9, NAN, INFINITY};
    const double times_s[] = {0, 1e-320, 1e-9, 1, 1, 600, 601, 1e300, -1, NAN, INFINITY};
    struct cw_random random = cw_random_stream(1, "wild");
    struct cw_predictor predictor = crossroads();
    struct cw_user_history history = {0};
    for (size_t i = 0; i < 3000; i++) {
        struct cw_point at = {places_m[cw_random_below(&random, CW_COUNT(places_m))], 0};
        at.y_m = places_m[cw_random_below(&random, CW_COUNT(places_m))];
        double elapsed_s = times_s[cw_random_below(&random, CW_COUNT(times_s))];
        assert_sane(cw_predictor_observe(&predictor, &history, at, elapsed_s));
        if (i % 20 == 0)
            cw_predictor_learn(&predictor, &history.visit, EAST + i / 20 % 4);
        if (i % 100 == 99) {
            const struct cw_landmark others[] = {{EAST, at}, {WEST, {0, 0}}, {NORTH, {0, 0}}};
            cw_predictor_place(&predictor, (struct cw_point){0}, others, i / 100 % 4);
            cw_user_history_free(&history);
        }
    }
    cw_predictor_free(&predictor);
}

TEST(the_quick_logarithm_is_close)
{
    for (int i = -400; i <= 400; i++)
        assert_near(cw_cues_log(expf((float)i / 20)), i / 20.0, 2e-3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_stranger_is_expected_straight_ahead),
        cmocka_unit_test(with_nothing_to_go_on_there_is_no_guess),
        cmocka_unit_test(a_stranger_gains_from_everyone_and_a_regular_from_habit),
        cmocka_unit_test(the_gait_learns_a_pace_and_how_long_halts_last),
        cmocka_unit_test(the_gait_bears_on_the_forecast),
        cmocka_unit_test(silence_is_missing_observations_and_a_repeat_is_not_yet_a_halt),
        cmocka_unit_test(memory_stays_bounded),
        cmocka_unit_test(wild_fixes_give_sane_forecasts),
        cmocka_unit_test(the_quick_logarithm_is_close),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
