/* The cluster role on the bench: loans, and what is done with malformed input. */
#include "node/roles/cluster/role.h"
#include "node/roles/cluster/seats.h"
#include "tests/node/fixture.h"
#include "tests/support/unit.h"

enum {
    SUBCARRIERS = 6
};

/* Nodes stand 100 m apart, so up to five are one cluster. */
static struct bench *mesh_of(const char *links)
{
    struct bench *bench = bench_new(links);
    struct cw_cluster_settings settings = {.radius_m = 400,
                                           .interference_m = 200,
                                           .keepers = 3,
                                           .data_bps = 1e5,
                                           .poll_ms = 250,
                                           .lease_s = 1.5,
                                           .headroom = 1};
    struct cw_cluster_radio radio = {.subcarriers = SUBCARRIERS,
                                     .slots = 2,
                                     .subcarrier_width_hz = 1e6,
                                     .slot_ms = 5,
                                     .max_power_w = 0.006};
    settings.radio = radio;
    for (size_t i = 0; i < bench->count; i++) {
        bench->nodes[i].options.node.roles = 1U << CW_ROLE_CLUSTER;
        *cw_cluster_settings(&bench->nodes[i].options.settings) = settings;
    }
    return bench;
}

static void feed(struct bench *bench, char name, char *to, float gain, size_t gain_count)
{
    float gains[SUBCARRIERS + 1] = {gain, gain, gain, gain, gain, gain, gain};
    Cw__Cluster__Reading__Load load = CW__CLUSTER__READING__LOAD__INIT, *list = &load;
    Cw__Cluster__Reading reading = CW__CLUSTER__READING__INIT;
    load.to = to;
    load.data = true;
    load.n_gains_per_w = gain_count;
    load.gains_per_w = gains;
    reading.n_loads = 1;
    reading.loads = &list;
    bench_feed(bench, name, CW_ROLE_CLUSTER, &reading.base);
}

/* b leads, each keeps two subcarriers, and a sends to c. */
static struct bench *trio(void)
{
    struct bench *bench = mesh_of("ab bc ac");
    bench_start(bench, "abc");
    feed(bench, 'a', "c", 1e4F, SUBCARRIERS);
    const char *timeline = bench_run(bench, 3);
    assert_contains(timeline, "a does join, head: b, x_m: 100, y_m: 0, reach_m: 1000");
    assert_contains(timeline, "subcarriers: [0, 1, 2, 3, 4, 5]");
    return bench;
}

static double time_of(const char *timeline, const char *text)
{
    const char *line = strstr(timeline, text);
    require(line, "no \"%s\" in:\n%s", text, timeline);
    while (line > timeline && line[-1] != '\n')
        line--;
    return strtod(line, NULL);
}

static size_t count_of(const char *timeline, const char *text)
{
    size_t count = 0;
    for (const char *at = timeline; (at = strstr(at, text)); at++)
        count++;
    return count;
}

TEST(a_new_head_borrows_all_but_what_the_dead_one_kept)
{
    struct bench *bench = trio();
    bench_kill(bench, "b");
    const char *timeline = bench_run(bench, 6);
    assert_true(time_of(timeline, "a does send, head: c") < 8);
    assert_contains(strstr(timeline, "send, head: c"), "powers_mw: [1.499, 1.499, 1.499, 1.499]");
    assert_int_equal(count_of(timeline, "does keep"), 0);
    timeline = bench_run(bench, 35);
    assert_true(time_of(timeline, "does keep") >= time_of(timeline, "reclaim b") + 1.5);
    assert_contains(timeline, "subcarriers: [0, 1, 2, 3, 4, 5]");
    bench_free(bench);
}

