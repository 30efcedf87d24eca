/* Relays on the bench: how routes are installed, and how models follow their users. */
#include "node/roles/relay/role.h"
#include "node/roles/relay/users.h"
#include "tests/node/fixture.h"
#include "tests/support/unit.h"

static void hear_peers(struct bench *bench, const char *names)
{
    for (const char *name = names; *name; name++) {
        const struct bench_node *node = bench_node(bench, *name);
        for (size_t i = 0; i < node->peers.count; i++) {
            Cw__Relay__Reading__Heard heard = CW__RELAY__READING__HEARD__INIT, *list = &heard;
            Cw__Relay__Reading reading = CW__RELAY__READING__INIT;
            heard.node = bench->nodes[node->peers.items[i]].options.node.id;
            heard.power_w = 1e-9;
            reading.n_heard = 1;
            reading.heard = &list;
            bench_feed(bench, *name, CW_ROLE_RELAY, &reading.base);
        }
    }
}

static void start(struct bench *bench, const char *names)
{
    bench_start(bench, names);
    hear_peers(bench, names);
}

static struct bench *relays(const char *links, const char *gateways)
{
    struct bench *bench = bench_new(links);
    for (size_t i = 0; i < bench->count; i++)
        bench->nodes[i].options.node.roles =
            1U << (strchr(gateways, 'a' + (int)i) ? CW_ROLE_GATEWAY : CW_ROLE_RELAY);
    return bench;
}

static void fix(struct bench *bench, char name, double x_m, char *previous)
{
    Cw__Relay__Reading__Fix one = CW__RELAY__READING__FIX__INIT, *list = &one;
    Cw__Relay__Reading reading = CW__RELAY__READING__INIT;
    one.user = "u";
    one.x_m = x_m;
    one.elapsed_s = 1;
    one.previous = previous;
    reading.n_fixes = 1;
    reading.fixes = &list;
    bench_feed(bench, name, CW_ROLE_RELAY, &reading.base);
}

static void depart(struct bench *bench, char name)
{
    Cw__Relay__Reading reading = CW__RELAY__READING__INIT;
    reading.n_departed = 1;
    reading.departed = (char *[]){"u"};
    bench_feed(bench, name, CW_ROLE_RELAY, &reading.base);
}

/* How many users the relay's last saved memory holds. */
static size_t remembered(struct bench *bench, char name)
{
    struct cw_arena arena;
    cw_arena_open(&arena);
    const Cw__Relay__Memory *memory = cw_wire_decode(&arena, &cw__relay__memory__descriptor,
                                                     bench_node(bench, name)->options.memory);
    size_t count = memory->n_users;
    cw_arena_close(&arena);
    return count;
}

TEST(routes_are_installed_outwards_from_the_gateway)
{
    struct bench *bench = relays("ab bc cd", "a");
    start(bench, "abcd");
    assert_string_equal(
        bench_run(bench, 10),
        "0.036 b does route, version: 1, hops: [{node: a, share: 1}], is_backup: false\n"
        "0.042 c does route, version: 1, hops: [{node: b, share: 1}], is_backup: false\n"
        "0.048 d does route, version: 1, hops: [{node: c, share: 1}], is_backup: false\n");
    bench_free(bench);
}

TEST(a_dead_hop_is_dropped_and_the_way_round_takes_its_place)
{
    struct bench *bench = relays("ab bc ad de ec", "a");
    start(bench, "abcde");
    assert_contains(bench_run(bench, 10), "c does route, version: 1, hops: [{node: b, share: 1}]");
    bench_kill(bench, "b");
    const char *timeline = bench_run(bench, 5);
    assert_contains(timeline, "hops: []");
    assert_contains(strstr(timeline, "hops: []"), "hops: [{node: e, share: 1}]");
    bench_free(bench);
}

TEST(a_relay_falls_back_without_the_gateway)
{
    struct bench *bench = relays("ab bc ad dc", "a");
    cw_relay_settings(&bench_node(bench, 'a')->options.settings)->backups = true;
    start(bench, "abcd");
    bool takes_b = strstr(bench_run(bench, 10), "c does route, version: 1, hops: [{node: b");
    bench_kill(bench, takes_b ? "ab" : "ad");
    assert_contains(bench_run(bench, 5),
                    takes_b
                        ? "c does route, version: 1, hops: [{node: d, share: 1}], is_backup: true"
                        : "c does route, version: 1, hops: [{node: b, share: 1}], is_backup: true");
    bench_free(bench);
}

