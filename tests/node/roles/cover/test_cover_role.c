/* Cover agents on the bench, given readings and records that are wrong. */
#include "common/random.h"
#include "node/roles/cover/role.h"
#include "node/roles/cover/sections.h"
#include "tests/node/fixture.h"
#include "tests/support/unit.h"

static const struct cw_cover_settings settings = {
    .square_m = 100, .range_m = 170, .search_every_s = INFINITY, .replace_early = true};

static void feed_bytes(struct bench *bench, char name, struct cw_bytes bytes)
{
    bench_step(
        bench, name,
        (struct cw_input){.kind = CW_INPUT_READING, .role = CW_ROLE_COVER, .message = bytes});
}

static void feed(struct bench *bench, char name, double x_m, const int32_t *numbers, size_t count)
{
    struct cw_arena arena;
    cw_arena_open(&arena);
    Cw__Cover__Reading reading = CW__COVER__READING__INIT;
    reading.at = cw_cover_point_encode((struct cw_point){x_m, 0}, &arena);
    reading.squares = (int32_t *)numbers;
    reading.n_squares = count;
    feed_bytes(bench, name, cw_wire_encode(&arena, &reading.base));
    cw_arena_close(&arena);
    bench_run(bench, 2);
}

/* Two relays at the origin, which hear nobody yet. */
static struct bench *start_pair(double range_of_b_m)
{
    struct bench *bench = bench_new("ab");
    for (size_t i = 0; i < 2; i++) {
        bench->nodes[i].options.node.roles = 1U << CW_ROLE_COVER;
        *cw_cover_settings(&bench->nodes[i].options.settings) = settings;
    }
    cw_cover_settings(&bench_node(bench, 'b')->options.settings)->range_m = range_of_b_m;
    bench_start(bench, "ab");
    feed(bench, 'a', 0, NULL, 0);
    feed(bench, 'b', 0, NULL, 0);
    return bench;
}

/* The busy squares in the latest plan that either has published, or -1 without one. */
static int count_planned(struct bench *bench)
{
    int squares = -1;
    uint64_t latest = 0;
    for (const char *name = "ab"; *name; name++) {
        const struct cw_section *section =
            cw_entry_section(bench_mesh(bench, *name)->tli.self, CW_SECTION_FLEET_PLAN);
        struct cw_fleet_plan plan = {0};
        if (cw_fleet_plan_decode(cw_section_bytes(section), 100, &plan) &&
            plan.version.number > latest) {
            latest = plan.version.number;
            squares = (int)plan.squares.count;
        }
        cw_fleet_plan_free(&plan);
    }
    return squares;
}

TEST(a_square_is_remembered_until_somebody_finds_it_empty)
{
    struct bench *bench = start_pair(170);
    feed(bench, 'a', 0, (int32_t[]){20, 0}, 2);
    assert_int_equal(count_planned(bench), 1);
    feed(bench, 'a', 0, NULL, 0);
    assert_int_equal(count_planned(bench), 1);
    feed(bench, 'b', 1900, NULL, 0);
    assert_int_equal(count_planned(bench), 0);
    bench_free(bench);
}

TEST(malformed_readings_change_nothing)
{
    struct bench *bench = start_pair(170);
    const int32_t squares[] = {1, 1, 1, 1, INT32_MAX, INT32_MIN, 2, 2};
    feed(bench, 'a', 0, squares, 6);
    assert_int_equal(count_planned(bench), 1);
    feed(bench, 'a', 0, squares, 7);
    feed(bench, 'a', NAN, squares, 8);
    feed(bench, 'a', 1e300, squares, 8);
    feed_bytes(bench, 'a', (struct cw_bytes){0});
    feed_bytes(bench, 'a', (struct cw_bytes){(const uint8_t *)"\x0a\x7f\xff", 3});
    bench_run(bench, 2);
    assert_int_equal(count_planned(bench), 1);
    feed(bench, 'a', 0, squares, 8);
    assert_int_equal(count_planned(bench), 2);
    bench_free(bench);
}

