/* How rivals take turns, as timelines of time, node and decision. */
#include "node/roles/cell/role.h"
#include "tests/node/fixture.h"
#include "tests/support/unit.h"

static struct bench *settled(const char *links, const char *names)
{
    struct bench *bench = bench_new(links);
    bench_start(bench, names);
    bench_run(bench, 10);
    bench_require_agreement(bench);
    return bench;
}

static void add_primary_user(struct bench *bench, uint32_t channel)
{
    CW_PUSH(bench->surroundings.sites[CW_PRIMARY_USERS],
            (struct cw_site){.id = "p", .channel = channel});
}

TEST(rivals_move_one_after_another_in_the_order_of_their_bids)
{
    struct bench *bench = bench_new("ab bc ac");
    bench->surroundings.sites[CW_USERS].items[2].at.y_m = 10;
    bench_start(bench, "abc");
    assert_string_equal(bench_run(bench, 10), "0.024 c on 0\n"
                                              "0.042 a on 1\n");
    bench_require_agreement(bench);
    bench_free(bench);
}

TEST(nobody_moves_before_it_has_heard_from_everyone_in_scope)
{
    struct bench *bench = bench_new("ab bc");
    bench_start(bench, "ab");
    assert_string_equal(bench_run(bench, 2), "");
    bench_start(bench, "c");
    assert_contains(bench_run(bench, 1), "a on 0\n");
    bench_free(bench);
}

TEST(an_old_record_does_not_hide_a_rival_from_a_restarted_node)
{
    struct bench *bench = bench_new("ab bc");
    struct cw_site *user = &bench->surroundings.sites[CW_USERS].items[2];
    bench_node(bench, 'b')->options.node.roles = 0;
    bench_node(bench, 'c')->options.node.at.x_m = 31640; /* just too far to trouble a's user */
    bench_start(bench, "abc");
    bench_run(bench, 10);
    bench_kill(bench, "a");
    bench_run(bench, 40);
    bench_part(bench, "b", "c", true);
    user->at = (struct cw_point){31615, 0}; /* but a troubles this one */
    bench_sense(bench, "c");
    bench_start(bench, "a");
    assert_string_equal(bench_run(bench, 1), "50.000 c on 0\n50.018 b up a\n");
    bench_part(bench, "b", "c", false);
    assert_contains(bench_run(bench, 5), "a on 1");
    bench_free(bench);
}

TEST(a_displaced_rival_goes_off_air_before_the_claimant_goes_on)
{
    struct bench *bench = bench_new("ab bc ac");
    for (size_t i = 0; i < bench->count; i++)
        cw_cell_settings(&bench->nodes[i].options.settings)->cell_algorithm = CW_CELL_COOPERATIVE;
    bench->surroundings.sites[CW_USERS].items[1].at.y_m = 25;
    bench->surroundings.sites[CW_USERS].items[2].at.y_m = 30;
    bench_start(bench, "abc");
    bench_run(bench, 10);
    bench->surroundings.sites[CW_USERS].items[2].at.y_m = 5;
    bench_sense(bench, "abc");
    assert_string_equal(bench_run(bench, 10), "10.018 b off air\n"
                                              "10.024 c on 1\n");
    bench_free(bench);
}

TEST(a_silent_rival_keeps_its_spectrum_until_it_is_reclaimed)
{
    struct bench *bench = settled("ab bc ac", "abc");
    bench_kill(bench, "a");
    const char *timeline = bench_run(bench, 5);
    assert_contains(timeline, "b down a\n");
    assert_contains(timeline, "c down a\n");
    assert_null(strstr(timeline, " on "));
    assert_string_equal(bench_run(bench, 25), "");
    assert_contains(bench_run(bench, 5), "c on 0\n");
    bench_require_agreement(bench);
    bench_free(bench);
}

TEST(with_never_nothing_is_reclaimed)
{
    struct bench *bench = bench_new("ab bc ac");
    for (size_t i = 0; i < bench->count; i++)
        bench->nodes[i].options.settings.reclaim_after_s = INFINITY;
    bench_start(bench, "abc");
    bench_run(bench, 10);
    bench_part(bench, "ab", "c", true);
    assert_null(strstr(bench_run(bench, 3600), " on "));
    bench_free(bench);
}

TEST(a_rival_that_leaves_frees_its_spectrum_at_once)
{
    struct bench *bench = settled("ab bc ac", "abc");
    bench_step(bench, 'a', (struct cw_input){.kind = CW_INPUT_LEAVE});
    assert_string_equal(bench_run(bench, 60), "10.000 a off air\n"
                                              "10.006 b left a\n"
                                              "10.006 c left a\n"
                                              "10.018 c on 0\n");
    assert_null(bench_node(bench, 'a')->agent);
    bench_free(bench);
}