TEST(what_a_node_kept_waits_out_its_loan_when_it_restarts_or_leaves)
{
    for (int leaves = 0; leaves < 2; leaves++) {
        struct bench *bench = trio();
        if (leaves)
            bench_step(bench, 'c', (struct cw_input){.kind = CW_INPUT_LEAVE});
        else
            bench_start(bench, "c");
        double taken_s = time_of(bench_run(bench, 4), "does keep");
        assert_true(taken_s >= 4.5 && taken_s < 5);
        bench_free(bench);
    }
}

TEST(malformed_readings_change_nothing)
{
    struct bench *bench = trio();
    uint64_t sequence = bench_mesh(bench, 'c')->tli.self->version.sequence;
    feed(bench, 'c', "a", NAN, SUBCARRIERS);
    feed(bench, 'c', "a", -1, SUBCARRIERS);
    feed(bench, 'c', "a", INFINITY, SUBCARRIERS);
    feed(bench, 'c', "a", 1, SUBCARRIERS + 1);
    feed(bench, 'c', "a", 1, 0);
    feed(bench, 'c', "c", 1, SUBCARRIERS);
    feed(bench, 'c', "", 1, SUBCARRIERS);
    bench_step(bench, 'c',
               (struct cw_input){.kind = CW_INPUT_READING,
                                 .role = CW_ROLE_CLUSTER,
                                 .message = {(const uint8_t *)"\x0a\xff", 2}});
    assert_int_equal(count_of(bench_run(bench, 1), "c does"), 0);
    assert_int_equal(bench_mesh(bench, 'c')->tli.self->version.sequence, sequence);
    feed(bench, 'c', "a", 0, SUBCARRIERS);
    assert_contains(bench_run(bench, 1), "links: [{to: a, voice: false, video: false, slots: []}]");
    bench_free(bench);
}

/* Hands bytes to a node's role as a note from b would be. */
static void deliver(struct bench *bench, char name, uint32_t topic, struct cw_bytes bytes)
{
    struct cw_mesh *mesh = bench_mesh(bench, name);
    for (size_t i = 0; i < mesh->listeners.count; i++)
        if (mesh->listeners.items[i].topic == cw_role_first_kind(CW_ROLE_CLUSTER) + topic)
            mesh->listeners.items[i].hear(mesh->listeners.items[i].context,
                                          bench_entry(bench, name, name == 'b' ? "a" : "b"), bytes);
}

struct overheard {
    uint8_t bytes[512];
    size_t size;
};

static void overhear(void *context, const struct cw_entry *from, struct cw_bytes data)
{
    struct overheard *note = context;
    (void)from;
    if (data.size >= note->size && data.size <= sizeof note->bytes)
        memcpy(note->bytes, data.data, note->size = data.size);
}

/* The latest of the longest notes on a topic: a beacon, or an answer with a request. */
static void listen_in(struct bench *bench, char name, uint32_t topic, struct overheard *note)
{
    cw_mesh_listen(
        bench_mesh(bench, name),
        (struct cw_listener){cw_role_first_kind(CW_ROLE_CLUSTER) + topic, overhear, note});
    bench_run(bench, 1.1);
    assert_true(note->size > 0);
}

TEST(only_a_sound_and_current_beacon_is_obeyed)
{
    struct bench *bench = trio();
    struct overheard latest = {0};
    listen_in(bench, 'a', CW_TOPIC_ORDER, &latest);
    const struct overheard note = latest;
    for (int flaw = 9; flaw >= 0; flaw--) {
        struct cw_arena arena;
        cw_arena_open(&arena);
        Cw__Cluster__Order *order = cw_wire_decode(&arena, &cw__cluster__order__descriptor,
                                                   (struct cw_bytes){note.bytes, note.size});
        Cw__Cluster__Beacon *beacon = order->beacon;
        Cw__Cluster__Link__Slot *slot = beacon->links[0]->slots[0];
        beacon->serial += flaw == 1 ? 0 : 100;
        beacon->answered->life += flaw == 2;
        beacon->answered->time_us += flaw == 3 ? 10 * CW_SECOND : 0;
        beacon->valid_us = flaw == 4 ? UINT64_MAX : beacon->valid_us;
        beacon->period_slots = flaw == 5 ? 3 : beacon->period_slots;
        slot->subcarriers[0] += flaw == 6 ? SUBCARRIERS : 0;
        slot->powers_mw[0] = flaw == 7 ? NAN : slot->powers_mw[0];
        slot->n_powers_mw -= flaw == 8;
        beacon->answered = flaw == 9 ? NULL : beacon->answered;
        deliver(bench, 'a', CW_TOPIC_ORDER, cw_wire_encode(&arena, &order->base));
        bench_step(bench, 'a', (struct cw_input){.kind = CW_INPUT_TIMER});
        assert_int_equal(bench->update.actions.list.count, flaw == 0);
        cw_arena_close(&arena);
    }
    bench_free(bench);
}

