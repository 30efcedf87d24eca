#include "common/id.h"
#include "common/output.h"
#include "emulator/world/mobility/movers.h"
#include "tests/support/scratch.h"
#include "tests/support/unit.h"
#include "workbench/loader/load.h"

#define NETWORK                                                                                    \
    "spectrum: {channels: 1, channel_width_hz: 1e6, power_levels: 1, max_power_w: 1, noise_w: "    \
    "1e-12, path_loss_exponent: 3, receive_threshold_w: 1e-10, interference_threshold_w: 1e-11}\n" \
    "nodes: [{id: a, x_m: 1000, y_m: 2000}, {id: b, x_m: 2000, y_m: 2600}]\n"
#define TIMED "duration_s: 60\nmobility: "

struct stage {
    struct cw_scenario scenario;
    struct cw_movers *movers;
};

static const char *put(const char *name, const char *text)
{
    return scratch_file(name, text, strlen(text));
}

static bool load(const char *rest, struct cw_scenario *scenario, struct cw_error *error)
{
    char text[1024];
    snprintf(text, sizeof text, NETWORK "%s\n", rest);
    return cw_scenario_load(put("s.yaml", text), (struct cw_overrides){0}, scenario, error);
}

static void set_up(struct stage *stage, const char *rest)
{
    struct cw_error error;
    require(load(rest, &stage->scenario, &error), "%s", error.message);
    stage->movers = cw_movers_new(&stage->scenario);
}

static void tear_down(struct stage *stage)
{
    cw_movers_free(stage->movers);
    cw_scenario_free(&stage->scenario);
}

/* NAN if the mover is absent. */
static struct cw_point place(const struct stage *stage, size_t mover, double time_s)
{
    struct cw_point at;
    bool is_there = cw_movers_locate(stage->movers, mover, cw_time_from_s(time_s), &at);
    return is_there ? at : (struct cw_point){NAN, NAN};
}

static double distance_m(struct cw_point a, struct cw_point b)
{
    return sqrt(cw_point_distance_squared(a, b));
}

static void expect_at(const struct stage *stage, size_t mover, double time_s, double x_m,
                      double y_m)
{
    struct cw_point at = place(stage, mover, time_s);
    assert_near(at.x_m, x_m, 0.01);
    assert_near(at.y_m, y_m, 0.01);
}

static const char *const models[] = {
    TIMED "{model: random-waypoint, count: 5, speed_mps: [5, 20], pause_s: [0, 9]}",
    TIMED "{model: commute, count: 5, speed_mps: [5, 20], pause_s: [0, 9]}",
};

TEST(models_keep_to_the_area_and_the_speed)
{
    for (size_t model = 0; model < CW_COUNT(models); model++) {
        struct stage stage;
        set_up(&stage, models[model]);
        assert_string_equal(cw_movers_id(stage.movers, 4), "m4");
        for (size_t i = 0; i < cw_movers_count(stage.movers); i++) {
            struct cw_point before = place(&stage, i, 0);
            double travelled_m = 0;
            for (int time_s = 1; time_s <= 5000; time_s++) {
                struct cw_point at = place(&stage, i, time_s);
                assert_true(fabs(at.x_m - 1500) <= 500 && fabs(at.y_m - 2300) <= 300);
                assert_true(distance_m(before, at) <= 20 + 1e-6);
                travelled_m += distance_m(before, at);
                before = at;
            }
            assert_true(travelled_m > 5 * 5000);
        }
        tear_down(&stage);
    }
}

TEST(paths_follow_the_seed_and_not_the_asking)
{
    for (size_t model = 0; model < CW_COUNT(models); model++) {
        struct stage often, once, other;
        char reseeded[256];
        snprintf(reseeded, sizeof reseeded, "seed: 2\n%s", models[model]);
        set_up(&often, models[model]);
        set_up(&once, models[model]);
        set_up(&other, reseeded);
        for (size_t step = 0; step < 3000; step++)
            place(&often, step % 5, (double)step / 3);
        assert_true(cw_point_equal(place(&often, 3, 1000), place(&once, 3, 1000)));
        assert_false(cw_point_equal(place(&other, 3, 1000), place(&once, 3, 1000)));
        tear_down(&often);
        tear_down(&once);
        tear_down(&other);
    }
}

