/* A key that answers under another id than its peer has for it. On the bench, as with keys, a link
 * leads to the same node whatever either end calls it. */
#include "tests/node/fixture.h"
#include "tests/support/unit.h"

static void restart_as(struct bench *bench, char name, const char *id)
{
    cw_id_copy(bench_node(bench, name)->options.node.id, id);
    bench_start(bench, (char[]){name, 0});
}

static void require_once(const char *timeline, const char *line)
{
    const char *first = strstr(timeline, line);
    require(first && !strstr(first + 1, line), "not once: %sin:\n%s", line, timeline);
}

static void require_recovery(struct bench *bench)
{
    bench_run(bench, 10);
    bench_require_agreement(bench);
    assert_int_not_equal(bench_node(bench, 'a')->channels, 0);
    assert_int_not_equal(bench_node(bench, 'b')->channels, 0);
    assert_string_equal(bench_run(bench, 200), "");
}

TEST(a_renamed_node_is_reported_at_both_ends_and_stays_off_air_until_it_is_listed)
{
    for (int variant = 0; variant < 8; variant++) {
        bool has_left = variant & 1;
        struct bench *bench = bench_started("ab", "ab", variant & 2 ? 2 : 1);
        if (has_left)
            bench_step(bench, 'b', (struct cw_input){.kind = CW_INPUT_LEAVE});
        else
            bench_kill(bench, "b");
        bench_run(bench, variant & 4 ? 10 : 0.5);
        restart_as(bench, 'b', "roof");
        const char *timeline = bench_run(bench, 300);
        require_once(timeline, "a other_id b roof\n");
        require_once(timeline, "b misnamed a b\n");
        require(!strstr(timeline, "b on") && !strstr(timeline, "up b") &&
                    !strstr(timeline, "heard"),
                "%s", timeline);
        assert_int_equal(bench_entry(bench, 'a', "b")->presence, has_left ? CW_LEFT : CW_RECLAIMED);
        bench_list_peers(bench, 'a', (const char *[]){"roof"});
        require_recovery(bench);
        assert_null(bench_entry(bench, 'a', "b"));
        bench_free(bench);
    }
}

TEST(a_node_that_gets_its_old_id_back_is_taken_back)
{
    struct bench *bench = bench_started("ab", "ab", 1);
    restart_as(bench, 'b', "roof");
    assert_contains(bench_run(bench, 60), "a reclaim b\n");
    restart_as(bench, 'b', "b");
    require_recovery(bench);
    bench_free(bench);
}

TEST(a_node_that_its_peer_renames_first_goes_off_air)
{
    struct bench *bench = bench_started("ab", "ab", 1);
    bench_list_peers(bench, 'a', (const char *[]){"roof"});
    const char *timeline = bench_run(bench, 300);
    require_once(timeline, "a other_id roof b\n");
    require_once(timeline, "b misnamed a roof\n");
    assert_int_equal(bench_node(bench, 'b')->channels, 0);
    restart_as(bench, 'b', "roof");
    require_recovery(bench);
    bench_free(bench);
}

TEST(the_old_id_stays_reserved_while_the_renamed_node_is_on_air)
{
    struct bench *bench = bench_started("ab", "ab", 1);
    bench_node(bench, 'b')->options.settings.reclaim_after_s = 1;
    bench->may_clash = true; /* it hears nothing, and so reclaims */
    bench_deafen(bench, "b", "a", true);
    restart_as(bench, 'b', "roof");
    assert_null(strstr(bench_run(bench, 300), "a reclaim"));
    assert_int_not_equal(bench_node(bench, 'b')->channels, 0);
    bench_deafen(bench, "b", "a", false);
    assert_contains(bench_run(bench, 10), "b off air\n");
    assert_contains(bench_run(bench, 30), "a reclaim b\n");
    bench_free(bench);
}

