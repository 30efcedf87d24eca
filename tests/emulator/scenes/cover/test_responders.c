#include "tests/support/unit.h"

#include "emulator/scenario/scenario.h"
#include "emulator/scenes/cover/responders.h"

#define ROUND (60 * CW_SECOND)

struct trial {
    struct cw_scenario scenario;
    struct cw_relief *relief;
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
    trial.relief = cw_relief_new(trial.scenario.disaster, seed);
    return trial;
}

static void end(struct trial *trial)
{
    cw_relief_free(trial->relief);
    cw_scenario_free(&trial->scenario);
}

static uint32_t heads(const struct trial *trial, int32_t column, int32_t row)
{
    return cw_relief_heads(trial->relief, (struct cw_square){column, row});
}

TEST(a_team_splits_in_proportion_to_the_indices)
{
    struct trial trial = begin(
        "responders: 10, start: [[1, 1]], indices: [[9, 10, 9], [20, 15, 30], [9, 40, 9]]", 1);
    cw_relief_advance(trial.relief, 2 * ROUND - 1);
    assert_near(cw_relief_index(trial.relief, (struct cw_square){1, 1}), 5, 0);
    assert_int_equal(heads(&trial, 1, 1), 10);
    cw_relief_advance(trial.relief, 2 * ROUND);
    assert_int_equal(cw_relief_busy(trial.relief)->count, 4);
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
    cw_relief_advance(trial.relief, ROUND);
    assert_int_equal(heads(&trial, 0, 0), 4);
    assert_int_equal(heads(&trial, 2, 0), 4);
    end(&trial);
}

TEST(a_stranded_team_walks_to_the_nearest_work)
{
    struct trial trial =
        begin("responders: 1, speed_mps: 1, indices: [[0, 0, 0, 0, 0, 1, 0, 1]]", 1);
    assert_int_equal(heads(&trial, 5, 0), 1);
    cw_relief_advance(trial.relief, 399 * CW_SECOND);
    assert_near(cw_relief_index(trial.relief, (struct cw_square){5, 0}), 1, 0);
    cw_relief_advance(trial.relief, CW_NEVER);
    assert_in_range(cw_relief_cleared_at(trial.relief), 600 * CW_SECOND, 1100 * CW_SECOND);
    end(&trial);
}

TEST(fractions_of_work_add_up)
{
    struct trial trial = begin("responders: 1, indices: [[1]], work_per_round: 0.1, round_s: 2", 1);
    cw_relief_advance(trial.relief, CW_NEVER);
    assert_int_equal(cw_relief_cleared_at(trial.relief), 20 * CW_SECOND);
    end(&trial);
}

static void check_people(const struct trial *trial)
{
    const cw_squares *busy = cw_relief_busy(trial->relief);
    size_t total = 0;
    for (size_t i = 0; i < busy->count; i++) {
        uint32_t count = 0;
        for (size_t j = 0; j < trial->scenario.disaster->responders; j++) {
            struct cw_square post = cw_relief_post(trial->relief, j);
            count += post.column == busy->items[i].column && post.row == busy->items[i].row;
        }
        assert_true(count > 0);
        assert_int_equal(cw_relief_heads(trial->relief, busy->items[i]), count);
        total += count;
    }
    assert_int_equal(total, trial->scenario.disaster->responders);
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
        while (cw_relief_cleared_at(trial.relief) == CW_NEVER) {
            check_people(&trial);
            assert_int_equal(cw_relief_next_round(trial.relief), time += ROUND);
            cw_relief_advance(trial.relief, time);
        }
        assert_int_equal(cw_relief_cleared_at(trial.relief), time);
        assert_int_equal(cw_relief_busy(trial.relief)->count, 0);
        for (int32_t i = 0; i < 100; i++)
            assert_near(cw_relief_index(trial.relief, (struct cw_square){i / 10, i % 10}), 0, 0);
        end(&trial);
    }
}

TEST(responders_keep_to_their_speed_and_their_square)
{
    struct trial trial = begin("responders: 1, speed_mps: 2, indices: [[5], [5]]", 1);
    struct cw_point last = cw_relief_locate(trial.relief, 0);
    double walked_m = 0;
    for (int second = 1; second < 600; second++) {
        cw_relief_advance(trial.relief, second * CW_SECOND);
        struct cw_point at = cw_relief_locate(trial.relief, 0);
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
    assert_false(
        cw_point_equal(cw_relief_locate(often.relief, 0), cw_relief_locate(other.relief, 0)));
    for (cw_time step = 1; step <= 1000; step++) {
        cw_relief_advance(often.relief, step * 7654321);
        (void)cw_relief_locate(often.relief, (size_t)step % 30);
        if (step % 100)
            continue;
        struct trial once = begin(keys, 1);
        cw_relief_advance(once.relief, step * 7654321);
        for (size_t i = 0; i < 30; i++)
            assert_true(cw_point_equal(cw_relief_locate(once.relief, i),
                                       cw_relief_locate(often.relief, i)));
        assert_int_equal(cw_relief_cleared_at(once.relief), cw_relief_cleared_at(often.relief));
        end(&once);
    }
    assert_true(cw_relief_cleared_at(often.relief) < CW_NEVER);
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
