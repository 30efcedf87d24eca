#include "common/random.h"
#include "emulator/scenario/scenario.h"
#include "emulator/scenes/cell/scenario.h"
#include "node/roles/cell/role.h"
#include "tests/support/unit.h"
#include "workbench/loader/load.h"

/* A station reaches 100 m, and interferes up to 316 m. */
#define SPECTRUM                                                                                   \
    "spectrum: {channels: 4, channel_width_hz: 1e6, power_levels: 5, max_power_w: 1, "             \
    "noise_w: 1e-6, path_loss_exponent: 2, receive_threshold_w: 1e-4, "                            \
    "interference_threshold_w: 1e-5}\n"
#define TRIO                                                                                       \
    SPECTRUM "nodes: [{id: west, x_m: 0, y_m: 0}, {id: hub, x_m: 9, y_m: 9, roles: []}, "          \
             "{id: east, x_m: 150, y_m: 0}]\n"
#define PEOPLED TRIO "users: [{id: ann, x_m: 50, y_m: 0}]\n"
#define GRID SPECTRUM "nodes: {generate: grid, count: 4, spacing_m: 100}\n"

static const char busy[] =
    PEOPLED "primary_stations: {generate: hot_spots, count: 2, spots: 1, radius_m: 9, power_w: 3}\n"
            "links: [&l {a: west, b: hub, loss: 0}, {<<: *l, a: east, delay_ms: 1}]\n"
            "network: {loss: 0.5, jitter_ms: 2}\n"
            "events:\n"
            "- {at_s: 9, remove_primary_user: {id: p}}\n"
            "- {at_s: 5, move_primary_user: {id: p, y_m: 7}}\n"
            "- {at_s: 1, add_primary_user: {id: p, x_m: 1, y_m: 2, channel: 3}}\n"
            "- {at_s: 5, one_way: [hub, west]}\n"
            "- {at_s: 5, partition: [[east], [hub, west]]}\n"
            "- {at_s: 9, add_primary_user: {id: p, x_m: 0, y_m: 0, channel: 0}}\n"
            "- {at_s: 9, heal: true}\n";

static struct cw_scenario scenario;
static struct cw_error error;

static bool parse(const char *text, const char *override)
{
    cw_scenario_free(&scenario);
    return cw_scenario_parse((struct cw_bytes){(const uint8_t *)text, strlen(text)}, "f",
                             (struct cw_overrides){&override, override != NULL}, &scenario, &error);
}

static void accept(const char *text, const char *override)
{
    require(parse(text, override), "%s", error.message);
}

static char *output_of(void (*print)(const struct cw_scenario *, FILE *))
{
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    print(&scenario, stream);
    fclose(stream);
    return text;
}

static void assert_round_trip(void)
{
    char *first = output_of(cw_scenario_write);
    accept(first, NULL);
    char *second = output_of(cw_scenario_write);
    assert_string_equal(first, second);
    free(first);
    free(second);
}

TEST(defaults)
{
    accept(TRIO, NULL);
    assert_true(scenario.seed == 1 && isnan(scenario.duration_s) &&
                scenario.give_up_after_s == 600);
    assert_true(scenario.network.delay_ms == 5 && scenario.network.loss == 0);
    assert_true(scenario.agent.scope_hops == 1 && scenario.agent.reclaim_after_s == 30);
    assert_true(scenario.nodes.items[0].roles == 1U << CW_ROLE_CELL && scenario.links.count == 0);
}

TEST(links_left_out_join_rivals_and_an_empty_list_joins_nobody)
{
    accept(PEOPLED, NULL);
    assert_true(scenario.links.count == 1 && scenario.uncoordinated[CW_ROLE_CELL].count == 0);
    assert_true(scenario.links.items[0].a == 0 && scenario.links.items[0].b == 2);
    accept(PEOPLED, "links=[]");
    assert_round_trip();
    assert_true(scenario.links.count == 0 && scenario.uncoordinated[CW_ROLE_CELL].count == 1);
}

TEST(rivals_cover_every_place_that_a_user_takes)
{
    accept(TRIO "users: [{id: u, x_m: 5000, y_m: 0}]\n"
                "events: [{at_s: 1, move_user: {id: u, x_m: 50}}, {at_s: 2, remove_user: u}]",
           NULL);
    assert_int_equal(scenario.partners[CW_ROLE_CELL].count, 1);
    assert_true(scenario.surroundings.sites[CW_USERS].items[0].at.x_m == 5000);
    accept(TRIO "events: [{at_s: 1, add_user: {id: u, x_m: 50, y_m: 0}}]", NULL);
    assert_true(scenario.partners[CW_ROLE_CELL].count == 1 &&
                scenario.surroundings.sites[CW_USERS].count == 0);
}

