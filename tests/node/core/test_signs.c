/* Nothing is reclaimed from a node that is still heard in any way, and the dead are on time. */
#include <stdio.h>

#include "tests/node/fixture.h"
#include "tests/support/unit.h"

enum {
    MTU = 1200
};

static size_t count_of(const char *timeline, const char *line)
{
    size_t count = 0;
    for (const char *at = timeline; (at = strstr(at, line)); at++)
        count++;
    return count;
}

/* Gives a node so many users that its record does not fit the MTU. */
static void crowd(struct bench *bench, char name)
{
    for (int i = 0; i < 60; i++) {
        struct cw_site user = {.at = {bench_node(bench, name)->options.node.at.x_m, 21 + i / 10.0}};
        snprintf(user.id, sizeof user.id, "%c%d", name, i);
        CW_PUSH(bench->surroundings.sites[CW_USERS], user);
    }
}

static struct bench *crowded_pair(void)
{
    struct bench *bench = bench_new("ab");
    crowd(bench, 'a');
    crowd(bench, 'b');
    bench->nodes[0].largest_heard = bench->nodes[1].largest_heard = MTU;
    bench_start(bench, "ab");
    return bench;
}

static void require_reserved(struct bench *bench, const char *timeline, char name, const char *id,
                             const char *notice)
{
    char line[64];
    snprintf(line, sizeof line, "%c reclaim %s\n", name, id);
    require(count_of(timeline, line) == 0, "%s", timeline);
    snprintf(line, sizeof line, "%c %s %s\n", name, notice, id);
    require(count_of(timeline, line) == 1, "not once: %sin:\n%s", line, timeline);
    assert_int_equal(bench_entry(bench, name, id)->presence, CW_SILENT);
}

TEST(rivals_whose_records_are_too_large_for_the_path_wait_and_then_agree)
{
    struct bench *bench = crowded_pair();
    const char *timeline = bench_run(bench, 300);
    require_reserved(bench, timeline, 'a', "b", "still_heard");
    require_reserved(bench, timeline, 'b', "a", "still_heard");
    assert_int_equal(count_of(timeline, "\n"), 4);
    bench->nodes[0].largest_heard = bench->nodes[1].largest_heard = 0;
    bench_run(bench, 5);
    bench_require_agreement(bench);
    assert_int_equal(bench->nodes[0].channels | bench->nodes[1].channels, 3);
    bench_free(bench);
}

TEST(a_record_that_outgrows_the_path_is_reported_by_its_sender)
{
    struct bench *bench = bench_started("ab", "ab", BENCH_NODES);
    bench_node(bench, 'a')->largest_heard = MTU;
    crowd(bench, 'b');
    bench_sense(bench, "b");
    const char *timeline = bench_run(bench, 300);
    assert_contains(timeline, "b large_packets_lost a\n");
    assert_int_equal(count_of(timeline, "\n"), 1);
    bench_free(bench);
}

TEST(a_link_that_flaps_and_never_brings_the_record_is_warned_of_once)
{
    struct bench *bench = crowded_pair();
    size_t warnings = 0;
    for (int flap = 0; flap < 40; flap++) {
        bench_part(bench, "a", "b", flap % 2);
        const char *timeline = bench_run(bench, flap % 2 ? 12 : 1);
        assert_null(strstr(timeline, "reclaim"));
        warnings += count_of(timeline, "a still_heard b\n");
    }
    assert_int_equal(warnings, 1);
    bench_free(bench);
}

TEST(the_end_that_hears_a_one_way_link_reclaims_only_once_the_other_is_dead)
{
    static const double waits_s[] = {0.1, 2, 30};
    for (size_t i = 0; i < CW_COUNT(waits_s); i++) {
        struct bench *bench = bench_new("ab");
        bench_node(bench, 'a')->options.settings.reclaim_after_s = waits_s[i];
        bench_node(bench, 'b')->options.settings.reclaim_after_s = INFINITY;
        bench_start(bench, "ab");
        bench_run(bench, 10);
        bench_deafen(bench, "b", "a", true);
        require_reserved(bench, bench_run(bench, 300), 'a', "b", "still_heard");
        assert_true(bench_node(bench, 'a')->is_settled);
        bench_kill(bench, "b");
        assert_string_equal(bench_run(bench, fmax(waits_s[i], 4.8) - 1), "");
        assert_contains(bench_run(bench, 1.1), "a reclaim b\n");
        bench_free(bench);
    }
}

/* Gives `a` the input every few seconds. Returns how often a line appears meanwhile. */
static size_t pester(struct bench *bench, struct cw_input input, int times, const char *line)
{
    size_t count = 0;
    for (int i = 0; i < times; i++) {
        bench_step(bench, 'a', input);
        const char *timeline = bench_run(bench, 7);
        assert_null(strstr(timeline, "reclaim"));
        count += count_of(timeline, line);
    }
    return count;
}

TEST(handshakes_and_unreadable_packets_are_signs_of_life)
{
    static const struct {
        struct cw_input input;
        const char *warning;
    } cases[] = {
        {{.kind = CW_INPUT_HEARD}, "a still_heard b\n"},
        {{.kind = CW_INPUT_MESSAGE, .message = {(const uint8_t *)"\x08\x02", 2}},
         "a not_understood b\n"},
        {{.kind = CW_INPUT_MESSAGE, .message = {(const uint8_t *)"\xff\xff", 2}},
         "a not_understood b\n"},
    };
    for (size_t i = 0; i < CW_COUNT(cases); i++) {
        struct bench *bench = bench_started("ab", "a", BENCH_NODES);
        assert_int_equal(pester(bench, cases[i].input, 40, cases[i].warning), 1);
        assert_string_equal(bench_run(bench, 22.9), "");
        assert_contains(bench_run(bench, 0.2), "a reclaim b\n");
        bench_free(bench);
    }
}

