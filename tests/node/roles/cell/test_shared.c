/* Stations on shared air. Each has one user at 60 dB, who hears every other station at 70 dB. */
#include "node/roles/cell/role.h"
#include "node/roles/cell/shared/sections.h"
#include "tests/node/fixture.h"
#include "tests/support/unit.h"

static const struct cw_spectrum wifi = {.air = CW_AIR_WIFI,
                                        .channels = 3,
                                        .power_levels = 4,
                                        .power_step_db = 3,
                                        .channel_width_hz = 2e7,
                                        .max_power_w = 0.1,
                                        .noise_w = 1e-13,
                                        .receive_threshold_w = 1e-9,
                                        .carrier_sense_w = 1e-11,
                                        .interference_threshold_w = 1e-9};

static struct bench *shared_bench(const char *links, uint32_t air, uint32_t algorithm)
{
    struct bench *bench = bench_new(links);
    bench->may_clash = true;
    for (size_t i = 0; i < bench->count; i++) {
        struct cw_agent_options *options = &bench->nodes[i].options;
        options->spectrum = wifi;
        options->spectrum.air = air;
        options->deferral = CW_DEFER_ALL;
        cw_cell_settings(&options->settings)->cell_algorithm = algorithm;
    }
    return bench;
}

/* Tells a station of one user, and of all the others as on air on channel 0. */
static void measure(struct bench *bench, char name, const char *user_id, double loss_db)
{
    char ids[BENCH_NODES][2] = {0};
    Cw__Cell__Reading__Emission radio = CW__CELL__READING__EMISSION__INIT, *radios = &radio;
    Cw__Cell__Reading__Station stations[BENCH_NODES], *scanned[BENCH_NODES];
    Cw__Cell__Reading__Path paths[BENCH_NODES], *others[BENCH_NODES];
    size_t count = 0;
    for (size_t i = 0; i < bench->count; i++) {
        if ((char)('a' + i) == name)
            continue;
        ids[i][0] = (char)('a' + i);
        cw__cell__reading__station__init(scanned[count] = &stations[i]);
        cw__cell__reading__path__init(others[count++] = &paths[i]);
        stations[i].id = paths[i].station = ids[i];
        stations[i].loss_db = paths[i].loss_db = 70;
        stations[i].n_radios = 1;
        stations[i].radios = &radios;
    }
    Cw__Cell__Reading__User user = CW__CELL__READING__USER__INIT, *listed = &user;
    user.id = (char *)user_id;
    user.loss_db = loss_db;
    user.n_others = count;
    user.others = others;
    Cw__Cell__Reading__Scan scan = CW__CELL__READING__SCAN__INIT;
    scan.n_stations = count;
    scan.stations = scanned;
    Cw__Cell__Reading__Users users = CW__CELL__READING__USERS__INIT;
    users.n_users = 1;
    users.users = &listed;
    Cw__Cell__Reading reading = CW__CELL__READING__INIT;
    reading.scan = &scan;
    reading.users = &users;
    bench_feed(bench, name, CW_ROLE_CELL, &reading.base);
}

static void start(struct bench *bench, const char *names)
{
    bench_start(bench, names);
    for (; *names; names++)
        measure(bench, *names, (char[]){'u', *names, 0}, 60);
}

/* A primary user on each of the first `count` channels, at which this station and one other deliver
 * `loud_w` each. */
static void tell_of_primaries(struct bench *bench, char name, size_t count, double loud_w)
{
    static char *const ids[] = {"p0", "p1", "p2"};
    Cw__Cell__Reading__PrimaryUser entries[3], *listed[3];
    for (uint32_t i = 0; i < count; i++) {
        cw__cell__reading__primary_user__init(listed[i] = &entries[i]);
        entries[i].id = ids[i];
        entries[i].channel = i;
        entries[i].own_w = loud_w;
        entries[i].n_others_w = 1;
        entries[i].others_w = &loud_w;
    }
    Cw__Cell__Reading__PrimaryUsers database = CW__CELL__READING__PRIMARY_USERS__INIT;
    database.n_primary_users = count;
    database.primary_users = listed;
    Cw__Cell__Reading reading = CW__CELL__READING__INIT;
    reading.database = &database;
    bench_feed(bench, name, CW_ROLE_CELL, &reading.base);
}

static const Cw__Shared__Holding *holding_of(struct bench *bench, char name, struct cw_arena *arena)
{
    return cw_wire_decode(arena, &cw__shared__holding__descriptor,
                          cw_section_bytes(cw_entry_section(bench_mesh(bench, name)->tli.self, 6)));
}

static uint32_t channels_of(struct bench *bench, char name)
{
    return bench_node(bench, name)->channels;
}