TEST(a_rival_behind_a_renamed_node_is_not_reclaimed_from)
{
    struct bench *bench = bench_started("da ab bc", "abcd", 3);
    restart_as(bench, 'b', "roof");
    bench_list_peers(bench, 'c', (const char *[]){"roof"});
    const char *timeline = bench_run(bench, 300);
    assert_contains(timeline, "a reclaim b\n");
    assert_contains(timeline, "d reclaim b\n");
    require(!strstr(timeline, "reclaim c") && !strstr(timeline, "reclaim a"), "%s", timeline);
    bench_list_peers(bench, 'a', (const char *[]){"d", "roof"});
    bench_run(bench, 10);
    bench_require_agreement(bench);
    bench_free(bench);
}

TEST(two_peers_whose_keys_are_swapped_are_named_and_stay_reserved)
{
    for (uint32_t scope_hops = 1; scope_hops < 3; scope_hops++) {
        struct bench *bench =
            bench_started(scope_hops == 1 ? "ab ac bc" : "ab ac", "abc", scope_hops);
        bench_start(bench, "a");
        bench_list_peers(bench, 'a', (const char *[]){"c", "b"});
        const char *timeline = bench_run(bench, 300);
        require_once(timeline, "a other_id b c\n");
        require_once(timeline, "a other_id c b\n");
        require_once(timeline, "b misnamed a c\n");
        require_once(timeline, "c misnamed a b\n");
        require(!strstr(timeline, "reclaim"), "%s", timeline);
        bench_list_peers(bench, 'a', (const char *[]){"b", "c"});
        bench_run(bench, 10);
        bench_require_agreement(bench);
        bench_free(bench);
    }
}

TEST(both_ends_are_renamed_at_once)
{
    struct bench *bench = bench_started("ab", "ab", 1);
    bench_kill(bench, "ab");
    restart_as(bench, 'a', "attic");
    restart_as(bench, 'b', "roof");
    bench_list_peers(bench, 'b', (const char *[]){"a"});
    const char *timeline = bench_run(bench, 300);
    require_once(timeline, "a other_id b roof\n");
    require_once(timeline, "b other_id a attic\n");
    require(!strstr(timeline, " on "), "%s", timeline);
    bench_list_peers(bench, 'a', (const char *[]){"roof"});
    bench_list_peers(bench, 'b', (const char *[]){"attic"});
    require_recovery(bench);
    bench_free(bench);
}

TEST(a_peer_that_has_sent_its_record_may_list_a_summary_in_any_order)
{
    struct bench *bench = bench_started("ab ac bc", "abc", 1);
    uint64_t keys[] = {cw_id_key("c"), cw_id_key("b")}, versions[] = {1, 1};
    Cw__Wire__Summary summary = CW__WIRE__SUMMARY__INIT;
    summary.n_keys = summary.n_incarnations = summary.n_sequences = CW_COUNT(keys);
    summary.keys = keys;
    summary.incarnations = summary.sequences = versions;
    Cw__Wire__Packet packet = CW__WIRE__PACKET__INIT;
    packet.version = CW_WIRE_VERSION;
    packet.nonce = bench_mesh(bench, 'b')->pace.nonce;
    packet.summary = &summary;
    uint8_t bytes[128];
    struct cw_bytes message = {bytes, cw__wire__packet__pack(&packet, bytes)};
    bench->logs_links = true;
    bench_step(bench, 'a', (struct cw_input){.kind = CW_INPUT_MESSAGE, .message = message});
    assert_string_equal(bench_run(bench, 60), "");
    bench_free(bench);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(
            a_renamed_node_is_reported_at_both_ends_and_stays_off_air_until_it_is_listed),
        cmocka_unit_test(a_node_that_gets_its_old_id_back_is_taken_back),
        cmocka_unit_test(a_node_that_its_peer_renames_first_goes_off_air),
        cmocka_unit_test(the_old_id_stays_reserved_while_the_renamed_node_is_on_air),
        cmocka_unit_test(a_rival_behind_a_renamed_node_is_not_reclaimed_from),
        cmocka_unit_test(two_peers_whose_keys_are_swapped_are_named_and_stay_reserved),
        cmocka_unit_test(both_ends_are_renamed_at_once),
        cmocka_unit_test(a_peer_that_has_sent_its_record_may_list_a_summary_in_any_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