TEST(events_are_sorted_and_made_whole)
{
    accept(busy, NULL);
    for (int pass = 0; pass < 2; pass++, assert_round_trip()) {
        const struct cw_incident *events = scenario.incidents.items;
        const char *names[] = {"add_primary_user",    "move_primary_user", "one_way", "partition",
                               "remove_primary_user", "add_primary_user",  "heal"};
        assert_int_equal(scenario.incidents.count, CW_COUNT(names));
        for (size_t i = 0; i < CW_COUNT(names); i++)
            assert_string_equal(cw_incident_name(&events[i]), names[i]);
        assert_true(events[1].site.at.x_m == 1 && events[1].site.at.y_m == 7 &&
                    events[1].site.channel == 3);
        assert_true(events[2].node == 1 && events[2].other == 0);
        assert_true(events[3].groups.count == 2 && events[3].groups.items[0].items[0] == 2);
        assert_true(events[4].site.at.y_m == 7 && events[4].site.channel == 3);
    }
}

TEST(a_link_takes_what_it_leaves_out_from_the_network)
{
    accept(busy, NULL);
    struct cw_impairment link = cw_scenario_impairment(&scenario, &scenario.links.items[1]);
    assert_true(link.loss == 0 && link.delay_ms == 1 && link.jitter_ms == 2 && link.duplicate == 0);
}

static void assert_warns(const char *text, const char *expected)
{
    accept(text, NULL);
    char *warnings = output_of(cw_scenario_warn);
    if (*expected)
        assert_contains(warnings, expected);
    else
        assert_string_equal(warnings, "");
    free(warnings);
}

TEST(warnings)
{
    assert_warns(busy, "network.loss has no effect");
    assert_warns(TRIO
                 "events: [{at_s: 1, restart: hub}, {at_s: 2, pause: hub}, {at_s: 3, resume: hub}]",
                 "");
    assert_warns(PEOPLED "links: [{a: west, b: east, loss: 1}]",
                 "rivals west and east cannot coordinate");
    assert_warns(SPECTRUM "nodes: {generate: uniform, count: 6, width_m: 1}\nlinks: []\n"
                          "users: [{id: u, x_m: 0, y_m: 0}]",
                 "15 pairs of rivals in all");
    assert_warns(TRIO "events: [{at_s: 2, resume: hub}, {at_s: 1, kill: hub}]",
                 "resume at 2 s does nothing: hub is stopped");
    assert_warns(TRIO "users: [{id: u, x_m: 5000, y_m: 0}]", "no user starts within reach");
}

