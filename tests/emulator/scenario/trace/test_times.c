#include <time.h>

#include "common/output.h"
#include "common/random.h"
#include "emulator/scenario/trace/datetime.h"
#include "tests/emulator/scenario/trace/reading.h"

#define MOMENT_S 1706177700.0 /* 2024-01-25 10:15:00 UTC */

static void expect_time(const char *names, const char *cells, double time_s)
{
    char *text = cw_format("x_m;y_m;%s\n1;2;%s\n", names, cells);
    struct cw_trace trace = read_trace(text, NULL);
    require(fabs(trace.fixes.items->time_s - time_s) < 1e-5, "%s is %.6f, not %.6f", cells,
            trace.fixes.items->time_s, time_s);
    cw_trace_free(&trace);
    free(text);
}

TEST(one_moment_in_every_spelling)
{
    static const char *const spellings[] = {"2024-01-25T10:15:00Z",
                                            "2024-01-25 10:15",
                                            "2024-01-25t10:15:00.000z",
                                            "2024-01-25T15:45:00+05:30",
                                            "2024-01-25 02:15:00 -0800",
                                            "2024-01-25 11:15:00+01",
                                            "2024-01-24T23:15:00-11:00",
                                            "2024/1/25 10:15:00 UTC",
                                            "2024.01.25_10.15.00",
                                            "2024:01:25 10:15:00",
                                            "20240125T101500Z",
                                            "20240125101500",
                                            "202401251015",
                                            "25/01/2024 10:15",
                                            "1/25/24 10:15:00 AM",
                                            "25.01.2024, 10:15:00",
                                            "25-01-2024 10:15",
                                            "25-Jan-24 10:15",
                                            "January 25, 2024 10:15\u202Fam",
                                            "Thu, 25 Jan 2024 10:15:00 GMT",
                                            "Thu Jan 25 2024 11:15:00 GMT+0100",
                                            "1706177700",
                                            "1706177700000",
                                            "1706177700000000",
                                            "1706177700000000000",
                                            "1.7061777E+09"};
    for (size_t i = 0; i < CW_COUNT(spellings); i++)
        expect_time("Timestamp", spellings[i], MOMENT_S);
    expect_time("Date;Time", "25/01/2024;10:15:00", MOMENT_S);
    expect_time("time;date", "11:15+01:00;20240125", MOMENT_S);
    expect_time("date", "2024-01-25", MOMENT_S - 36900);
    expect_time("time", "2024-01-25 10:15:00,25", MOMENT_S + 0.25);
    expect_time("time", "2024-01-25 12:15 AM", MOMENT_S - 36000);
    expect_time("time", "2024-01-25 12:15 PM", MOMENT_S + 7200);
}

TEST(a_name_gives_the_unit)
{
    expect_time("Time (ms)", "1500", 1.5);
    expect_time("time_s", "200000000000", 2e11);
    expect_time("time_min", "2", 120);
    expect_time("time_days", "0.5", 43200);
    expect_time("time", "1500", 1500);
    expect_time("time", "125:00:01.5", 450001.5);
    expect_time("timestamp;time_s", "2024-01-25;7", 7);
}

TEST(the_calendar_agrees_with_the_c_library)
{
    struct cw_random random = cw_random_stream(1, "dates");
    for (int i = 0; i < 5000; i++) {
        time_t expected = (time_t)cw_random_below(&random, INT32_MAX) * (i % 2 ? 1 : -1);
        struct tm parts;
        struct cw_datetime moment;
        char text[64];
        double time_s;
        assert_true(strftime(text, sizeof text, "%Y-%m-%dT%H:%M:%S", gmtime_r(&expected, &parts)));
        assert_true(cw_datetime_parse(text, &moment));
        assert_true(cw_datetime_seconds(&moment, CW_DATES_AUTO, &time_s));
        assert_near(time_s, (double)expected, 0);
    }
}

static void expect_days(const char *first, const char *second, struct cw_trace_options options,
                        double days)
{
    char *text = cw_format("time,x_m,y_m\n%s 10:00,0,0\n%s 10:00,0,0\n", first, second);
    struct cw_trace trace = read_trace(text, &options);
    assert_near(trace.fixes.items[1].time_s - trace.fixes.items[0].time_s, days * CW_DAY_S, 0);
    cw_trace_free(&trace);
    free(text);
}

TEST(day_and_month_are_told_apart_by_the_file_or_an_option)
{
    struct cw_trace_options none = {0};
    expect_days("01/02/2024", "13/02/2024", none, 12);
    expect_days("01/02/2024", "01/13/2024", none, 11);
    expect_days("01.02.2024", "02.02.2024", none, 1);
    expect_days("01/02/2024", "02/02/2024",
                (struct cw_trace_options){.date_order = CW_DATES_DAY_FIRST}, 1);
    expect_days("01/02/2024", "02/02/2024",
                (struct cw_trace_options){.date_order = CW_DATES_MONTH_FIRST}, 31);
    expect_days("01/02/2024", "01/02/2024", (struct cw_trace_options){.only_intervals = true}, 0);
}

TEST(doubtful_times_are_refused)
{
#define HEAD "x_m,y_m,time\n0,0,"
    static const char *const cases[][2] = {
        {HEAD "01/02/2024 10:00", "trace:2: cell 3 is '01/02/2024 10:00', where the day or"},
        {HEAD "13/02/2024\n0,0,02/13/2024", "trace:3: cell 3 is '02/13/2024', but there is no"},
        {HEAD "2100-02-29", "no such day"},
        {HEAD "2024-01-25 25:00", "not a time like"},
        {HEAD "2024-01-25 13:00 PM", "not a time like"},
        {HEAD "2024-01-25 10:00 CST", "not a time like"},
        {HEAD "24-01-25 10:00", "not a time like"},
        {HEAD "2024-01-25 10:00Z\n0,0,2024-01-25 10:01", "have a zone or none"},
        {HEAD "2024-01-25 10:00\n0,0,10:01", "have a date or none"},
        {HEAD "5\n0,0,10:01", "trace:3: cell 3 is '10:01', not a number"},
        {HEAD "23:59:58\n0,0,00:00:01", "pass midnight"},
        {HEAD "45316.42708\n0,0,45316.42710", "spreadsheet's days"},
        {HEAD "1706177700\n0,0,1706177701000", "several units"},
        {"x_m,y_m,time_s\n0,0,1706177700000", "passes the limit"},
        {"x_m,y_m,date,time\n0,0,soon,10:00", "cell 3 is 'soon', not a date"},
        {"x_m,y_m,when\n0,0,1", "no time column"},
    };
    expect_refusals(cases, CW_COUNT(cases));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_moment_in_every_spelling),
        cmocka_unit_test(a_name_gives_the_unit),
        cmocka_unit_test(the_calendar_agrees_with_the_c_library),
        cmocka_unit_test(day_and_month_are_told_apart_by_the_file_or_an_option),
        cmocka_unit_test(doubtful_times_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
