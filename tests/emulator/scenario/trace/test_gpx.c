#include "common/output.h"
#include "tests/emulator/scenario/trace/reading.h"

#define POINT(lat, time) "<trkpt lat='" lat "' lon='10'><time>1970-01-01T" time "</time></trkpt>"
#define TRACK(name, points) "<trk><name>" name "</name><trkseg>" points "</trkseg></trk>"

TEST(tracks_are_users_and_zones_are_applied)
{
    struct cw_trace trace = read_trace(
        "\n<?xml version='1.0' encoding='ISO-8859-1'?>\n"
        "<gpx xmlns='http://www.topografix.com/GPX/1/1'>"
        "<metadata><name>no user</name><time>2020-01-01T00:00:00Z</time></metadata>"
        "<wpt lat='1' lon='1'><time>1970-01-01T00:00:00Z</time></wpt>"
        "<trk><name>\n Zo\xE9 &amp;\n<![CDATA[<Al>]]> </name>"
        "<trkseg>" POINT("60",
                         "00:00:01Z") "<trkpt lat='5' lon='5'/></trkseg>"
                                      "<trkseg><trkpt lon=' 10 ' lat='60.001'><name>no user</name>"
                                      "<time> 1970-01-01T02:00:03.5+02:00 </time>"
                                      "<extensions><undeclared:time>9</undeclared:time></"
                                      "extensions></trkpt></trkseg></trk>"
                                      "<g:rte><g:rtept lat='60' "
                                      "lon='10.001'><g:time>1970-01-01T00:00:02</g:time></g:rtept>"
                                      "</g:rte></gpx>",
        NULL);
    assert_int_equal(trace.fixes.count, 3);
    expect_fix(&trace, 0, "Zoé & <Al>", 1, 0, 0);
    expect_fix(&trace, 1, "1", 2, 55.80, 0);
    expect_fix(&trace, 2, "Zoé & <Al>", 3.5, 0, 111.41);
    assert_int_equal(trace.untimed, 1);
    cw_trace_free(&trace);
}

TEST(tracks_of_one_name_join_unless_they_overlap)
{
    char *text = cw_format(
        "<gpx>%s%s%s</gpx>", TRACK("log", POINT("60", "00:00:01") POINT("60", "00:00:03")),
        TRACK("log", POINT("60", "00:00:05")), TRACK("log", POINT("60", "00:00:02")));
    struct cw_trace trace = read_trace(text, NULL);
    expect_fix(&trace, 1, "log #2", 2, 0, 0);
    expect_fix(&trace, 3, "log", 5, 0, 0);
    cw_trace_free(&trace);
    free(text);
}

TEST(a_long_name_is_cut_between_characters)
{
    char *text =
        cw_format("<gpx>" TRACK("%0231dééééééééééééééééé", POINT("1", "00:00")) "</gpx>", 0);
    struct cw_trace trace = read_trace(text, NULL);
    assert_int_equal(strlen(trace.users.items[0]), 231);
    cw_trace_free(&trace);
    free(text);
}

TEST(mistakes_and_entities_are_refused)
{
#define EIGHT(text) text text text text text text text text
    static const char *const cases[][2] = {
        {"<!DOCTYPE gpx [<!ENTITY a 'aa'><!ENTITY b '&a;&a;'>]><gpx>&b;</gpx>", "entities"},
        {"<!DOCTYPE gpx [<!ENTITY a SYSTEM 'trace'>]><gpx>&a;</gpx>", "remove the DOCTYPE"},
        {"<gpx>" EIGHT(EIGHT("<a>")), "limit of 64"},
        {"\n\n<kml/>", "trace:3: this XML starts with <kml>"},
        {"<gpx>\n<trk><trkseg>" POINT("60", "00:00"), "trace:2: this is not sound XML: it ends"},
        {"<gpx></trk>", "mismatched tag"},
        {"<gpx><wpt lat='1' lon='1'/></gpx>", "no track has a point"},
        {"<gpx>" TRACK("a", "<trkpt lat='1' lon='1'/>") "</gpx>", "no point has a time"},
        {"<gpx>" TRACK("a", "\n<trkpt lat='1'/>") "</gpx>", "trace:2: the point has no lon"},
        {"<gpx>" TRACK("a", POINT("91", "00:00")) "</gpx>", "lat is '91'"},
        {"<gpx>" TRACK("a", POINT("1", "noon")) "</gpx>", "the time is '1970-01-01Tnoon'"},
    };
    expect_refusals(cases, CW_COUNT(cases));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tracks_are_users_and_zones_are_applied),
        cmocka_unit_test(tracks_of_one_name_join_unless_they_overlap),
        cmocka_unit_test(a_long_name_is_cut_between_characters),
        cmocka_unit_test(mistakes_and_entities_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