static void require_channels_apart(struct bench *bench)
{
    uint32_t a = channels_of(bench, 'a'), b = channels_of(bench, 'b'), c = channels_of(bench, 'c');
    require((a | b | c) == 7 && a + b + c == 7, "the channels are %u, %u and %u", a, b, c);
}

static struct bench *settled_triangle(uint32_t air)
{
    struct bench *bench = shared_bench("ab bc ac", air, CW_CELL_COOPERATIVE);
    start(bench, "abc");
    bench_run(bench, 10);
    return bench;
}

TEST(an_access_point_goes_on_the_least_used_channel_without_its_peers)
{
    struct bench *bench = shared_bench("ab bc ac", CW_AIR_WIFI, CW_CELL_COOPERATIVE);
    bench_start(bench, "a");
    assert_int_equal(channels_of(bench, 'a'), 0);
    measure(bench, 'a', "ua", 60);
    assert_true(channels_of(bench, 'a') == 2 || channels_of(bench, 'a') == 4);
    assert_int_equal(bench->air.items[0].level, 4);
    bench_free(bench);
}

TEST(neighbours_end_on_channels_of_their_own)
{
    struct bench *bench = settled_triangle(CW_AIR_WIFI);
    require_channels_apart(bench);
    bench_require_agreement(bench);
    bench_free(bench);
    bench = settled_triangle(CW_AIR_SCHEDULED);
    require_channels_apart(bench);
    bench_require_agreement(bench);
    bench_free(bench);
}

TEST(a_baseline_keeps_its_first_choice)
{
    struct bench *bench = shared_bench("ab bc ac", CW_AIR_WIFI, CW_CELL_FULL_REUSE);
    start(bench, "abc");
    assert_string_equal(bench_run(bench, 10), "0.000 a on 0\n0.000 b on 0\n0.000 c on 0\n");
    bench_free(bench);
}

TEST(a_step_that_changes_no_gain_noticeably_changes_no_record)
{
    struct bench *bench = settled_triangle(CW_AIR_WIFI);
    const struct cw_entry *own = bench_mesh(bench, 'a')->tli.self;
    uint64_t sequence = own->version.sequence;
    measure(bench, 'a', "ua", 60.9);
    assert_string_equal(bench_run(bench, 5), "");
    assert_int_equal(own->version.sequence, sequence);
    measure(bench, 'a', "ua", 63);
    assert_string_equal(bench_run(bench, 5), "");
    assert_true(own->version.sequence > sequence);
    bench_require_agreement(bench);
    bench_free(bench);
}

TEST(a_small_step_into_reach_is_served_at_once)
{
    struct bench *bench = shared_bench("ab", CW_AIR_SCHEDULED, CW_CELL_COOPERATIVE);
    bench_start(bench, "a");
    measure(bench, 'a', "ua", 80.1);
    assert_int_equal(channels_of(bench, 'a'), 0);
    measure(bench, 'a', "ua", 79.9);
    assert_int_not_equal(channels_of(bench, 'a'), 0);
    bench_free(bench);
}

TEST(a_restart_moves_nobody_else)
{
    struct bench *bench = settled_triangle(CW_AIR_WIFI);
    start(bench, "c");
    const char *timeline = bench_run(bench, 10);
    require(!strstr(timeline, " a on") && !strstr(timeline, " b on"), "%s", timeline);
    require_channels_apart(bench);
    bench_free(bench);
}

TEST(a_silent_peer_freezes_nobody)
{
    struct bench *bench = shared_bench("ab bc ac", CW_AIR_WIFI, CW_CELL_COOPERATIVE);
    start(bench, "abc");
    bench_run(bench, 0.012);
    bench_kill(bench, "c");
    bench_run(bench, 20);
    assert_int_equal(channels_of(bench, 'a') | channels_of(bench, 'b'), 6);
    bench_free(bench);
}

TEST(a_primary_user_turns_a_station_down_in_the_same_step)
{
    struct bench *bench = settled_triangle(CW_AIR_WIFI);
    tell_of_primaries(bench, 'a', 3, 1.5e-9); /* two fit under the limit at a quarter */
    assert_int_equal(bench->air.items[0].level, 2);
    bench_run(bench, 5);
    tell_of_primaries(bench, 'a', 3, 1e-6);
    assert_string_equal(bench_run(bench, 5), "15.000 a no_allowance a\n15.000 a off air\n");
    tell_of_primaries(bench, 'a', 2, 1e-6);
    assert_int_equal(channels_of(bench, 'a'), 4);
    bench_run(bench, 5);
    assert_int_equal(channels_of(bench, 'a'), 4);
    require_channels_apart(bench);
    bench_free(bench);
}

