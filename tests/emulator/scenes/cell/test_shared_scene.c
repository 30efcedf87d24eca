/* The scene of shared air with no agents: what it tells stations, and what it makes of radios that
 * sound agents would never put on air. */
#include "common/output.h"
#include "emulator/run/scenes.h"
#include "emulator/scenes/cell/shared/scene.h"
#include "emulator/scenes/cell/shared/sensors.h"
#include "emulator/scenes/table.h"
#include "tests/support/unit.h"
#include "workbench/loader/load.h"

/* At full power each of a and b puts 0.63 of the limit on p, and c next to nothing. */
#define NETWORK(air)                                                                               \
    "spectrum: {air: " air ", channels: 2, channel_width_hz: 1e6, power_levels: 4, "               \
    "max_power_w: 1, noise_w: 1e-12, receive_threshold_w: 1e-10, interference_threshold_w: "       \
    "1e-9}\n"                                                                                      \
    "propagation: {model: measured}\n"                                                             \
    "nodes: [{id: a}, {id: b}, {id: c}]\n"                                                         \
    "users: [{id: u, demand_bps: 5e5}]\n"                                                          \
    "gains: [{a: a, b: b, loss_db: 90}, {a: a, b: u, loss_db: 80}, {a: b, b: u, loss_db: 95}, "    \
    "{a: a, b: p, loss_db: 92}, {a: b, b: p, loss_db: 92}, {a: c, b: p, loss_db: 140}]\n"
#define SCHEDULED NETWORK("scheduled")
#define WIFI NETWORK("wifi, carrier_sense_w: 1e-10")
#define PRIMARY "primary_users: [{id: p, channel: 0}]\n"

enum {
    A,
    B,
    C,
    STATIONS,
    END_S = 100,
};

struct story {
    struct cw_scenario scenario;
    struct cw_run run;
    uint32_t incidents;                    /* that have happened */
    Cw__Cell__Reading *readings[STATIONS]; /* the latest, if any since the last incident */
    struct cw_arena arena;
};

static void keep_reading(void *context, uint32_t node, uint32_t role, struct cw_bytes reading)
{
    struct story *story = context;
    assert_true(role == CW_ROLE_CELL);
    story->readings[node] = cw_wire_decode(&story->arena, &cw__cell__reading__descriptor, reading);
}

static bool ignore_order(void *context, enum cw_order order, uint32_t node, struct cw_error *error)
{
    (void)context, (void)order, (void)node, (void)error;
    return true;
}

static struct story *begin(const char *text)
{
    static const struct cw_backend backend = {
        .has_virtual_time = true, .order = ignore_order, .feed = keep_reading};
    struct story *story = cw_alloc(1, sizeof *story);
    struct cw_error error;
    require(cw_scenario_parse(cw_bytes_of(text), "story", (struct cw_overrides){0},
                              &story->scenario, &error),
            "%s", error.message);
    struct cw_run *run = &story->run;
    *run = (struct cw_run){.backend = &backend, .backend_state = story};
    cw_arena_open(&story->arena);
    cw_world_init(&run->world, &story->scenario);
    cw_observer_init(&run->observer, &run->world, &run->scenes);
    cw_run_open_scenes(run, cw_scenes);
    cw_run_advance_scenes(run);
    return story;
}

static void next_incident(struct story *story)
{
    const struct cw_incident *incident = &story->scenario.incidents.items[story->incidents];
    CW_SCRATCH cw_positions sensing = {0};
    memset(story->readings, 0, sizeof story->readings);
    cw_world_apply(&story->run.world, incident, &sensing);
    cw_observer_incident(&story->run.observer, story->incidents++, cw_time_from_s(incident->at_s));
    cw_run_tell_scenes(&story->run, incident, cw_time_from_s(incident->at_s));
}

