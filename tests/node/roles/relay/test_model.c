#include "node/roles/relay/model.h"
#include "node/roles/relay/model.pb-c.h"
#include "tests/solvers/prediction/crossroads.h"

struct bench {
    struct cw_random random;
    struct cw_arena arena;
    struct cw_predictor predictor;
    struct cw_user_history history;
    struct cw_bytes predictor_bytes, history_bytes;
};

static void encode(struct bench *bench)
{
    bench->predictor_bytes = cw_predictor_encode(&bench->predictor, &bench->arena);
    bench->history_bytes = cw_user_history_encode(&bench->history, &bench->arena);
}

static void open_bench(struct bench *bench, size_t visits, uint32_t others)
{
    *bench = (struct bench){.random = cw_random_stream(1, "model"), .predictor = crossroads()};
    cw_arena_open(&bench->arena);
    wander(&bench->predictor, &bench->history, visits, others, &bench->random);
    encode(bench);
}

static void close_bench(struct bench *bench)
{
    cw_user_history_free(&bench->history);
    cw_predictor_free(&bench->predictor);
    cw_arena_close(&bench->arena);
}

TEST(a_copy_forecasts_as_the_original_does)
{
    for (size_t visits = 0; visits < 60; visits += 7) {
        struct bench bench, copy;
        open_bench(&bench, visits, 6);
        open_bench(&copy, 3, 2);
        assert_true(cw_predictor_decode(bench.predictor_bytes, &copy.predictor));
        assert_true(cw_user_history_decode(bench.history_bytes, &copy.history));
        for (int i = 0; i < 40; i++) {
            struct cw_point at = {11 * i - 200, 7 * i - 90};
            struct cw_forecast a = cw_predictor_observe(&bench.predictor, &bench.history, at, 31);
            struct cw_forecast b = cw_predictor_observe(&copy.predictor, &copy.history, at, 31);
            assert_int_equal(a.relay, b.relay);
            assert_near(a.probability, b.probability, 1e-3);
            assert_near(a.in_s / b.in_s, 1, 1e-3);
        }
        close_bench(&copy);
        close_bench(&bench);
    }
}

TEST(the_largest_models_fit_their_limits)
{
    struct bench bench;
    open_bench(&bench, 400, CW_MAX_EXITS);
    for (uint64_t i = 1; i <= CW_MAX_ROUTE; i++)
        cw_user_history_arrive(&bench.history, cw_mix(i));
    for (int i = 1; i <= 2 * CW_MAX_TRACK || bench.history.gait.steps + 1 < CW_GAIT_WINDOW; i++)
        cw_user_history_move(&bench.history, HOME, (struct cw_point){i, i * i}, CW_GAIT_STEP_S);
    encode(&bench);
    assert_in_range(bench.predictor.samples.count, CW_MAX_SAMPLES - CW_MAX_TRACK, CW_MAX_SAMPLES);
    assert_true(cw_user_history_decode(bench.history_bytes, &bench.history));
    assert_true(cw_predictor_decode(bench.predictor_bytes, &bench.predictor));
    close_bench(&bench);
}

/* Sets a field of a decoded message, expects a refusal that changes nothing, and sets it back. */
#define assert_refused(decode, message, destination, field, value)                                 \
    do {                                                                                           \
        __typeof__(field) saved = (field);                                                         \
        (field) = (value);                                                                         \
        assert_false(decode(cw_wire_encode(&bench.arena, &(message)->base), (destination)));       \
        (field) = saved;                                                                           \
    } while (0)
#define assert_no_history(...)                                                                     \
    assert_refused(cw_user_history_decode, user, &bench.history, __VA_ARGS__)
#define assert_no_predictor(...)                                                                   \
    assert_refused(cw_predictor_decode, relay, &bench.predictor, __VA_ARGS__)

