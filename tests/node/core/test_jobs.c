/* Solves that come back late, after the state that they were made from has changed. */
#include "node/roles/cell/role.h"
#include "node/roles/cover/role.h"
#include "tests/node/fixture.h"
#include "tests/support/unit.h"

static struct bench *with_late_jobs(const char *links, uint32_t roles)
{
    struct bench *bench = bench_new(links);
    bench->holds_jobs = true;
    for (size_t i = 0; i < bench->count; i++) {
        struct cw_agent_options *options = &bench->nodes[i].options;
        options->node.roles = roles;
        options->deferral = CW_DEFER_ALL;
        cw_cell_settings(&options->settings)->cell_algorithm = CW_CELL_COOPERATIVE;
        *cw_cover_settings(&options->settings) =
            (struct cw_cover_settings){.square_m = 100, .range_m = 170, .search_every_s = INFINITY};
    }
    return bench;
}

static void feed_squares(struct bench *bench, char name, size_t count)
{
    int32_t squares[] = {0, 0, 1, 0};
    Cw__Cover__Point at = CW__COVER__POINT__INIT;
    Cw__Cover__Reading reading = CW__COVER__READING__INIT;
    reading.at = &at;
    reading.squares = squares;
    reading.n_squares = 2 * count;
    bench_feed(bench, name, CW_ROLE_COVER, &reading.base);
}

TEST(a_move_for_a_user_who_has_gone_is_dropped)
{
    struct bench *bench = with_late_jobs("ab", 1U << CW_ROLE_CELL);
    struct bench_node *a = bench_node(bench, 'a');
    bench_start(bench, "ab");
    bench_run(bench, 5);
    assert_true(a->jobs.count == 1 && !a->is_settled);
    bench->surroundings.sites[CW_USERS].items[0].at.y_m = 1000;
    bench_sense(bench, "a");
    bench->holds_jobs = false;
    bench_finish_job(bench, 'a');
    assert_null(strstr(bench_run(bench, 10), "a on"));
    assert_int_not_equal(bench_node(bench, 'b')->channels, 0);
    bench_require_agreement(bench);
    bench_free(bench);
}

/* The fixture fails as soon as two stations share a channel. */
TEST(late_moves_never_clash_and_end_up_using_the_spectrum)
{
    for (uint32_t seed = 0; seed < 32; seed++) {
        struct bench *bench = with_late_jobs("ab bc cd ac", 1U << CW_ROLE_CELL);
        struct cw_random random = cw_random_stream(seed, "jobs");
        struct cw_site *users = bench->surroundings.sites[CW_USERS].items;
        bench_start(bench, "abcd");
        for (size_t step = 0; step < 2000; step++) {
            uint32_t node = cw_random_below(&random, 4), draw = cw_random_below(&random, 100);
            char name = (char)('a' + node);
            if (draw < 2) {
                users[node].at.y_m = 2 + cw_random_below(&random, 28);
                bench_sense(bench, (char[]){name, 0});
            } else if (draw >= 70 && bench->nodes[node].jobs.count > 0) {
                bench_finish_job(bench, name);
            }
            bench_run(bench, 0.004);
        }
        bench->holds_jobs = false;
        bench_run(bench, 30);
        uint32_t used = 0;
        for (size_t i = 0; i < 4; i++)
            used |= bench->nodes[i].channels;
        require(used == 3, "seed %u leaves a channel idle", seed);
        bench_require_agreement(bench);
        bench_free(bench);
    }
}

TEST(two_roles_have_jobs_out_at_once_and_a_stale_plan_is_dropped)
{
    struct bench *bench = with_late_jobs("ab", 1U << CW_ROLE_CELL | 1U << CW_ROLE_COVER);
    bench_start(bench, "ab");
    feed_squares(bench, 'a', 1);
    bench_run(bench, 5);
    assert_int_equal(bench_node(bench, 'a')->jobs.count, 2);
    feed_squares(bench, 'a', 2);
    bench->holds_jobs = false;
    const char *timeline = bench_run(bench, 10);
    require(strstr(timeline, "squares: 2") && !strstr(timeline, "squares: 1"), "%s", timeline);
    bench_free(bench);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_move_for_a_user_who_has_gone_is_dropped),
        cmocka_unit_test(late_moves_never_clash_and_end_up_using_the_spectrum),
        cmocka_unit_test(two_roles_have_jobs_out_at_once_and_a_stale_plan_is_dropped),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
