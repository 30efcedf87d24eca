#include "tests/emulator/scenario/trace/reading.h"

#define PLACED "$node_(0) set X_ 0.0\n$node_(0) set Y_ 0.0\n$node_(0) set Z_ 0.0\n"

static const struct cw_trace_options turns = {.only_turns = true};

TEST(setdest_moves_from_wherever_the_node_is)
{
    struct cw_trace trace = read_trace("#\n# nodes: 1, pause: 2.00\n#\n"
                                       "set god_ [God instance]\n" PLACED "$god_ set-dist 0 1 2\n"
                                       "$ns_ at 12.0 \"$node_(0) setdest 30 0 4\"\n"
                                       "$ns_ at 2.0 \"$node_(0) setdest 300 400 5\"\n"
                                       "$ns_ at 99 \"$god_ set-dist 0 1 1\"\n",
                                       &turns);
    assert_int_equal(trace.fixes.count, 4);
    expect_fix(&trace, 0, "0", 0, 0, 0);
    expect_fix(&trace, 1, "0", 2, 0, 0);
    expect_fix(&trace, 2, "0", 12, 30, 40);
    expect_fix(&trace, 3, "0", 22, 30, 0);
    cw_trace_free(&trace);
}

TEST(a_moving_node_gives_a_fix_a_second)
{
    struct cw_trace trace = read_trace(PLACED "$ns_ at 0.0 \"$node_(0) setdest 25 0 10\"\r\n"
                                              "# $ns_ at 2.5 \"$node_(0) setdest 25 0 0.0\"\r\n"
                                              "$ns_ at 2.50000001 \"$node_(0) setdest 25 1 2\"\r\n",
                                       NULL);
    for (size_t second = 0; second <= 2; second++)
        expect_fix(&trace, second, "0", (double)second, 10 * (double)second, 0);
    expect_fix(&trace, 3, "0", 2.5, 25, 0);
    expect_fix(&trace, 4, "0", 3, 25, 1);
    cw_trace_free(&trace);
}

TEST(sumo_vehicles_enter_and_leave)
{
    struct cw_trace trace =
        read_trace("set opt(nn) 2\n" PLACED "$ns_ at 0.0 \"$node_(0) setdest 0 0 0.00\"\n"
                   "$node_(1) set X_ -5\n$node_(1) set Y_ 7\n"
                   "$ns_ at 3.0 \"$node_(1) setdest 95 7 2.00\"\n"
                   "$ns_ at 3.0 \"$g(1) start\"; # SUMO-ID: bus\n"
                   "$ns_ at 5.0 \"$g(1) stop\"; # SUMO-ID: bus\n",
                   &turns);
    assert_int_equal(trace.fixes.count, 4);
    expect_fix(&trace, 1, "1", 3, -5, 7);
    expect_fix(&trace, 2, "0", 5, 0, 0);
    expect_fix(&trace, 3, "1", 5, -1, 7);
    cw_trace_free(&trace);
}

TEST(a_timed_set_is_one_jump)
{
    struct cw_trace trace =
        read_trace(PLACED "$ns at 4 {$node_(0) set X_ 8}; $ns at 4 {$node_(0) set Y_ 9}\n", &turns);
    assert_int_equal(trace.fixes.count, 3);
    expect_fix(&trace, 1, "0", 4, 0, 0);
    expect_fix(&trace, 2, "0", 4, 8, 9);
    cw_trace_free(&trace);
}

TEST(long_rests_leave_no_gap_and_crawlers_are_not_awaited)
{
    struct cw_trace trace =
        read_trace(PLACED "$ns_ at 2000 \"$node_(0) setdest 1000 0 0.001\"\n", &turns);
    for (size_t i = 1; i < trace.fixes.count; i++)
        assert_true(trace.fixes.items[i].time_s - trace.fixes.items[i - 1].time_s <=
                    CW_TRACE_MAX_GAP_S);
    expect_fix(&trace, trace.fixes.count - 1, "0", 5600, 3.6, 0);
    cw_trace_free(&trace);
}

TEST(mistakes_are_named)
{
    static const char *const cases[][2] = {
        {"$ns_ at 1 \"$node_(4) setdest 1 1 1\"", "trace:1: node 4 has no place to start from"},
        {"$node_(0) set X_ 1", "set its Y_"},
        {PLACED "$ns_ at -1 \"$node_(0) setdest 1 1 1\"", "trace:4: the time is '-1'"},
        {PLACED "$ns_ at 1 \"$node_(0) setdest 1 1 -1\"", "the speed is '-1'"},
        {PLACED "$ns_ at 1 \"$node_(0) setdest 1,500 1 1\"", "x is '1,500'"},
        {PLACED "$ns_ at 1 \"$node_(0) setdest 1 1\"", "not a movement command"},
        {PLACED "$ns_ at 1 \"$node_(0) setdest 1 1 1", "cut short"},
        {PLACED "$node_($i) set X_ 1", "variables are not run"},
    };
    expect_refusals(cases, CW_COUNT(cases));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(setdest_moves_from_wherever_the_node_is),
        cmocka_unit_test(a_moving_node_gives_a_fix_a_second),
        cmocka_unit_test(sumo_vehicles_enter_and_leave),
        cmocka_unit_test(a_timed_set_is_one_jump),
        cmocka_unit_test(long_rests_leave_no_gap_and_crawlers_are_not_awaited),
        cmocka_unit_test(mistakes_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