TEST(a_plan_from_before_a_primary_user_came_raises_nothing)
{
    struct bench *bench = shared_bench("ab bc ac", CW_AIR_WIFI, CW_CELL_COOPERATIVE);
    bench->holds_jobs = true;
    start(bench, "abc");
    bench_run(bench, 1);
    char leader = 'a';
    while (bench_node(bench, leader)->jobs.count == 0)
        leader++;
    char member = leader == 'a' ? 'b' : 'a';
    tell_of_primaries(bench, member, 3, 1e-6);
    bench->holds_jobs = false;
    bench_finish_job(bench, leader);
    for (int i = 0; i < 1000; i++) {
        bench_run(bench, 0.001);
        assert_int_equal(channels_of(bench, member), 0);
    }
    bench_free(bench);
}

TEST(a_user_that_two_stations_list_gets_one_link)
{
    struct bench *bench = shared_bench("ab", CW_AIR_SCHEDULED, CW_CELL_COOPERATIVE);
    bench_start(bench, "ab");
    measure(bench, 'a', "u", 60);
    measure(bench, 'b', "u", 70);
    bench_run(bench, 5);
    CW_SCOPED_ARENA(arena);
    assert_int_equal(holding_of(bench, 'a', &arena)->n_users, 1);
    assert_int_equal(holding_of(bench, 'b', &arena)->n_users, 0);
    bench_kill(bench, "a");
    bench_run(bench, 10);
    assert_int_equal(holding_of(bench, 'b', &arena)->n_users, 1);
    bench_free(bench);
}

TEST(the_record_shows_a_radio_until_it_has_turned_down)
{
    struct bench *bench = shared_bench("ab", CW_AIR_WIFI, CW_CELL_FULL_REUSE);
    bench->nodes[0].options.confirms_settings = true;
    start(bench, "a");
    tell_of_primaries(bench, 'a', 1, 1e-6);
    CW_SCOPED_ARENA(arena);
    const Cw__Shared__Holding *holding = holding_of(bench, 'a', &arena);
    assert_int_equal(holding->channels[0], 1);
    assert_int_equal(holding->n_lingering_channels, 1);
    assert_int_equal(holding->lingering_levels[0], 4);
    bench_step(bench, 'a', (struct cw_input){.kind = CW_INPUT_RADIO, .radio = CW_RADIO_APPLIED});
    assert_int_equal(holding_of(bench, 'a', &arena)->n_lingering_channels, 0);
    bench_step(bench, 'a', (struct cw_input){.kind = CW_INPUT_RADIO, .radio = CW_RADIO_LOST});
    assert_int_equal(channels_of(bench, 'a'), 0);
    bench_step(bench, 'a', (struct cw_input){.kind = CW_INPUT_RADIO, .radio = CW_RADIO_BACK});
    assert_int_equal(channels_of(bench, 'a'), 2);
    bench_free(bench);
}

TEST(a_peer_on_other_air_gets_a_warning_and_stops_nothing)
{
    struct bench *bench = shared_bench("ab bc ac", CW_AIR_WIFI, CW_CELL_COOPERATIVE);
    bench->nodes[2].options.spectrum.air = CW_AIR_EXCLUSIVE;
    bench->nodes[2].options.spectrum.path_loss_exponent = 2;
    start(bench, "abc");
    const char *timeline = bench_run(bench, 10);
    assert_contains(timeline, "a other_air c\n");
    assert_contains(timeline, "c other_spectrum a\n");
    assert_int_equal(channels_of(bench, 'a') | channels_of(bench, 'b'), 6);
    bench_free(bench);
}

TEST(a_malformed_reading_changes_nothing)
{
    struct bench *bench = settled_triangle(CW_AIR_SCHEDULED);
    measure(bench, 'a', "ua", NAN);
    measure(bench, 'a', "", 60);
    assert_string_equal(bench_run(bench, 5), "");
    bench_free(bench);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_access_point_goes_on_the_least_used_channel_without_its_peers),
        cmocka_unit_test(neighbours_end_on_channels_of_their_own),
        cmocka_unit_test(a_baseline_keeps_its_first_choice),
        cmocka_unit_test(a_step_that_changes_no_gain_noticeably_changes_no_record),
        cmocka_unit_test(a_small_step_into_reach_is_served_at_once),
        cmocka_unit_test(a_restart_moves_nobody_else),
        cmocka_unit_test(a_silent_peer_freezes_nobody),
        cmocka_unit_test(a_primary_user_turns_a_station_down_in_the_same_step),
        cmocka_unit_test(a_plan_from_before_a_primary_user_came_raises_nothing),
        cmocka_unit_test(a_user_that_two_stations_list_gets_one_link),
        cmocka_unit_test(the_record_shows_a_radio_until_it_has_turned_down),
        cmocka_unit_test(a_peer_on_other_air_gets_a_warning_and_stops_nothing),
        cmocka_unit_test(a_malformed_reading_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