TEST(halves_that_were_apart_for_an_hour_merge_and_the_later_id_yields)
{
    struct bench *bench = settled("ab bc cd", "abcd");
    bench->may_clash = true;
    bench_part(bench, "ab", "cd", true);
    assert_contains(bench_run(bench, 3600), "c on 0\n");
    bench_part(bench, "ab", "cd", false);
    const char *timeline = bench_run(bench, 2);
    assert_contains(timeline, "c off air\n");
    assert_contains(timeline, "d off air\n");
    assert_null(strstr(timeline, "a off"));
    bench_require_agreement(bench);
    bench_free(bench);
}

TEST(a_station_leaves_a_primary_users_channel_in_the_step_that_senses_it)
{
    struct bench *bench = settled("ab", "ab");
    bench_part(bench, "a", "b", true);
    add_primary_user(bench, 0);
    bench_sense(bench, "a");
    assert_string_equal(bench_run(bench, 0.001), "10.000 a off air\n");
    bench_free(bench);
}

TEST(a_primary_user_that_appears_during_a_claim_is_not_harmed)
{
    for (int ms = 1; ms < 30; ms++) {
        struct bench *bench = bench_new("ab");
        bench_start(bench, "ab");
        bench_run(bench, ms / 1e3);
        add_primary_user(bench, 0);
        bench_sense(bench, "ab");
        assert_null(strstr(bench_run(bench, 5), "on 0"));
        assert_int_equal(bench->nodes[0].channels | bench->nodes[1].channels, 2);
        bench_free(bench);
    }
}

TEST(a_restart_at_any_moment_of_a_claim_is_safe)
{
    for (int ms = 1; ms < 80; ms++) {
        struct bench *bench = bench_new("ab bc");
        bench_start(bench, "abc");
        bench_run(bench, ms / 1e3);
        bench_start(bench, (char[]){(char)('a' + ms % 3), 0});
        bench_run(bench, 5);
        bench_require_agreement(bench);
        assert_int_equal(
            bench->nodes[0].channels | bench->nodes[1].channels | bench->nodes[2].channels, 3);
        bench_free(bench);
    }
}

TEST(an_election_goes_on_when_its_winner_dies)
{
    struct bench *bench = bench_new("ab bc ac");
    for (size_t i = 0; i < bench->count; i++)
        cw_cell_settings(&bench->nodes[i].options.settings)->cell_algorithm = CW_CELL_GREEDY_GLOBAL;
    bench_start(bench, "abc");
    assert_string_equal(bench_run(bench, 0.1), "");
    bench_kill(bench, "a");
    const char *timeline = bench_run(bench, 40);
    assert_contains(timeline, "b on 0\n");
    assert_contains(timeline, "c on 1\n");
    bench_require_agreement(bench);
    bench_free(bench);
}

TEST(rivals_with_different_spectrum_settings_say_so_and_stay_off_air)
{
    struct bench *bench = bench_new("ab");
    bench_node(bench, 'b')->options.spectrum.max_power_w = 2;
    bench_start(bench, "ab");
    assert_string_equal(bench_run(bench, 60), "0.012 a other_spectrum b\n"
                                              "0.012 b other_spectrum a\n");
    bench_free(bench);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rivals_move_one_after_another_in_the_order_of_their_bids),
        cmocka_unit_test(nobody_moves_before_it_has_heard_from_everyone_in_scope),
        cmocka_unit_test(an_old_record_does_not_hide_a_rival_from_a_restarted_node),
        cmocka_unit_test(a_displaced_rival_goes_off_air_before_the_claimant_goes_on),
        cmocka_unit_test(a_silent_rival_keeps_its_spectrum_until_it_is_reclaimed),
        cmocka_unit_test(with_never_nothing_is_reclaimed),
        cmocka_unit_test(a_rival_that_leaves_frees_its_spectrum_at_once),
        cmocka_unit_test(halves_that_were_apart_for_an_hour_merge_and_the_later_id_yields),
        cmocka_unit_test(a_station_leaves_a_primary_users_channel_in_the_step_that_senses_it),
        cmocka_unit_test(a_primary_user_that_appears_during_a_claim_is_not_harmed),
        cmocka_unit_test(a_restart_at_any_moment_of_a_claim_is_safe),
        cmocka_unit_test(an_election_goes_on_when_its_winner_dies),
        cmocka_unit_test(rivals_with_different_spectrum_settings_say_so_and_stay_off_air),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