TEST(a_slow_solver_is_stood_in_for_and_its_stale_answer_is_dropped)
{
    struct bench *bench = relays("ab bc ad de ec", "a");
    cw_relay_settings(&bench_node(bench, 'a')->options.settings)->schedule = true;
    bench->holds_jobs = true;
    start(bench, "abcde");
    const char *timeline = bench_run(bench, 20);
    assert_contains(timeline, "0.306 b does route");
    assert_null(strstr(timeline, "down"));
    bench_kill(bench, "b");
    assert_contains(bench_run(bench, 5), "hops: [{node: e, share: 1}]");
    bench_finish_job(bench, 'a');
    assert_null(strstr(bench_run(bench, 1), "route"));
    bench_finish_job(bench, 'a');
    assert_contains(bench_run(bench, 1), "slots: {frame: 6");
    bench_free(bench);
}

TEST(the_second_gateway_takes_over_with_a_higher_version)
{
    struct bench *bench = relays("ab bc cd de", "ae");
    start(bench, "abcde");
    assert_contains(bench_run(bench, 10), "hops: [{node: a, share: 1}]");
    bench_kill(bench, "a");
    assert_contains(bench_run(bench, 6), "hops: [{node: c, share: 1}]");
    start(bench, "a");
    assert_contains(bench_run(bench, 3), "hops: [{node: a, share: 1}]");
    bench_free(bench);
}

TEST(a_restarted_relay_routes_only_once_its_upstream_neighbour_knows)
{
    struct bench *bench = relays("ab bc", "a");
    start(bench, "abc");
    bench_run(bench, 10);
    bench_deafen(bench, "c", "b", true);
    start(bench, "b");
    assert_null(strstr(bench_run(bench, 1), "b does route"));
    bench_deafen(bench, "c", "b", false);
    assert_contains(bench_run(bench, 3), "b does route");
    bench_free(bench);
}

TEST(a_model_goes_ahead_to_the_relay_that_the_user_is_heading_for)
{
    struct bench *bench = relays("ab bc", "a");
    start(bench, "abc");
    bench_run(bench, 10);
    for (int step = 0; step < 4; step++)
        fix(bench, 'b', 110 + 10 * step, "");
    const char *timeline = bench_run(bench, 1);
    assert_contains(timeline, "b does forecast, user: u, next_relay: c");
    assert_contains(timeline, "c does model, user: u, from: b");
    bench_free(bench);
}

TEST(after_a_wrong_guess_the_model_follows_the_user)
{
    struct bench *bench = relays("ab bc cd", "a");
    start(bench, "abcd");
    bench_run(bench, 10);
    for (int step = 0; step < 4; step++)
        fix(bench, 'b', 110 + 10 * step, "");
    bench_run(bench, 10);
    size_t before = bench_node(bench, 'b')->options.memory.size;
    depart(bench, 'b');
    fix(bench, 'd', 300, "b");
    assert_contains(bench_run(bench, 10), "d does handover, user: u, from: b");
    assert_true(bench_node(bench, 'b')->options.memory.size > before); /* it has learnt */
    assert_int_equal(remembered(bench, 'd'), 1);
    bench_free(bench);
}

TEST(users_survive_a_restart_and_are_forgotten_in_time)
{
    struct bench *bench = relays("ab", "a");
    cw_relay_settings(&bench_node(bench, 'b')->options.settings)->forget_after_s = 100;
    start(bench, "ab");
    fix(bench, 'b', 100, "");
    bench_run(bench, 6);
    start(bench, "b");
    bench_run(bench, 90);
    assert_int_equal(remembered(bench, 'b'), 1);
    bench_run(bench, 10);
    assert_int_equal(remembered(bench, 'b'), 0);
    bench_free(bench);
}

/* Flips bytes of a sound message, so that most of what results still decodes. */
static struct cw_bytes garbled(const ProtobufCMessage *message, struct cw_random *random,
                               struct cw_arena *arena)
{
    struct cw_bytes bytes = cw_wire_encode(arena, message);
    for (int flips = 0; flips < 2; flips++)
        ((uint8_t *)bytes.data)[cw_random_below(random, (uint32_t)bytes.size)] =
            (uint8_t)cw_random_next(random);
    return bytes;
}

