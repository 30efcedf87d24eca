/* A role from outside the tree, which meets the others through facts and has a memory beside
 * theirs. */
#include "node/core/memory.h"
#include "node/roles/relay/role.h"
#include "node/roles/relay/station.h"
#include "tests/node/fixture.h"
#include "tests/support/unit.h"

/* Each reading takes the node 10 m east. It remembers how many there have been. */
struct walker {
    struct cw_facts *facts;
    uint8_t steps, saved_steps;
};

static void *start(const struct cw_role_setting *setting)
{
    uint8_t steps = setting->memory.size == 1 ? setting->memory.data[0] : 0;
    return cw_clone(&(struct walker){setting->facts, steps, steps}, 1, sizeof(struct walker));
}

static void walk(void *role, struct cw_bytes reading, cw_time now, struct cw_update *update)
{
    (void)reading, (void)now, (void)update;
    struct walker *walker = role;
    static const struct cw_surroundings nothing;
    struct cw_point at = {10.0 * ++walker->steps, 0};
    cw_facts_write(walker->facts, (struct cw_fact_news){&at, .surroundings = &nothing});
}

static void think(void *role, cw_time now, struct cw_update *update)
{
    (void)now;
    struct walker *walker = role;
    if (walker->saved_steps != walker->steps)
        update->memory = (struct cw_bytes){&walker->steps, 1};
    walker->saved_steps = walker->steps;
}

static struct cw_role walker_role = {.name = "walker",
                                     .start = start,
                                     .stop = free,
                                     .think = think,
                                     .read = walk,
                                     .has_memory = true};

static double x_in_record_m(struct bench *bench)
{
    struct cw_arena arena;
    cw_arena_open(&arena);
    double x_m = cw_relay_station_decode(bench_entry(bench, 'b', "a"), &arena)->x_m;
    cw_arena_close(&arena);
    return x_m;
}

static size_t users_in(struct cw_bytes memory)
{
    struct cw_arena arena;
    cw_arena_open(&arena);
    const Cw__Relay__Memory *decoded =
        cw_wire_decode(&arena, &cw__relay__memory__descriptor, memory);
    size_t users = decoded ? decoded->n_users : 0;
    cw_arena_close(&arena);
    return users;
}

TEST(it_moves_the_relay_and_both_remember)
{
    struct bench *bench = bench_new("ab");
    struct cw_agent_options *options = &bench_node(bench, 'a')->options;
    struct cw_input step = {.kind = CW_INPUT_READING, .role = walker_role.id};
    options->node.roles = 1U << CW_ROLE_RELAY | 1U << walker_role.id;
    bench_start(bench, "ab");
    Cw__Relay__Reading__Fix fix = CW__RELAY__READING__FIX__INIT, *fixes = &fix;
    Cw__Relay__Reading reading = CW__RELAY__READING__INIT;
    fix.user = "u";
    reading.fixes = &fixes;
    reading.n_fixes = 1;
    bench_feed(bench, 'a', CW_ROLE_RELAY, &reading.base);
    for (uint32_t life = 1; life <= 3; life++) {
        bench_step(bench, 'a', step);
        bench_run(bench, 10);
        assert_true(x_in_record_m(bench) == 10.0 * life);
        assert_int_equal(cw_agent_facts(bench_node(bench, 'a')->agent)->position.version, 1);
        /* An older daemon takes the whole for the relay's own. */
        assert_int_equal(users_in(options->memory), 1);
        assert_int_equal(users_in(cw_memory_find(options->memory, CW_BARE_PART)), 1);
        bench_start(bench, "a");
    }
    bench_free(bench);
}

TEST(parts_of_a_memory_are_replaced_one_at_a_time)
{
    static uint8_t source[20000];
    struct cw_random random = cw_random_stream(1, "memory");
    struct cw_bytes parts[4] = {{0}};
    cw_memory whole = {0};
    for (size_t i = 0; i < sizeof source; i++)
        source[i] = (uint8_t)cw_random_below(&random, 128);
    for (size_t round = 0; round < 500; round++) {
        uint32_t part = cw_random_below(&random, 4);
        parts[part] = (struct cw_bytes){source + round, cw_random_below(&random, 19000)};
        cw_memory_replace(&whole, part ? part : CW_BARE_PART, parts[part]);
        for (part = 0; part < 4; part++) {
            struct cw_bytes found = cw_memory_find((struct cw_bytes){whole.items, whole.count},
                                                   part ? part : CW_BARE_PART);
            assert_int_equal(found.size, parts[part].size);
            assert_memory_equal(found.data, parts[part].data, found.size);
        }
    }
    free(whole.items);
}

int main(void)
{
    walker_role.id = cw_role_count;
    cw_roles_add(&walker_role);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_moves_the_relay_and_both_remember),
        cmocka_unit_test(parts_of_a_memory_are_replaced_one_at_a_time),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
