#include "common/output.h"
#include "tests/emulator/scenario/trace/reading.h"

TEST(rows_come_in_any_order_with_their_cells)
{
    struct cw_trace trace = read_trace("user,time_s,x_m,y_m,cell,rsrp_dbm\n"
                                       "b,9,5,6,north,-80\na,2,1,2,007,-80\nb,2,3,4,,-80\n",
                                       NULL);
    expect_fix(&trace, 0, "a", 2, 1, 2);
    expect_fix(&trace, 1, "b", 2, 3, 4);
    expect_fix(&trace, 2, "b", 9, 5, 6);
    assert_string_equal(trace.cells.items[trace.fixes.items[0].cell], "007");
    assert_int_equal(trace.fixes.items[1].cell, CW_NONE);
    assert_string_equal(trace.cells.items[trace.fixes.items[2].cell], "north");
    cw_trace_free(&trace);
}

TEST(usual_names_and_layouts_mean_the_same)
{
    static const char *const texts[] = {
        "Vehicle ID,Time (s),X (m),Y (m)\nv,3,1500.5,-20\n",
        "Drive of Monday\n\nid;t;easting;northing\r\nv;3;1500,5;-20\r\n;;;\r\n",
        "y_km\tx_km\ttime_ms\ttaxi\n-0.02\t1.5005\t3000\tv\n",
        "timestep_time;vehicle_id;vehicle_x;vehicle_y\n2;;;\n3;v;1500.5;-20\n",
        "user,t,x,y\n,s,m,m\nv,3,1500.5,-20\n",
        "user,t,x,y\n# a comment\nuser,t,x,y\nv,3,1500.5,-20\n",
    };
    for (size_t i = 0; i < CW_COUNT(texts); i++) {
        struct cw_trace trace = read_trace(texts[i], NULL);
        assert_int_equal(trace.fixes.count, 1);
        expect_fix(&trace, 0, "v", 3, 1500.5, -20);
        cw_trace_free(&trace);
    }
}

/* At 60 degrees, WGS 84 has 111,412.3 m to a degree of latitude and 55,800.0 m to one of
 * longitude. */
TEST(degrees_become_metres_from_the_earliest_fix)
{
    struct cw_trace trace = read_trace("time,Latitude,Longitude\n2,60.001 N,179.9995 E\n"
                                       "1,60,179.9995\n3,60,179.9995W\n4,0,0\n",
                                       NULL);
    assert_int_equal(trace.fixes.count, 3);
    expect_fix(&trace, 0, "0", 1, 0, 0);
    expect_fix(&trace, 1, "0", 2, 0, 111.41);
    expect_fix(&trace, 2, "0", 3, 55.80, 0);
    assert_int_equal(trace.unplaced, 1);
    cw_trace_free(&trace);
}

TEST(what_is_left_out_or_assumed_is_told)
{
    struct cw_memory_file file;
    struct cw_trace trace = read_trace("who,t,x_m,y_m\na,1,1,1\na,2,NA,\na,,1,1\na,-,1,1\n", NULL);
    cw_trace_warn(&trace, "t.csv", cw_memory_file_open(&file));
    char *text = cw_memory_file_close(&file);
    assert_contains(text, "t.csv: left out 1 record without a position");
    assert_contains(text, "left out 2 records without a time");
    assert_contains(text, "all is one user's");
    free(text);
    cw_trace_free(&trace);
}

TEST(relays_share_the_map_of_their_trace)
{
    struct cw_trace trace = read_trace("t,lat,lon\n1,60,10\n", NULL);
    struct cw_trace_relays relays;
    struct cw_error error;
    assert_true(
        cw_trace_relays_read(trace_file("site,lat,lon\nr,60.001,10\n"), &trace, &relays, &error));
    assert_string_equal(relays.ids.items[0], "r");
    assert_near(relays.places.items[0].y_m, 111.41, 0.01);
    cw_trace_relays_free(&relays);
    assert_false(cw_trace_relays_read(trace_file("x_m,y_m\n1,1\n"), &trace, &relays, &error));
    assert_contains(error.message, "relays are in metres but the trace is in degrees");
    assert_false(
        cw_trace_relays_read(trace_file("id,lat,lon\nr,1,1\nr,2,2\n"), &trace, &relays, &error));
    assert_contains(error.message, "trace:3: cell 1 is 'r', the id of an earlier relay");
    assert_false(cw_trace_relays_read(trace_file("id,lat,lon\nr,1,1\nTotal,1,1\n\n"), &trace,
                                      &relays, &error));
    assert_contains(error.message, "trace:3: cell 1 is 'Total', so the row looks like a summary");
    cw_trace_free(&trace);
}

TEST(mistakes_are_named)
{
    char *long_id = cw_format("user,t,x_m,y_m\n%0256d,1,1,1\n", 0);
    const char *const cases[][2] = {
        {"", "the file is empty"},
        {"a,1,2,3\n", "no row names a position"},
        {"t,x_m,y_m\n", "there are no fixes"},
        {"t,x_m,y_m\n1,,2\n", "trace:2: cell 2 is ''"},
        {"t,x_m,y_m\n1,2e9,2\n", "limit of 1e9 m"},
        {"t,x_m,y_m\n1,2,5,3,5\n", "the row has 5 cells, but the header has 3"},
        {"t,x_m,y_m,x_m\n1,2,3,4\n", "like an earlier column"},
        {"t,lat,lon\n1,122.4,37.7\n", "not a latitude"},
        {"t,x,y\n1,-8.48,51.89\n2,-8.47,51.9\n", "look like degrees"},
        {"user,t,x_m,y_m\n,1,1,1\n", "trace:2: cell 1: an id must be"},
        {"user,t,x_m,y_m\na,1,1,1\nTotal,1,1,1\n", "looks like a summary"},
        {"t,x,y\nms,m,m\n1,1,1\n", "trace:2: cell 2 is 'm'"},
        {long_id, "1 to 255 bytes"},
    };
    expect_refusals(cases, CW_COUNT(cases));
    free(long_id);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rows_come_in_any_order_with_their_cells),
        cmocka_unit_test(usual_names_and_layouts_mean_the_same),
        cmocka_unit_test(degrees_become_metres_from_the_earliest_fix),
        cmocka_unit_test(what_is_left_out_or_assumed_is_told),
        cmocka_unit_test(relays_share_the_map_of_their_trace),
        cmocka_unit_test(mistakes_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