/* A radio on channel 0, or none at level 0, with a link to `user` unless that is NULL. */
static void transmit(struct story *story, int at_s, uint32_t node, uint32_t level, const char *user)
{
    Cw__Cell__Action action = CW__CELL__ACTION__INIT;
    Cw__Cell__Action__TransmitShared air = CW__CELL__ACTION__TRANSMIT_SHARED__INIT;
    Cw__Cell__Action__Radio radio = CW__CELL__ACTION__RADIO__INIT, *radios[] = {&radio};
    Cw__Cell__Action__Link link = CW__CELL__ACTION__LINK__INIT, *links[] = {&link};
    radio.power_level = link.power_level = level;
    link.user = (char *)user;
    air.radios = radios;
    air.n_radios = level > 0;
    air.links = links;
    air.n_links = user != NULL;
    action.transmit_shared = &air;
    struct cw_update update = {0};
    cw_actions_add(&update.actions, CW_ROLE_CELL, &action.base);
    cw_observer_see(&story->run.observer, node, at_s * CW_SECOND, &update);
    cw_actions_free(&update.actions);
}

static const struct cw_shared_audit *audit_of(struct story *story)
{
    story->run.duration = END_S * CW_SECOND;
    story->run.sections = cw_run_describe_scenes(&story->run);
    return cw_shared_audit_of(&story->run);
}

static void end(struct story *story)
{
    cw_run_free(&story->run);
    cw_scenario_free(&story->scenario);
    cw_arena_close(&story->arena);
    free(story);
}

TEST(a_user_is_listed_by_its_loudest_running_station)
{
    struct story *story = begin(SCHEDULED PRIMARY "events: [{at_s: 1, kill: a}]");
    assert_true(cw_world_sense(&story->run.world, A)->sites[CW_USERS].count == 0);
    assert_true(story->readings[A]->users->n_users == 1 && story->readings[B]->users->n_users == 0);
    const Cw__Cell__Reading__User *user = story->readings[A]->users->users[0];
    assert_near(user->loss_db, 80, 1e-9);
    assert_near(user->demand_bps, 5e5, 0);
    assert_true(user->n_others == 1 && strcmp(user->others[0]->station, "b") == 0);
    assert_near(user->others[0]->loss_db, 95, 1e-9);
    next_incident(story);
    assert_true(!story->readings[A] && !story->readings[C]);
    assert_true(story->readings[B]->scan->n_stations == 0);
    assert_near(story->readings[B]->users->users[0]->loss_db, 95, 1e-9);
    end(story);
}

TEST(a_user_that_does_not_report_gives_only_its_own_signal)
{
    struct story *story = begin(SCHEDULED PRIMARY "sensing: {reporting: 0}");
    const Cw__Cell__Reading__User *user = story->readings[A]->users->users[0];
    assert_true(!user->reports && user->n_others == 0 && user->n_background_w == 0);
    end(story);
}

TEST(stations_share_one_error_for_a_pair_and_one_entry_for_a_primary_user)
{
    struct story *story = begin(SCHEDULED PRIMARY "sensing: {error_db: 3}");
    const Cw__Cell__Reading *a = story->readings[A], *b = story->readings[B];
    assert_near(a->scan->stations[0]->loss_db, b->scan->stations[0]->loss_db, 0);
    assert_true(fabs(a->scan->stations[0]->loss_db - 90) > 1e-3);
    const Cw__Cell__Reading__PrimaryUser *of_a = a->database->primary_users[0],
                                         *of_b = b->database->primary_users[0];
    assert_true(of_a->own_w != of_b->own_w && of_a->rest_w > 0 && of_a->error_db == 3);
    assert_true(of_a->own_w == of_b->others_w[0] && of_b->own_w == of_a->others_w[0]);
    assert_true(story->readings[C]->database->n_primary_users == 0);
    end(story);
}

TEST(the_error_is_normal_in_decibels)
{
    enum {
        PAIRS = 20000
    };
    const struct cw_scenario scenario = {.seed = 7, .sensing.error_db = 3};
    double sum = 0, squares = 0, beyond_two = 0;
    for (int pair = 0; pair < PAIRS; pair++) {
        CW_SCRATCH char *user = cw_format("u%d", pair);
        double error_db = cw_to_db(cw_sensing_error(&scenario, "b", user));
        sum += error_db;
        squares += error_db * error_db;
        beyond_two += fabs(error_db) > 6;
    }
    assert_near(sum / PAIRS, 0, 0.1);
    assert_near(sqrt(squares / PAIRS), 3, 0.06);
    assert_near(beyond_two / PAIRS, 0.0455, 0.006);
}

