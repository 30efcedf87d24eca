#include "tests/support/unit.h"

#include "emulator/scenario/scenario.h"
#include "emulator/scenes/cover/responders.h"
#include "workbench/loader/load.h"

#define ROUND (60 * CW_SECOND)

struct trial {
    struct cw_scenario scenario;
    struct cw_responders *responders;
};

static struct trial begin(const char *keys, uint64_t seed)
{
    struct trial trial;
    struct cw_error error;
    char text[512];
    int size = snprintf(text, sizeof text, "disaster: {square_m: 100, range_m: 170, %s}", keys);
    require(cw_scenario_parse((struct cw_bytes){(const uint8_t *)text, (size_t)size}, "test",
                              (struct cw_overrides){0}, &trial.scenario, &error),
            "%s", error.message);
    trial.responders = cw_responders_new(cw_disaster_of(&trial.scenario), seed);
    return trial;
}

static void end(struct trial *trial)
{
    cw_responders_free(trial->responders);
    cw_scenario_free(&trial->scenario);
}

static uint32_t heads(const struct trial *trial, int32_t column, int32_t row)
{
    return cw_responders_heads(trial->responders, (struct cw_square){column, row});
}

TEST(a_team_splits_in_proportion_to_the_indices)
{
    struct trial trial = begin(
        "responders: 10, start: [[1, 1]], indices: [[9, 10, 9], [20, 15, 30], [9, 40, 9]]", 1);
    cw_responders_advance(trial.responders, 2 * ROUND - 1);
    assert_near(cw_responders_index(trial.responders, (struct cw_square){1, 1}), 5, 0);
    assert_int_equal(heads(&trial, 1, 1), 10);
    cw_responders_advance(trial.responders, 2 * ROUND);
    assert_int_equal(cw_responders_busy(trial.responders)->count, 4);
    assert_int_equal(heads(&trial, 1, 0), 1);
    assert_int_equal(heads(&trial, 0, 1), 2);
    assert_int_equal(heads(&trial, 2, 1), 3);
    assert_int_equal(heads(&trial, 1, 2), 4);
    assert_int_equal(heads(&trial, 1, 1) + heads(&trial, -1, 7), 0);
    end(&trial);
}

TEST(a_square_with_hands_enough_gets_no_more)
{
    struct trial trial = begin("responders: 8, start: [[0, 0], [1, 0]], indices: [[6, 4, 50]]", 1);
    cw_responders_advance(trial.responders, ROUND);
    assert_int_equal(heads(&trial, 0, 0), 4);
    assert_int_equal(heads(&trial, 2, 0), 4);
    end(&trial);
}

TEST(a_stranded_team_walks_to_the_nearest_work)
{
    struct trial trial =
        begin("responders: 1, speed_mps: 1, indices: [[0, 0, 0, 0, 0, 1, 0, 1]]", 1);
    assert_int_equal(heads(&trial, 5, 0), 1);
    cw_responders_advance(trial.responders, 399 * CW_SECOND);
    assert_near(cw_responders_index(trial.responders, (struct cw_square){5, 0}), 1, 0);
    cw_responders_advance(trial.responders, CW_NEVER);
    assert_in_range(cw_responders_cleared_at(trial.responders), 600 * CW_SECOND, 1100 * CW_SECOND);
    end(&trial);
}

TEST(fractions_of_work_add_up)
{
    struct trial trial = begin("responders: 1, indices: [[1]], work_per_round: 0.1, round_s: 2", 1);
    cw_responders_advance(trial.responders, CW_NEVER);
    assert_int_equal(cw_responders_cleared_at(trial.responders), 20 * CW_SECOND);
    end(&trial);
}