TEST(values_out_of_range_are_refused_and_change_nothing)
{
    struct bench bench;
    open_bench(&bench, 6, 4);
    struct cw_bytes history = bench.history_bytes, predictor = bench.predictor_bytes;
    Cw__Model__History *user =
        cw_wire_decode(&bench.arena, &cw__model__history__descriptor, history);
    assert_no_history(user->version, CW_MODEL_VERSION + 1);
    assert_no_history(user->route[0], 1000);
    assert_no_history(user->motion, NULL);
    assert_no_history(user->motion->x_m, NAN);
    assert_no_history(user->track[0]->interval_s, -1);
    assert_no_history(user->gait->counts[3], 0);
    assert_no_history(user->gait->n_belief, 3);
    assert_no_history(user->gait->symbols[0], CW_GAIT_SYMBOLS + 1);
    assert_no_history(user->gait->due_s, 1e30F);
    Cw__Model__Predictor *relay =
        cw_wire_decode(&bench.arena, &cw__model__predictor__descriptor, predictor);
    assert_no_predictor(relay->version, 0);
    assert_no_predictor(relay->key, EAST);
    assert_no_predictor(relay->exits[1]->key, relay->exits[0]->key);
    assert_no_predictor(relay->samples[0]->exit, 256);
    assert_no_predictor(relay->samples[0]->entry, CW_MAX_EXITS - 1);
    assert_no_predictor(relay->weights[0], INFINITY);
    encode(&bench);
    assert_int_equal(bench.history_bytes.size, history.size);
    assert_memory_equal(bench.history_bytes.data, history.data, history.size);
    assert_int_equal(bench.predictor_bytes.size, predictor.size);
    assert_memory_equal(bench.predictor_bytes.data, predictor.data, predictor.size);
    close_bench(&bench);
}

static struct cw_bytes damage(struct cw_bytes bytes, struct bench *bench)
{
    uint8_t *data = cw_arena_take(&bench->arena, bytes.size, 1);
    memcpy(data, bytes.data, bytes.size);
    for (uint32_t i = 1 + cw_random_below(&bench->random, 3); i > 0; i--) {
        size_t at = cw_random_below(&bench->random, (uint32_t)bytes.size);
        data[at] = (uint8_t)cw_random_next(&bench->random);
    }
    if (cw_random_below(&bench->random, 8) == 0)
        bytes.size = cw_random_below(&bench->random, (uint32_t)bytes.size);
    return (struct cw_bytes){data, bytes.size};
}

TEST(damaged_bytes_are_refused_or_harmless)
{
    struct bench bench;
    open_bench(&bench, 6, 6);
    size_t accepted = 0, trials = 1500;
    for (size_t trial = 0; trial < trials; trial++) {
        struct cw_predictor predictor = crossroads();
        struct cw_user_history history = {0};
        accepted += cw_user_history_decode(damage(bench.history_bytes, &bench), &history);
        accepted += cw_predictor_decode(damage(bench.predictor_bytes, &bench), &predictor);
        cw_predictor_learn(&predictor, &history.visit, EAST);
        for (int i = 0; i < 3; i++)
            assert_sane(cw_predictor_observe(&predictor, &history, (struct cw_point){i, 9}, 400));
        cw_user_history_free(&history);
        cw_predictor_free(&predictor);
    }
    assert_in_range(accepted, trials / 10, 2 * trials - trials / 10);
    close_bench(&bench);
}

TEST(a_peer_cannot_make_a_relay_its_own_exit)
{
    struct bench bench;
    open_bench(&bench, 0, 1);
    const uint64_t route[] = {HOME, CW_NO_RELAY, HOME, EAST, HOME, WEST, CW_NO_RELAY};
    for (size_t i = 0; i < CW_COUNT(route); i++) {
        CW_PUSH(bench.history.route, route[i]);
        encode(&bench);
        struct cw_user_history copy = {0};
        assert_true(cw_user_history_decode(bench.history_bytes, &copy));
        wander(&bench.predictor, &copy, 1, 4, &bench.random);
        cw_user_history_free(&copy);
    }
    CW_PUSH(bench.history.route, HOME);
    CW_PUSH(bench.history.route, HOME);
    encode(&bench);
    assert_false(cw_user_history_decode(bench.history_bytes, &bench.history));
    close_bench(&bench);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_copy_forecasts_as_the_original_does),
        cmocka_unit_test(the_largest_models_fit_their_limits),
        cmocka_unit_test(values_out_of_range_are_refused_and_change_nothing),
        cmocka_unit_test(damaged_bytes_are_refused_or_harmless),
        cmocka_unit_test(a_peer_cannot_make_a_relay_its_own_exit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