TEST(radios_that_are_each_under_a_limit_can_pass_it_together)
{
    struct story *story = begin(SCHEDULED PRIMARY);
    transmit(story, 1, A, 4, NULL);
    transmit(story, 2, B, 2, NULL);
    transmit(story, 3, B, 3, NULL);
    transmit(story, 7, A, 3, NULL);
    transmit(story, 9, A, 4, NULL);
    transmit(story, 9, B, 0, NULL);
    const struct cw_breaches *breaches = &audit_of(story)->breaches;
    assert_true(breaches->count[CW_BREACH_PROTOCOL] == 2 && breaches->open.count == 0);
    assert_true(breaches->time[CW_BREACH_PROTOCOL] == 4 * CW_SECOND);
    end(story);
}

TEST(a_new_primary_user_is_sensing_lag_until_the_stations_have_been_told)
{
    struct story *story = begin(
        SCHEDULED "events: [{at_s: 10, add_primary_user: {id: p, channel: 0, x_m: 0, y_m: 0}}]");
    transmit(story, 1, A, 4, NULL);
    transmit(story, 1, B, 4, NULL);
    next_incident(story);
    cw_observer_sensed(&story->run.observer, A, 11 * CW_SECOND);
    cw_observer_sensed(&story->run.observer, B, 13 * CW_SECOND);
    const struct cw_breaches *breaches = &audit_of(story)->breaches;
    assert_true(breaches->time[CW_BREACH_SENSING] == 3 * CW_SECOND);
    assert_true(breaches->time[CW_BREACH_PROTOCOL] == (END_S - 13) * CW_SECOND);
    assert_true(breaches->open.count == 1);
    end(story);
}

TEST(a_user_takes_the_later_of_two_links_unless_that_is_too_weak)
{
    for (uint32_t level = 1; level <= 2; level++) {
        struct story *story = begin(SCHEDULED PRIMARY);
        transmit(story, 1, A, 1, "u");
        transmit(story, 2, B, level, "u");
        transmit(story, 3, A, 2, "u");
        assert_true(audit_of(story)->plan.radios[0] == 2U * (level == 1 ? A : B));
        end(story);
    }
}

TEST(access_points_that_are_off_and_users_without_a_link_are_counted)
{
    struct story *story = begin(WIFI PRIMARY "events: [{at_s: 10, kill: c}]");
    transmit(story, 0, B, 1, NULL);
    transmit(story, 2, A, 1, NULL);
    next_incident(story);
    transmit(story, 95, A, 0, NULL);
    const struct cw_shared_audit *audit = audit_of(story);
    assert_true(audit->off_air == (2 + 10 + 5) * CW_SECOND);
    assert_true(audit->access_points_off == 1 && audit->unserved.count == 1);
    end(story);
}

TEST(a_link_without_a_radio_is_a_clash)
{
    struct story *story = begin(SCHEDULED PRIMARY);
    transmit(story, 1, A, 1, "u");
    transmit(story, 2, A, 0, "u");
    assert_true(audit_of(story)->breaches.count[CW_BREACH_PROTOCOL] == 1);
    end(story);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_user_is_listed_by_its_loudest_running_station),
        cmocka_unit_test(a_user_that_does_not_report_gives_only_its_own_signal),
        cmocka_unit_test(stations_share_one_error_for_a_pair_and_one_entry_for_a_primary_user),
        cmocka_unit_test(the_error_is_normal_in_decibels),
        cmocka_unit_test(radios_that_are_each_under_a_limit_can_pass_it_together),
        cmocka_unit_test(a_new_primary_user_is_sensing_lag_until_the_stations_have_been_told),
        cmocka_unit_test(a_user_takes_the_later_of_two_links_unless_that_is_too_weak),
        cmocka_unit_test(access_points_that_are_off_and_users_without_a_link_are_counted),
        cmocka_unit_test(a_link_without_a_radio_is_a_clash),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