/* Two points of a unit square lie 0.5214 apart on average, and the mean of 1/speed is a log. */
TEST(random_waypoint_starts_in_its_steady_state)
{
    struct stage stage;
    set_up(&stage, TIMED "{model: random-waypoint, count: 20000, speed_mps: [1, 20], "
                         "pause_s: [0, 60], width_m: 1000}");
    double expected_mps = 521.4 / (521.4 * log(20) / 19 + 30);
    static const double times_s[] = {0, 20, 100, 2000};
    for (size_t k = 0; k < CW_COUNT(times_s); k++) {
        double total_m = 0;
        for (size_t i = 0; i < 20000; i++) {
            struct cw_point before = place(&stage, i, times_s[k]);
            total_m += distance_m(before, place(&stage, i, times_s[k] + 0.01));
        }
        assert_near(total_m / 0.01 / 20000, expected_mps, 0.15);
    }
    tear_down(&stage);
}

/* Tells trips apart by the sum of the crossings that they pass, which is the same both ways. */
static size_t count_routes(const struct stage *stage, size_t mover)
{
    struct cw_index routes = {0};
    struct cw_point before = place(stage, mover, 0), stops[2] = {0};
    size_t stop_count = 0;
    uint64_t route = 0;
    bool was_still = true;
    for (int time_s = 1; time_s < 40000; time_s++) {
        struct cw_point at = place(stage, mover, time_s);
        double off_x_m = fabs(remainder(at.x_m, 100)), off_y_m = fabs(remainder(at.y_m, 100));
        assert_true(fmin(off_x_m, off_y_m) < 1e-6);
        bool is_still = cw_point_equal(at, before);
        if (is_still && !was_still) {
            assert_true(stop_count < 2 || cw_point_equal(at, stops[stop_count % 2]));
            if (stop_count > 0)
                cw_index_put(&routes, route, 0);
            stops[stop_count++ % 2] = at;
            route = 0;
        }
        long crossing = lround(at.x_m / 100) * 100 + lround(at.y_m / 100);
        long left = lround(before.x_m / 100) * 100 + lround(before.y_m / 100);
        route += crossing == left ? 0 : (uint64_t)(crossing * left);
        was_still = is_still;
        before = at;
    }
    assert_true(stop_count > 100 && !cw_point_equal(stops[0], stops[1]));
    size_t count = routes.count;
    cw_index_free(&routes);
    return count;
}

TEST(commuters_keep_to_streets_and_habits)
{
    struct stage strict, varied;
    set_up(&strict, TIMED "{model: commute, count: 8, speed_mps: 10, pause_s: 5, detour: 0}");
    set_up(&varied, TIMED "{model: commute, count: 8, speed_mps: 10, pause_s: 5}");
    size_t habitual = 0, all = 0;
    for (size_t i = 0; i < 8; i++) {
        size_t count = count_routes(&strict, i);
        assert_in_range(count, 1, 3);
        habitual += count;
        all += count_routes(&varied, i);
    }
    assert_true(habitual > 16 && all > 2 * habitual);
    tear_down(&strict);
    tear_down(&varied);
}

TEST(a_trace_is_shifted_interpolated_and_has_gaps)
{
    struct stage stage;
    put("t.csv", "user,time_s,x_m,y_m\nlate,110,5,5\nlate,120,5,15\n"
                 "a,100,0,0\na,700,600,0\na,1301,0,0\na,1302,1,1\n");
    set_up(&stage, "mobility: {model: trace, file: t.csv, offset_y_m: 7}");
    assert_near(stage.scenario.duration_s, 1202, 0);
    assert_string_equal(cw_movers_id(stage.movers, 1), "late");
    expect_at(&stage, 0, 0, 0, 7);
    expect_at(&stage, 0, 150, 150, 7);
    expect_at(&stage, 0, 600, 600, 7);
    assert_true(isnan(place(&stage, 0, 600.001).x_m) && isnan(place(&stage, 0, 1200).x_m));
    expect_at(&stage, 0, 1201.5, 0.5, 7.5);
    assert_true(isnan(place(&stage, 1, 9.999).x_m));
    expect_at(&stage, 1, 20, 5, 22);
    assert_true(isnan(place(&stage, 1, 20.001).x_m));
    tear_down(&stage);
}

/* At the equator, a degree of longitude is 111,319.49 m. */
TEST(degrees_are_centred_or_put_by_an_origin)
{
    struct stage stage;
    put("t.csv", "id,time,lat,lon\n"
                 "ééééééééééééééééééééééééééééééééééé,0,0,30\n"
                 "ééééééééééééééééééééééééééééééééééé,9,0,30.01\n");
    set_up(&stage, "mobility: {model: trace, file: t.csv}");
    assert_true(cw_id_is_valid(cw_movers_id(stage.movers, 0)));
    expect_at(&stage, 0, 0, 1500 - 556.6, 2300);
    tear_down(&stage);
    set_up(&stage, "mobility: {model: trace, file: t.csv, origin: {lat: 0, lon: 30.01}}");
    expect_at(&stage, 0, 0, -1113.19, 0);
    tear_down(&stage);
}