static void check_people(const struct trial *trial)
{
    const cw_squares *busy = cw_responders_busy(trial->responders);
    size_t total = 0;
    for (size_t i = 0; i < busy->count; i++) {
        uint32_t count = 0;
        for (size_t j = 0; j < cw_disaster_of(&trial->scenario)->responders; j++) {
            struct cw_square post = cw_responders_post(trial->responders, j);
            count += post.column == busy->items[i].column && post.row == busy->items[i].row;
        }
        assert_true(count > 0);
        assert_int_equal(cw_responders_heads(trial->responders, busy->items[i]), count);
        total += count;
    }
    assert_int_equal(total, cw_disaster_of(&trial->scenario)->responders);
}

TEST(everybody_is_counted_until_all_is_cleared)
{
    const char *const setups[] = {
        "responders: 100",
        "responders: 7, index: [0, 3], start: [[9, 9]]",
        "responders: 101, index: [5, 15], start: [[0, 0], [9, 0], [0, 9], [9, 9]]",
    };
    for (uint64_t seed = 0; seed < 15; seed++) {
        struct trial trial = begin(setups[seed % CW_COUNT(setups)], seed);
        cw_time time = 0;
        while (cw_responders_cleared_at(trial.responders) == CW_NEVER) {
            check_people(&trial);
            assert_int_equal(cw_responders_next_round(trial.responders), time += ROUND);
            cw_responders_advance(trial.responders, time);
        }
        assert_int_equal(cw_responders_cleared_at(trial.responders), time);
        assert_int_equal(cw_responders_busy(trial.responders)->count, 0);
        for (int32_t i = 0; i < 100; i++)
            assert_near(cw_responders_index(trial.responders, (struct cw_square){i / 10, i % 10}),
                        0, 0);
        end(&trial);
    }
}

TEST(responders_keep_to_their_speed_and_their_square)
{
    struct trial trial = begin("responders: 1, speed_mps: 2, indices: [[5], [5]]", 1);
    struct cw_point last = cw_responders_locate(trial.responders, 0);
    double walked_m = 0;
    for (int second = 1; second < 600; second++) {
        cw_responders_advance(trial.responders, second * CW_SECOND);
        struct cw_point at = cw_responders_locate(trial.responders, 0);
        assert_true(cw_point_distance_squared(at, last) <= 4 + 1e-9);
        assert_true(at.x_m >= 0 && at.x_m <= 100);
        if (second < 300 || second > 420)
            assert_int_equal(floor(at.y_m / 100), second > 300);
        walked_m += sqrt(cw_point_distance_squared(at, last));
        last = at;
    }
    assert_true(walked_m > 1100);
    end(&trial);
}

TEST(only_the_seed_matters_and_not_the_advances)
{
    const char *keys = "responders: 30, index: [5, 15], speed_mps: 1.5";
    struct trial often = begin(keys, 1), other = begin(keys, 2);
    assert_false(cw_point_equal(cw_responders_locate(often.responders, 0),
                                cw_responders_locate(other.responders, 0)));
    for (cw_time step = 1; step <= 1000; step++) {
        cw_responders_advance(often.responders, step * 7654321);
        (void)cw_responders_locate(often.responders, (size_t)step % 30);
        if (step % 100)
            continue;
        struct trial once = begin(keys, 1);
        cw_responders_advance(once.responders, step * 7654321);
        for (size_t i = 0; i < 30; i++)
            assert_true(cw_point_equal(cw_responders_locate(once.responders, i),
                                       cw_responders_locate(often.responders, i)));
        assert_int_equal(cw_responders_cleared_at(once.responders),
                         cw_responders_cleared_at(often.responders));
        end(&once);
    }
    assert_true(cw_responders_cleared_at(often.responders) < CW_NEVER);
    end(&often);
    end(&other);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_team_splits_in_proportion_to_the_indices),
        cmocka_unit_test(a_square_with_hands_enough_gets_no_more),
        cmocka_unit_test(a_stranded_team_walks_to_the_nearest_work),
        cmocka_unit_test(fractions_of_work_add_up),
        cmocka_unit_test(everybody_is_counted_until_all_is_cleared),
        cmocka_unit_test(responders_keep_to_their_speed_and_their_square),
        cmocka_unit_test(only_the_seed_matters_and_not_the_advances),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