TEST(relays_with_other_settings_make_no_plan)
{
    struct bench *bench = start_pair(171);
    feed(bench, 'a', 0, (int32_t[]){0, 0}, 2);
    assert_int_equal(count_planned(bench), -1);
    bench_free(bench);
}

static bool is_accepted(uint64_t number, struct cw_posting second)
{
    struct cw_posting postings[] = {{1, 1, CW_DUTY_POST, {50, 50}}, second};
    struct cw_fleet_plan plan = {.version = {number, 1}, .postings = {postings, 2, 2}}, copy = {0};
    struct cw_arena arena;
    cw_arena_open(&arena);
    bool is_sound = cw_fleet_plan_decode(
        cw_wire_encode(&arena, cw_fleet_plan_encode(&plan, &arena)), 100, &copy);
    cw_arena_close(&arena);
    cw_fleet_plan_free(&copy);
    return is_sound;
}

TEST(unsound_plans_are_refused)
{
    assert_true(is_accepted(1, (struct cw_posting){2, 1, CW_DUTY_POST, {60, 50}}));
    assert_false(is_accepted(1, (struct cw_posting){2, 1, CW_DUTY_POST, {50, 50}}));
    assert_false(is_accepted(1, (struct cw_posting){2, 1, CW_DUTY_LOOKOUT, {INFINITY, 50}}));
    assert_false(is_accepted(1, (struct cw_posting){2, 1, CW_DUTIES, {60, 50}}));
    assert_false(is_accepted(UINT64_MAX, (struct cw_posting){2, 1, CW_DUTY_WAIT, {0, 0}}));
}

/* Damages one of b's sections, and has it sent. */
static void damage(struct bench *bench, uint32_t kind, const ProtobufCMessage *message,
                   struct cw_random *random)
{
    struct cw_arena arena;
    cw_arena_open(&arena);
    struct cw_bytes sound = cw_wire_encode(&arena, message);
    uint8_t *bytes = cw_clone(sound.data, sound.size, 1);
    bytes[cw_random_below(random, (uint32_t)sound.size)] = (uint8_t)cw_random_next(random);
    struct cw_bytes damaged = {bytes, sound.size};
    feed_bytes(bench, 'a', damaged);
    const ProtobufCMessage *decoded = cw_wire_decode(&arena, message->descriptor, damaged);
    if (decoded)
        cw_tli_publish(&bench_mesh(bench, 'b')->tli, kind, decoded);
    bench_step(bench, 'b', (struct cw_input){.kind = CW_INPUT_TIMER});
    free(bytes);
    cw_arena_close(&arena);
}

TEST(the_fleet_recovers_from_damaged_sections)
{
    struct cw_square squares[] = {{0, 0}, {3, 1}};
    struct cw_posting postings[] = {{1, 1, CW_DUTY_POST, {50, 50}}, {2, 1, CW_DUTY_WAIT, {0, 0}}};
    struct cw_fleet_plan plan = {{9, 1}, {squares, 2, 2}, {postings, 2, 2}, 2};
    struct cw_cover_station station = {true, {10, 10}, {squares, 2, 2}, {9, 1}};
    struct cw_random random = cw_random_stream(1, "damage");
    for (int round = 0; round < 200; round++) {
        struct bench *bench = start_pair(170);
        struct cw_arena arena;
        cw_arena_open(&arena);
        if (round % 2)
            damage(bench, CW_SECTION_FLEET_PLAN, cw_fleet_plan_encode(&plan, &arena), &random);
        else
            damage(bench, CW_SECTION_VEHICLE, cw_cover_station_encode(&station, &settings, &arena),
                   &random);
        cw_arena_close(&arena);
        bench_run(bench, 3);
        bench_start(bench, "b");
        feed(bench, 'b', 0, (int32_t[]){1, 1}, 2);
        require(count_planned(bench) >= 1, "no plan in round %d", round);
        bench_free(bench);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_square_is_remembered_until_somebody_finds_it_empty),
        cmocka_unit_test(malformed_readings_change_nothing),
        cmocka_unit_test(relays_with_other_settings_make_no_plan),
        cmocka_unit_test(unsound_plans_are_refused),
        cmocka_unit_test(the_fleet_recovers_from_damaged_sections),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