TEST(garbled_answers_do_not_stop_a_head)
{
    struct bench *bench = trio();
    struct overheard latest = {0};
    struct cw_random random = {1};
    listen_in(bench, 'b', CW_TOPIC_ANSWER, &latest);
    for (int round = 0; round < 2000; round++) {
        struct overheard sound = latest, copy = latest;
        copy.bytes[cw_random_below(&random, (uint32_t)copy.size)] =
            (uint8_t)cw_random_next(&random);
        deliver(bench, 'b', CW_TOPIC_ANSWER, (struct cw_bytes){copy.bytes, copy.size});
        latest = sound;
        bench_run(bench, 0.001);
    }
    assert_contains(bench_run(bench, 6), "a does send, head: b");
    bench_free(bench);
}

TEST(a_seat_that_cannot_be_understood_stops_every_move)
{
    const uint32_t claim_kind = cw_role_first_kind(CW_ROLE_CLUSTER);
    const uint32_t seat_kind = claim_kind + CW_SECTION_SEAT;
    for (int flaw = 0; flaw <= 7; flaw++) {
        struct bench *bench = mesh_of("ab");
        bench_node(bench, 'b')->options.node.roles = 0;
        bench_start(bench, "ab");
        const struct cw_entry *own = bench_mesh(bench, 'a')->tli.self;
        struct cw_arena arena;
        cw_arena_open(&arena);
        Cw__Cluster__Seat *seat =
            cw_wire_decode(&arena, &cw__cluster__seat__descriptor,
                           cw_section_bytes(cw_entry_section(own, seat_kind)));
        Cw__Cluster__Point centre = *seat->at;
        centre.y_m = flaw == 1 ? 1e4 : 0;
        seat->centre = flaw == 2 ? NULL : &centre;
        seat->held = (ProtobufCBinaryData){1, (uint8_t[]){flaw == 3 ? 1 << SUBCARRIERS : 1}};
        seat->settings += flaw == 4;
        seat->demand_bps = flaw == 5 ? -1 : 0;
        seat->at->x_m = flaw == 6 ? NAN : 0;
        seat->at = flaw == 7 ? NULL : seat->at;
        cw_tli_publish(&bench_mesh(bench, 'b')->tli, seat_kind, &seat->base);
        bench_step(bench, 'b', (struct cw_input){.kind = CW_INPUT_TIMER});
        cw_arena_close(&arena);
        assert_int_equal(count_of(bench_run(bench, 1), "a does join"), flaw == 0);
        assert_int_equal(cw_entry_section(own, claim_kind)->size > 0, flaw == 0);
        bench_free(bench);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_new_head_borrows_all_but_what_the_dead_one_kept),
        cmocka_unit_test(what_a_node_kept_waits_out_its_loan_when_it_restarts_or_leaves),
        cmocka_unit_test(malformed_readings_change_nothing),
        cmocka_unit_test(only_a_sound_and_current_beacon_is_obeyed),
        cmocka_unit_test(garbled_answers_do_not_stop_a_head),
        cmocka_unit_test(a_seat_that_cannot_be_understood_stops_every_move),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