TEST(a_node_that_was_gone_is_reserved_again_when_it_keeps_being_heard)
{
    for (int has_left = 0; has_left < 2; has_left++) {
        struct bench *bench = bench_started("ab", "ab", BENCH_NODES);
        if (has_left)
            bench_step(bench, 'b', (struct cw_input){.kind = CW_INPUT_LEAVE});
        else
            bench_kill(bench, "b");
        bench_run(bench, 60);
        struct cw_input heard = {.kind = CW_INPUT_HEARD};
        assert_int_equal(pester(bench, heard, 1, "\n"), 0);
        assert_true(cw_entry_is_gone(bench_entry(bench, 'a', "b")));
        assert_int_equal(pester(bench, heard, 9, "a still_heard b\n"), 1);
        assert_int_equal(bench_entry(bench, 'a', "b")->presence, CW_SILENT);
        assert_contains(bench_run(bench, 24), "a reclaim b\n");
        bench_free(bench);
    }
}

TEST(a_rival_two_hops_away_stays_reserved_while_a_neighbour_hears_it)
{
    struct bench *bench = bench_new("ab bc");
    bench_node(bench, 'c')->options.settings.reclaim_after_s = INFINITY;
    bench_start(bench, "abc");
    bench_run(bench, 10);
    bench_deafen(bench, "c", "b", true);
    const char *timeline = bench_run(bench, 300);
    require_reserved(bench, timeline, 'b', "c", "still_heard");
    require_reserved(bench, timeline, 'a', "c", "heard_by_others");
    bench_kill(bench, "c");
    timeline = bench_run(bench, 37);
    assert_contains(timeline, "a reclaim c\n");
    assert_contains(timeline, "b reclaim c\n");
    bench_free(bench);
}

TEST(a_rival_behind_a_node_that_is_only_heard_stays_reserved)
{
    struct bench *bench = bench_new("ab bc");
    bench->may_clash = true; /* the other two hear nothing */
    bench_node(bench, 'b')->options.node.roles = 0;
    bench_start(bench, "abc");
    bench_run(bench, 10);
    bench_deafen(bench, "b", "a", true);
    require_reserved(bench, bench_run(bench, 300), 'a', "c", "heard_by_others");
    bench_kill(bench, "bc");
    assert_contains(bench_run(bench, 37), "a reclaim c\n");
    bench_free(bench);
}

TEST(a_rival_whose_records_still_arrive_stays_reserved)
{
    struct bench *bench = bench_started("ab bc", "abc", BENCH_NODES);
    struct cw_version last = bench_mesh(bench, 'c')->tli.self->version;
    bench_kill(bench, "c");
    Cw__Wire__Record record = CW__WIRE__RECORD__INIT, *records = &record;
    record.id = "c";
    record.incarnation = last.incarnation;
    Cw__Wire__Packet packet = CW__WIRE__PACKET__INIT;
    packet.version = CW_WIRE_VERSION;
    packet.nonce = bench_mesh(bench, 'b')->pace.nonce;
    packet.records = &records;
    packet.n_records = 1;
    size_t warnings = 0;
    bench->may_clash = true; /* b hears nothing of c */
    for (uint64_t i = 0; i < 20; i++) {
        uint8_t bytes[64];
        record.since = last.sequence + i;
        record.sequence = record.since + 1;
        struct cw_bytes message = {bytes, cw__wire__packet__pack(&packet, bytes)};
        bench_step(bench, 'a', (struct cw_input){.kind = CW_INPUT_MESSAGE, .message = message});
        const char *timeline = bench_run(bench, 7);
        assert_null(strstr(timeline, "a reclaim"));
        warnings += count_of(timeline, "a heard_by_others c\n");
    }
    assert_int_equal(warnings, 1);
    bench_free(bench);
}

TEST(the_dead_are_reclaimed_on_time_and_restarts_bring_no_warning)
{
    struct bench *bench = bench_started("ab bc", "abc", BENCH_NODES);
    bench_kill(bench, "c");
    bench_run(bench, 10);
    cw_time due = bench_entry(bench, 'a', "c")->silent_since + 30 * CW_SECOND;
    assert_null(strstr(bench_run(bench, cw_time_to_s(due - bench->now) - 0.001), "a reclaim"));
    assert_contains(bench_run(bench, 0.002), "a reclaim c\n");
    for (int pause_s = 1; pause_s < 60; pause_s += 7) {
        bench_start(bench, "c");
        assert_null(strstr(bench_run(bench, 10), "heard"));
        bench_step(bench, 'c', (struct cw_input){.kind = CW_INPUT_LEAVE});
        assert_null(strstr(bench_run(bench, pause_s), "heard"));
    }
    bench_free(bench);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rivals_whose_records_are_too_large_for_the_path_wait_and_then_agree),
        cmocka_unit_test(a_record_that_outgrows_the_path_is_reported_by_its_sender),
        cmocka_unit_test(a_link_that_flaps_and_never_brings_the_record_is_warned_of_once),
        cmocka_unit_test(the_end_that_hears_a_one_way_link_reclaims_only_once_the_other_is_dead),
        cmocka_unit_test(handshakes_and_unreadable_packets_are_signs_of_life),
        cmocka_unit_test(a_node_that_was_gone_is_reserved_again_when_it_keeps_being_heard),
        cmocka_unit_test(a_rival_two_hops_away_stays_reserved_while_a_neighbour_hears_it),
        cmocka_unit_test(a_rival_behind_a_node_that_is_only_heard_stays_reserved),
        cmocka_unit_test(a_rival_whose_records_still_arrive_stays_reserved),
        cmocka_unit_test(the_dead_are_reclaimed_on_time_and_restarts_bring_no_warning),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
