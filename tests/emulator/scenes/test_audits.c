/* Made-up journals, with breaches that sound agents never commit. */
#include "emulator/run/scenes.h"
#include "emulator/scenes/cell/audit.h"
#include "emulator/scenes/cover/audit.h"
#include "emulator/scenes/relay/audit.h"
#include "emulator/scenes/table.h"
#include "node/roles/cover/cover.pb-c.h"
#include "node/roles/cover/role.h"
#include "node/roles/relay/relay.pb-c.h"
#include "node/roles/relay/role.h"
#include "tests/support/unit.h"
#include "workbench/loader/load.h"

#define NODES(role)                                                                                \
    "nodes: [{id: a, x_m: 0, y_m: 0, roles: [" role "]}, {id: b, x_m: 600, y_m: 0, roles: [" role  \
    "]}, {id: c, x_m: 0, y_m: 600, roles: [" role "]}]\n"
#define FLEET NODES("cover") "disaster: {square_m: 100, range_m: 170, busy: [[1, 1]]}\n"
#define CELLS                                                                                      \
    NODES("cell")                                                                                  \
    "spectrum: {channels: 1, channel_width_hz: 1e6, power_levels: 1, max_power_w: 1, noise_w: "    \
    "5e-12, path_loss_exponent: 3.5, receive_threshold_w: 1e-10, interference_threshold_w: "       \
    "1e-11}\nusers: [{id: u, x_m: 500, y_m: 0}]\n"

enum {
    A,
    B,
    C,
    END_S = 100,
};

struct story {
    struct cw_scenario scenario;
    struct cw_run run;
};

static struct story *begin(const char *text)
{
    struct story *story = cw_alloc(1, sizeof *story);
    struct cw_error error;
    require(cw_scenario_parse((struct cw_bytes){(const uint8_t *)text, strlen(text)}, "story",
                              (struct cw_overrides){0}, &story->scenario, &error),
            "%s", error.message);
    struct cw_run *run = &story->run;
    run->now = END_S * CW_SECOND;
    cw_world_init(&run->world, &story->scenario);
    cw_observer_init(&run->observer, &run->world, &run->scenes);
    cw_run_open_scenes(run, (const struct cw_scene *[]){cw_scenes[0], NULL});
    for (uint32_t i = 0; i < story->scenario.incidents.count; i++)
        cw_observer_incident(&story->run.observer, i,
                             cw_time_from_s(story->scenario.incidents.items[i].at_s));
    return story;
}

static void end(struct story *story)
{
    cw_run_free(&story->run);
    cw_scenario_free(&story->scenario);
    free(story);
}

static void act(struct story *story, int at_s, uint32_t node, uint32_t role,
                const ProtobufCMessage *action)
{
    struct cw_update update = {0};
    cw_actions_add(&update.actions, role, action);
    cw_observer_see(&story->run.observer, node, at_s * CW_SECOND, &update);
    cw_actions_free(&update.actions);
}

static void plan(struct story *story, int at_s, uint32_t node, uint64_t number)
{
    Cw__Cover__Action action = CW__COVER__ACTION__INIT;
    Cw__Cover__Action__Planned planned = CW__COVER__ACTION__PLANNED__INIT;
    planned.number = number;
    action.plan = &planned;
    act(story, at_s, node, CW_ROLE_COVER, &action.base);
}

static void post(struct story *story, int at_s, uint32_t node, uint64_t number, double x_m)
{
    Cw__Cover__Action action = CW__COVER__ACTION__INIT;
    Cw__Cover__Action__Drive drive = CW__COVER__ACTION__DRIVE__INIT;
    drive.plan = number;
    drive.x_m = x_m;
    action.post = &drive;
    act(story, at_s, node, CW_ROLE_COVER, &action.base);
}

static void route(struct story *story, int at_s, uint32_t node, uint32_t next)
{
    Cw__Relay__Action action = CW__RELAY__ACTION__INIT;
    Cw__Relay__Action__Route hops = CW__RELAY__ACTION__ROUTE__INIT;
    Cw__Relay__Action__Route__Hop hop = CW__RELAY__ACTION__ROUTE__HOP__INIT, *list[] = {&hop};
    hop.node = story->scenario.nodes.items[next].id;
    hops.hops = list;
    hops.n_hops = 1;
    action.route = &hops;
    act(story, at_s, node, CW_ROLE_RELAY, &action.base);
}

#define assert_figure(safety, key, expected) assert_near(cw_json_number(safety, key), expected, 0)

TEST(a_post_is_shared_until_one_holder_moves_on_or_dies)
{
    struct story *story = begin(FLEET "events: [{at_s: 12, kill: c}]");
    plan(story, 1, A, 1);
    post(story, 1, A, 1, 50);
    post(story, 2, B, 1, 50);
    post(story, 5, B, 1, 70);
    post(story, 10, C, 1, 70);
    json_t *safety = cw_cover_audit_json(&story->run);
    assert_figure(safety, "shared_posts", 2);
    assert_figure(safety, "clashes", 2);
    assert_figure(safety, "clash_s", 3 + 2);
    assert_figure(safety, "clashes_at_end", 0);
    json_decref(safety);
    end(story);
}