TEST(what_is_written_loads_again_from_elsewhere)
{
    const char *const sections[] = {
        models[0], models[1], "mobility: {model: trace, file: t.csv, offset_x_m: 3}",
        "mobility: {model: trace, file: t.csv, origin: {lat: 0, lon: 0}, fix_every_s: 5}"};
    put("t.csv", "time,lat,lon\n0,1,2\n50,1.01,2.02\n");
    for (size_t i = 0; i < CW_COUNT(sections); i++) {
        struct stage first, again;
        struct cw_memory_file file;
        struct cw_error error;
        set_up(&first, sections[i]);
        cw_scenario_write(&first.scenario, cw_memory_file_open(&file));
        char *text = cw_memory_file_close(&file);
        require(cw_scenario_parse((struct cw_bytes){(uint8_t *)text, file.size}, "else/where.json",
                                  (struct cw_overrides){0}, &again.scenario, &error),
                "%s", error.message);
        again.movers = cw_movers_new(&again.scenario);
        assert_true(cw_point_equal(place(&first, 0, 33), place(&again, 0, 33)));
        assert_near(again.scenario.mobility.fix_every_s, i == 3 ? 5 : 1, 0);
        free(text);
        tear_down(&first);
        tear_down(&again);
    }
}

TEST(mistakes_are_named)
{
    static const char *const cases[][2] = {
        {"mobility: {model: commute, count: 1}", "s.yaml:3: mobility: these users never stop"},
        {TIMED "{model: comute}", "did you mean 'commute'"},
        {TIMED "{count: 1}", "mobility.model"},
        {TIMED "commute", "a map such as"},
        {TIMED "{model: commute, count: 1, speed_mps: [9, 2]}", "as [2, 9]"},
        {TIMED "{model: commute, count: 1, speed_mps: 0}", "mobility.speed_mps"},
        {TIMED "{model: commute, count: 1, width_m: 0}", "no room to move"},
        {TIMED "{model: random-waypoint, count: 1, routes: 2}", "unknown key"},
        {TIMED "{model: trace, file: none.csv}", "cannot read 'none.csv'"},
        {TIMED "{model: trace, file: .}", "Not a regular file"},
        {TIMED "{model: trace, file: bad.csv}", "bad.csv:3: cell 2 is 'x'"},
        {TIMED "{model: trace, file: t.csv, origin: {lat: 1, lon: 1}}", "a trace in degrees"},
        {"mobility: {model: trace, file: t.csv}\nevents: [{at_s: 6, kill: a}]", "after the end"},
    };
    put("t.csv", "time_s,x_m,y_m\n0,0,0\n5,1,1\n");
    put("bad.csv", "time_s,x_m,y_m\n0,0,0\n5,x,1\n");
    for (size_t i = 0; i < CW_COUNT(cases); i++) {
        struct cw_scenario scenario;
        struct cw_error error;
        require(!load(cases[i][0], &scenario, &error), "accepted %s", cases[i][0]);
        assert_int_equal(error.status, CW_BAD_INPUT);
        assert_contains(error.message, cases[i][1]);
    }
}

TEST(movers_need_nodes)
{
    struct cw_scenario scenario;
    struct cw_error error;
    const char *path = put("s.yaml", TIMED "{model: commute, count: 1, width_m: 100}\n");
    assert_false(cw_scenario_load(path, (struct cw_overrides){0}, &scenario, &error));
    assert_contains(error.message, "s.yaml:2: mobility: moving users need nodes");
}

TEST(without_the_section_nobody_moves)
{
    struct stage stage;
    set_up(&stage, "");
    assert_int_equal(cw_movers_count(stage.movers), 0);
    tear_down(&stage);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(models_keep_to_the_area_and_the_speed),
        cmocka_unit_test(paths_follow_the_seed_and_not_the_asking),
        cmocka_unit_test(random_waypoint_starts_in_its_steady_state),
        cmocka_unit_test(commuters_keep_to_streets_and_habits),
        cmocka_unit_test(a_trace_is_shifted_interpolated_and_has_gaps),
        cmocka_unit_test(degrees_are_centred_or_put_by_an_origin),
        cmocka_unit_test(what_is_written_loads_again_from_elsewhere),
        cmocka_unit_test(mistakes_are_named),
        cmocka_unit_test(movers_need_nodes),
        cmocka_unit_test(without_the_section_nobody_moves),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