static void hear_garbled(struct bench *bench, char name, uint32_t topic,
                         const ProtobufCMessage *message)
{
    const struct cw_mesh *mesh = bench_mesh(bench, name);
    struct cw_arena arena;
    cw_arena_open(&arena);
    for (size_t i = 0; i < mesh->listeners.count; i++)
        if (mesh->listeners.items[i].topic == topic)
            mesh->listeners.items[i].hear(mesh->listeners.items[i].context,
                                          bench_entry(bench, name, "c"),
                                          garbled(message, &bench->random, &arena));
    cw_arena_close(&arena);
    bench_step(bench, name, (struct cw_input){.kind = CW_INPUT_TIMER});
}

TEST(garbled_notes_leave_the_network_able_to_route)
{
    struct bench *bench = relays("ab bc", "a");
    start(bench, "abc");
    bench_run(bench, 1);
    uint64_t keys[] = {cw_id_key("b"), cw_id_key("c")};
    Cw__Relay__Version version = cw_routes_version_encode((struct cw_routes_version){1, 1});
    Cw__Relay__Routes__Route route = {
        PROTOBUF_C_MESSAGE_INIT(&cw__relay__routes__route__descriptor),
        keys[0],
        2,
        keys,
        2,
        (uint32_t[]){50, 50},
        2,
        keys,
        1,
        &(Cw__Relay__Slots){PROTOBUF_C_MESSAGE_INIT(&cw__relay__slots__descriptor), 9, 3,
                            (uint32_t[]){2, 3, 1}}};
    Cw__Relay__Routes routes = {PROTOBUF_C_MESSAGE_INIT(&cw__relay__routes__descriptor), &version,
                                2, (Cw__Relay__Routes__Route *[]){&route, &route}};
    Cw__Relay__Load load = {PROTOBUF_C_MESSAGE_INIT(&cw__relay__load__descriptor),
                            &version,
                            1e4F,
                            2,
                            keys,
                            2,
                            (float[]){1e4F, NAN}};
    Cw__Relay__Model model = {
        PROTOBUF_C_MESSAGE_INIT(&cw__relay__model__descriptor), "u", {2, (uint8_t[]){8, 1}}, 1, 1};
    Cw__Relay__Arrival arrival = {PROTOBUF_C_MESSAGE_INIT(&cw__relay__arrival__descriptor), "u", 1};
    for (int round = 0; round < 500; round++) {
        hear_garbled(bench, 'b', CW_TOPIC_ROUTES, &routes.base);
        hear_garbled(bench, 'a', CW_TOPIC_LOAD, &load.base);
        hear_garbled(bench, 'b', CW_TOPIC_MODEL, &model.base);
        hear_garbled(bench, 'b', CW_TOPIC_ARRIVAL, &arrival.base);
        fix(bench, 'b', round % 7 ? 100 : NAN, round % 5 ? "" : "c");
        bench_run(bench, 0.05);
    }
    bench_run(bench, 30);
    start(bench, "c");
    assert_contains(bench_run(bench, 5), "hops: [{node: b, share: 1}]");
    bench_free(bench);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(routes_are_installed_outwards_from_the_gateway),
        cmocka_unit_test(a_dead_hop_is_dropped_and_the_way_round_takes_its_place),
        cmocka_unit_test(a_relay_falls_back_without_the_gateway),
        cmocka_unit_test(a_slow_solver_is_stood_in_for_and_its_stale_answer_is_dropped),
        cmocka_unit_test(the_second_gateway_takes_over_with_a_higher_version),
        cmocka_unit_test(a_restarted_relay_routes_only_once_its_upstream_neighbour_knows),
        cmocka_unit_test(a_model_goes_ahead_to_the_relay_that_the_user_is_heading_for),
        cmocka_unit_test(after_a_wrong_guess_the_model_follows_the_user),
        cmocka_unit_test(users_survive_a_restart_and_are_forgotten_in_time),
        cmocka_unit_test(garbled_notes_leave_the_network_able_to_route),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