TEST(an_old_plan_is_a_breach_unless_the_relay_has_restarted_since_the_new_one)
{
    struct story *story = begin(FLEET "events: [{at_s: 4, kill: a}, {at_s: 5, restart: c}]");
    plan(story, 1, A, 7);
    post(story, 2, B, 6, 50);
    plan(story, 6, B, 7);
    plan(story, 5, C, 1);
    json_t *safety = cw_cover_audit_json(&story->run);
    assert_figure(safety, "superseded_plans", 2);
    assert_figure(safety, "clashes", 2);
    json_decref(safety);
    end(story);
}

TEST(a_plan_made_after_reclaiming_excuses_two_relays_that_can_talk)
{
    struct story *story =
        begin(FLEET "events: [{at_s: 2, partition: [[a]]}, {at_s: 50, heal: true}]");
    plan(story, 1, B, 1);
    post(story, 1, B, 1, 50);
    plan(story, 51, A, 2);
    post(story, 52, C, 2, 50);
    json_t *safety = cw_cover_audit_json(&story->run);
    assert_figure(safety, "clashes", 0);
    assert_figure(safety, "reclaim_clash_s", END_S - 52);
    assert_figure(safety, "standing", 1);
    json_decref(safety);
    end(story);
}

TEST(a_relay_that_missed_a_plan_and_has_since_reclaimed_may_number_its_own_alike)
{
    struct story *story = begin(FLEET "events: [{at_s: 2, partition: [[a]]}]");
    plan(story, 3, B, 1);
    plan(story, 40, A, 1);
    json_t *safety = cw_cover_audit_json(&story->run);
    assert_figure(safety, "superseded_plans", 1);
    assert_figure(safety, "clashes", 0);
    json_decref(safety);
    end(story);
}

TEST(a_routing_loop_lasts_until_any_node_of_it_changes_or_dies)
{
    struct story *story = begin(NODES("relay") "events: [{at_s: 20, kill: a}]");
    route(story, 1, A, B);
    route(story, 2, B, A);
    route(story, 5, A, C);
    route(story, 10, C, B);
    json_t *safety = cw_relay_audit_json(&story->run);
    assert_figure(safety, "routing_loops", 2);
    assert_figure(safety, "loop_s", 3 + 10);
    json_decref(safety);
    end(story);
}

/* Nobody has sensed anything here, so the audit has only the world to go by. */
static size_t count_clashes_of_a_link(const char *text)
{
    struct story *story = begin(text);
    Cw__Cell__Action action = CW__CELL__ACTION__INIT;
    Cw__Cell__Action__Transmit transmit = CW__CELL__ACTION__TRANSMIT__INIT;
    Cw__Cell__Action__Link link = CW__CELL__ACTION__LINK__INIT, *list[] = {&link};
    link.user = (char[]){"u"};
    link.power_level = 1;
    transmit.links = list;
    transmit.n_links = 1;
    action.transmit = &transmit;
    act(story, 1, A, CW_ROLE_CELL, &action.base);
    struct cw_cell_audit audit;
    cw_cell_audit_replay(&audit, &story->scenario, &story->run.observer.journal, story->run.now);
    size_t clashes = audit.breaches.count[CW_BREACH_PROTOCOL];
    cw_cell_audit_free(&audit);
    end(story);
    return clashes;
}

/* One watt falls to the interference threshold at 1,389.5 m. */
TEST(primaries_count_to_the_very_edge_of_their_reach)
{
#define USER_AT(x) CELLS "primary_users: [{id: p, x_m: " x ", y_m: 0, channel: 0}]"
#define STATION_AT(x)                                                                              \
    CELLS "primary_stations: [{id: t, x_m: " x ", y_m: 0, channel: 0, power_w: 1}]"
    assert_int_equal(count_clashes_of_a_link(USER_AT("-1389")), 1);
    assert_int_equal(count_clashes_of_a_link(USER_AT("-1390")), 0);
    assert_int_equal(count_clashes_of_a_link(STATION_AT("1889")), 1);
    assert_int_equal(count_clashes_of_a_link(STATION_AT("1890")), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_post_is_shared_until_one_holder_moves_on_or_dies),
        cmocka_unit_test(an_old_plan_is_a_breach_unless_the_relay_has_restarted_since_the_new_one),
        cmocka_unit_test(a_plan_made_after_reclaiming_excuses_two_relays_that_can_talk),
        cmocka_unit_test(
            a_relay_that_missed_a_plan_and_has_since_reclaimed_may_number_its_own_alike),
        cmocka_unit_test(a_routing_loop_lasts_until_any_node_of_it_changes_or_dies),
        cmocka_unit_test(primaries_count_to_the_very_edge_of_their_reach),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
