/* How agents keep their tables current and judge who is alive, in the situations that have broken
 * other gossip systems. */
#include <stdio.h>

#include "tests/node/fixture.h"
#include "tests/support/unit.h"

/* Every pair of the first `count` letters. */
static struct bench *clique(int count)
{
    char links[3 * BENCH_NODES * BENCH_NODES] = "", names[BENCH_NODES + 1] = "";
    for (int b = 0; b < count; b++) {
        names[b] = (char)('a' + b);
        for (int a = 0; a < b; a++)
            sprintf(links + strlen(links), "%c%c ", 'a' + a, 'a' + b);
    }
    return bench_started(links, names, 1);
}

TEST(a_record_travels_no_further_than_the_scope)
{
    struct bench *bench = bench_new("ab bc cd de");
    for (size_t i = 0; i < bench->count; i++) {
        bench->nodes[i].options.settings.scope_hops = 2;
        bench->nodes[i].options.node.roles = 0;
    }
    bench_start(bench, "abcde");
    bench_run(bench, 60);
    assert_true(cw_entry_has_record(bench_entry(bench, 'a', "c")));
    assert_false(cw_entry_has_record(bench_entry(bench, 'a', "d")));
    assert_null(bench_entry(bench, 'a', "e"));
    bench_free(bench);
}

TEST(a_listener_that_restarts_unnoticed_gets_the_whole_table_again)
{
    struct bench *bench = bench_new("ab bc cd");
    bench_node(bench, 'd')->options.node.roles = 0;
    bench_start(bench, "abcd");
    bench_run(bench, 10);
    for (int restart = 0; restart < 8; restart++) {
        bench_start(bench, "d");
        assert_string_equal(bench_run(bench, 1), "");
        bench_require_agreement(bench);
    }
    bench_free(bench);
}

TEST(lost_greetings_are_repeated)
{
    struct bench *bench = bench_new("ab bc");
    bench_part(bench, "b", "ac", true);
    bench_start(bench, "abc");
    bench_run(bench, 1);
    bench_part(bench, "b", "ac", false);
    assert_contains(bench_run(bench, 2), "a on 0\n");
    bench_require_agreement(bench);
    bench_free(bench);
}

TEST(a_record_that_went_missing_after_it_was_acknowledged_is_repaired_by_digests)
{
    struct bench *bench = bench_started("ab bc", "abc", 2);
    bench_entry(bench, 'c', "a")->version.sequence--;
    bench_run(bench, 5);
    bench_require_agreement(bench);
    bench_free(bench);
}

TEST(a_higher_life_that_only_a_far_node_remembers_is_overtaken)
{
    struct bench *bench = bench_started("ab bc", "abc", 2);
    bench_entry(bench, 'c', "a")->version.incarnation += UINT64_C(1) << 32;
    bench_run(bench, 10);
    bench_require_agreement(bench);
    bench_free(bench);
}

TEST(all_nodes_restart_at_once_with_or_without_their_state)
{
    struct bench *bench = bench_started("ab bc cd da", "abcd", 2);
    for (uint32_t round = 1; round < 16; round++) {
        for (uint32_t i = 0; i < 4; i++)
            bench->nodes[i].options.lives = round >> i & 1 ? round : 0;
        bench_start(bench, "abcd");
        assert_null(strstr(bench_run(bench, 2), "down"));
        bench_require_agreement(bench);
    }
    bench_free(bench);
}

TEST(a_one_way_link_is_not_used_and_takes_nobody_down)
{
    struct bench *bench = bench_started("ab bc ac", "abc", 1);
    bench->logs_links = true;
    bench_deafen(bench, "a", "b", true);
    const char *timeline = bench_run(bench, 120);
    assert_contains(timeline, "a link_down b\n");
    assert_contains(timeline, "b link_down a\n");
    assert_null(strstr(timeline, " down "));
    bench_start(bench, "a");
    assert_contains(bench_run(bench, 20), "a on 0\n");
    bench_require_agreement(bench);
    bench_free(bench);
}

TEST(a_cut_link_is_bypassed_the_long_way_round)
{
    struct bench *bench = bench_new("ab bc cd de ef fg gh hi ij ja");
    for (size_t i = 0; i < bench->count; i++) {
        bench->nodes[i].options.settings.scope_hops = 1;
        bench->nodes[i].options.node.roles = i < 2;
    }
    bench_start(bench, "abcdefghij");
    bench_run(bench, 10);
    bench_part(bench, "a", "b", true);
    assert_string_equal(bench_run(bench, 60), "");
    assert_int_equal(bench_entry(bench, 'a', "b")->hops, 9);
    bench_start(bench, "a");
    assert_contains(bench_run(bench, 10), "a on 0\n");
    bench_free(bench);
}

TEST(a_dead_peer_does_not_come_back_to_life_as_others_restart_and_forget_it)
{
    struct bench *bench = bench_started("ab bc cd da ac", "abcd", 2);
    bench_kill(bench, "d");
    for (int round = 0; round < 9; round++) {
        const char *timeline = bench_run(bench, 7.0 * round + 5);
        assert_null(strstr(timeline, "up d"));
        for (const char *name = "abc"; *name; name++)
            assert_int_not_equal(bench_entry(bench, *name, "d")->presence, CW_ALIVE);
        bench_start(bench, (char[]){(char)('a' + round % 3), 0});
    }
    bench_free(bench);
}