static const char *const mistakes[][2] = {
    {SPECTRUM, "f:1: nodes: is missing"},
    {SPECTRUM "nodes: []", "f:2: nodes: needs at least one node"},
    {"nodes: [{id: a, x_m: 0, y_m: 0}]", "spectrum: is missing; stations and their users need"},
    {SPECTRUM "nodes: [{id: a, x_m: 0, y_m: 0, roles: [covr]}]", "did you mean 'cover'?"},
    {SPECTRUM "nodes: [{id: a, x: 0, y_m: 0}]", "nodes[0].x: unknown key; did you mean 'x_m'?"},
    {SPECTRUM "nodes:\n- &a {id: a, x_m: 0, y_m: 0}\n- *a", "duplicate id 'a'"},
    {TRIO "primary_users: [{id: p, x_m: 0, y_m: 0, channel: 4}]",
     "f:3: primary_users[0].channel: must be from 0 to 3"},
    {TRIO "links: [{a: west, b: eats}]",
     "links[0].b: there is no node 'eats'; did you mean 'east'?"},
    {TRIO "links: [{a: hub, b: hub}]", "to itself"},
    {TRIO "links: [{a: hub, b: east}, {b: hub, a: east}]", "as links[0] does"},
    {TRIO "events: [{at_s: 1}]", "needs an action"},
    {TRIO "events: [{kill: hub}]", "events[0].at_s: is missing"},
    {TRIO "events: [{at_s: 1, kil: hub}]", "did you mean 'kill'?"},
    {TRIO "events: [{at_s: 1, kill: hub, heal: true}]", "has both kill and heal"},
    {TRIO "events: [{at_s: 1, heal: false}]", "must be true"},
    {TRIO "events: [{at_s: 3, heal: true}]\nduration_s: 2", "after the end of the run"},
    {TRIO "events: [{at_s: 1, partition: [hub, east]}]", "partition[0]: must be a group of nodes"},
    {TRIO "events: [{at_s: 1, partition: [[hub], [hub]]}]", "names 'hub' twice"},
    {TRIO "events: [{at_s: 1, cut: hub}]", "must be two nodes"},
    {TRIO "events:\n- {at_s: 2, cut: [hub, east]}\n- {at_s: 1, heal: true}",
     "f:4: events[0].cut: there is no link"},
    {PEOPLED "events: [{at_s: 1, add_user: {id: ann, x_m: 0, y_m: 0}}]", "duplicate id"},
    {PEOPLED "events: [{at_s: 1, remove_user: anne}]", "did you mean 'ann'?"},
    {PEOPLED "events: [{at_s: 1, move_user: {x_m: 0}}]", "move_user.id: is missing"},
    {PEOPLED "events: [{at_s: 2, move_user: {id: ann}}, {at_s: 1, remove_user: ann}]",
     "events[0].move_user.id: there is no 'ann' among the users at 2 s"},
    {TRIO "events: [{at_s: 1, add_primary_user: {id: p, x_m: 0, y_m: 0, channel: 9}}]",
     "must be from 0 to 3"},
    {SPECTRUM "nodes: {generate: grid, count: 4}", "nodes.width_m: is missing"},
    {SPECTRUM "nodes: {generate: around, count: 4, radius_m: 1}", "grid, uniform or hot_spots"},
    {SPECTRUM "nodes: {generate: grid, count: 4, spacing_m: 1, width_m: 1}", "contradicts"},
    {SPECTRUM "nodes: {generate: grid, count: 9, spacing_m: 1e9}", "reaches beyond"},
    {SPECTRUM "nodes: {generate: grid, count: 100001, spacing_m: 1}", "limit of 100000 nodes"},
    {GRID "users: {count: 3}", "users.generate: is missing; it must be grid, uniform"},
    {GRID "users: {generate: uniform}", "users.count: is missing"},
    {GRID "users: {generate: uniform, count: 1, per_node: 1}", "contradicts per_node"},
    {GRID "users: {generate: uniform, per_node: 1e6}", "limit of 1000000 users"},
    {GRID "users: {generate: uniform, count: 1, spots: 1}", "users.spots: unknown key"},
    {GRID "users: [{generate: uniform, count: 1}, {id: u0, x_m: 0, y_m: 0}]", "a generated entry"},
    {GRID "primary_users: {generate: around, count: 1, radius_m: 1}", "needs primary_stations"},
    {GRID "primary_users: {generate: uniform, count: 1, channel: 4}", "must be from 0 to 3"},
    {SPECTRUM
     "nodes: {generate: uniform, count: 1026, width_m: 1}\nusers: {generate: uniform, count: 1}",
     "'b0' has 1025 links, and the limit is 1024"},
    {SPECTRUM
     "nodes: {generate: uniform, count: 2002, width_m: 0}\nusers: {generate: uniform, count: 1}",
     "limit of 2000000 pairs"},
};

TEST(mistakes_are_named)
{
    for (size_t i = 0; i < CW_COUNT(mistakes); i++) {
        require(!parse(mistakes[i][0], NULL), "accepted: %s", mistakes[i][0]);
        assert_int_equal(error.status, CW_BAD_INPUT);
        assert_contains(error.message, mistakes[i][1]);
    }
}

TEST(a_damaged_file_is_refused_with_its_line_or_loads_soundly)
{
    static const char marks[] = " \n\t:,-[]{}&*#\"'\\0159.exl";
    size_t loaded = 0, rounds = 5000;
    for (uint64_t seed = 0; seed < rounds; seed++) {
        struct cw_random random = cw_random_stream(seed, "damage");
        char text[sizeof busy];
        memcpy(text, busy, sizeof busy);
        for (uint64_t edits = 0; edits <= seed % 2; edits++)
            text[cw_random_below(&random, sizeof busy - 1)] =
                marks[cw_random_below(&random, sizeof marks - 1)];
        if (parse(text, NULL)) {
            assert_round_trip();
            loaded++;
        } else {
            require(error.status == CW_BAD_INPUT && strtol(error.message + 2, NULL, 10) > 0,
                    "seed %d: %s", (int)seed, error.message);
        }
    }
    assert_in_range(loaded, 1, rounds / 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(defaults),
        cmocka_unit_test(links_left_out_join_rivals_and_an_empty_list_joins_nobody),
        cmocka_unit_test(rivals_cover_every_place_that_a_user_takes),
        cmocka_unit_test(events_are_sorted_and_made_whole),
        cmocka_unit_test(a_link_takes_what_it_leaves_out_from_the_network),
        cmocka_unit_test(warnings),
        cmocka_unit_test(mistakes_are_named),
        cmocka_unit_test(a_damaged_file_is_refused_with_its_line_or_loads_soundly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