TEST(a_flapping_link_does_not_churn_the_plan)
{
    for (int period_s = 1; period_s < 8; period_s += 3) {
        struct bench *bench = bench_started("ab bc", "abc", 2);
        for (int flap = 0; flap < 120; flap++) {
            bench_part(bench, "ab", "c", flap % 2 == 0);
            const char *timeline = bench_run(bench, period_s);
            require(!strstr(timeline, " on ") && !strstr(timeline, " off "), "%s", timeline);
        }
        bench_free(bench);
    }
}

TEST(tables_and_messages_stay_bounded_as_peers_come_and_go_for_weeks)
{
    struct bench *bench = bench_new("ab bc");
    for (size_t i = 0; i < bench->count; i++)
        bench->nodes[i].options.settings.heartbeat_s = 60;
    bench_start(bench, "abc");
    char *id = bench_node(bench, 'c')->options.node.id;
    for (int visitor = 0; visitor < 500; visitor++) {
        snprintf(id, CW_ID_SIZE, "visitor %d", visitor);
        bench_step(bench, 'b',
                   (struct cw_input){.kind = CW_INPUT_PEERS,
                                     .peers = (const char *[]){"a", id},
                                     .peer_count = 2});
        bench_start(bench, "c");
        bench_run(bench, 3600);
        assert_true(cw_entry_has_record(bench_entry(bench, 'a', id)));
    }
    assert_in_range(bench_mesh(bench, 'a')->tli.slots.count, 3, 5);
    assert_in_range(bench_mesh(bench, 'a')->tli.bytes, 1, 1000);
    assert_in_range(bench_node(bench, 'b')->largest_message, 1, 1000);
    bench_free(bench);
}

TEST(two_nodes_with_one_id_both_say_so_and_stay_off_air_until_one_stops)
{
    struct bench *bench = bench_new("ab bc cd");
    bench->may_clash = true;
    cw_id_copy(bench_node(bench, 'd')->options.node.id, "a");
    bench_start(bench, "abcd");
    const char *timeline = bench_run(bench, 3);
    assert_contains(timeline, "a duplicate_id a\n");
    assert_contains(timeline, "d duplicate_id a\n");
    for (int minute = 0; minute < 5; minute++) {
        assert_int_equal(bench->nodes[0].channels | bench->nodes[3].channels, 0);
        timeline = bench_run(bench, 60);
        assert_true(!strstr(timeline, "a on") && !strstr(timeline, "d on"));
    }
    bench_kill(bench, "d");
    bench_run(bench, 40);
    assert_false(bench_mesh(bench, 'a')->identity.is_duplicate);
    bench_free(bench);
}

TEST(idle_cost_does_not_grow_with_degree)
{
    for (int count = 2; count <= BENCH_NODES; count += 6) {
        struct bench *bench = clique(count);
        bench->nodes[0].messages = 0;
        bench_run(bench, 120);
        assert_in_range(bench->nodes[0].messages, 95, 101);
        bench_free(bench);
    }
}

TEST(every_peer_knows_of_a_crash_within_five_seconds_whoever_was_next_in_turn)
{
    for (int tenths = 0; tenths < 130; tenths += 7) {
        struct bench *bench = clique(12);
        bench_run(bench, tenths / 10.0);
        bench_kill(bench, "e");
        bench_run(bench, 5);
        for (const char *name = "abcdfghijkl"; *name; name++)
            assert_int_equal(bench_entry(bench, *name, "e")->presence, CW_SILENT);
        bench_run(bench, 31);
        bench_require_agreement(bench);
        bench_free(bench);
    }
}

TEST(a_peer_that_talks_nonsense_is_complained_of_once)
{
    struct bench *bench = bench_started("ab ac", "abc", 2);
    for (uint32_t i = 0; i < 4; i++)
        bench_step(
            bench, 'a',
            (struct cw_input){.kind = CW_INPUT_MESSAGE,
                              .peer = i % 2,
                              .message = {(const uint8_t *)(i % 2 ? "\x08\x02" : "\xff\xff"), 2}});
    assert_string_equal(bench_run(bench, 10), "10.000 a bad_packet b\n"
                                              "10.000 a other_version c\n");
    bench_free(bench);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_record_travels_no_further_than_the_scope),
        cmocka_unit_test(a_listener_that_restarts_unnoticed_gets_the_whole_table_again),
        cmocka_unit_test(lost_greetings_are_repeated),
        cmocka_unit_test(
            a_record_that_went_missing_after_it_was_acknowledged_is_repaired_by_digests),
        cmocka_unit_test(a_higher_life_that_only_a_far_node_remembers_is_overtaken),
        cmocka_unit_test(all_nodes_restart_at_once_with_or_without_their_state),
        cmocka_unit_test(a_one_way_link_is_not_used_and_takes_nobody_down),
        cmocka_unit_test(a_cut_link_is_bypassed_the_long_way_round),
        cmocka_unit_test(a_dead_peer_does_not_come_back_to_life_as_others_restart_and_forget_it),
        cmocka_unit_test(a_flapping_link_does_not_churn_the_plan),
        cmocka_unit_test(tables_and_messages_stay_bounded_as_peers_come_and_go_for_weeks),
        cmocka_unit_test(two_nodes_with_one_id_both_say_so_and_stay_off_air_until_one_stops),
        cmocka_unit_test(idle_cost_does_not_grow_with_degree),
        cmocka_unit_test(every_peer_knows_of_a_crash_within_five_seconds_whoever_was_next_in_turn),
        cmocka_unit_test(a_peer_that_talks_nonsense_is_complained_of_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
