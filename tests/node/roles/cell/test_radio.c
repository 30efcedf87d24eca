/* Stations whose radios follow late, fail, and move. */
#include "node/roles/cell/role.h"
#include "tests/node/fixture.h"
#include "tests/support/unit.h"

static struct bench *slow_radios(const char *links, const char *names, uint32_t algorithm)
{
    struct bench *bench = bench_new(links);
    for (size_t i = 0; i < bench->count; i++) {
        bench->nodes[i].options.confirms_settings = true;
        cw_cell_settings(&bench->nodes[i].options.settings)->cell_algorithm = algorithm % 3;
        cw_cell_settings(&bench->nodes[i].options.settings)->fairness = algorithm / 3;
        cw_cell_settings(&bench->nodes[i].options.settings)->turn_s = 0.5;
    }
    bench_start(bench, names);
    return bench;
}

static void tell(struct bench *bench, char name, enum cw_radio_news news)
{
    bench_step(bench, name,
               (struct cw_input){.kind = CW_INPUT_RADIO, .radio = news, .role = CW_NONE});
}

TEST(a_channel_passes_on_only_once_the_radio_has_left_it)
{
    struct bench *bench = slow_radios("ab bc ac", "abc", CW_CELL_GREEDY);
    bench_run(bench, 10);
    assert_int_equal(bench_node(bench, 'c')->channels, 0);
    tell(bench, 'a', CW_RADIO_LOST);
    assert_string_equal(bench_run(bench, 100), "10.000 a off air\n");
    tell(bench, 'a', CW_RADIO_APPLIED);
    bench_run(bench, 1);
    assert_int_equal(bench_node(bench, 'a')->channels, 0);
    assert_int_not_equal(bench_node(bench, 'c')->channels, 0);
    bench_free(bench);
}

TEST(a_move_raises_nothing_until_what_it_replaces_is_off_air)
{
    struct bench *bench = slow_radios("ab", "ab", CW_CELL_GREEDY);
    bench_run(bench, 10);
    uint32_t channels = bench_node(bench, 'a')->channels;
    CW_PUSH(bench->surroundings.sites[CW_USERS], (struct cw_site){.id = "near", .at = {0, 2}});
    bench_sense(bench, "a");
    bench_run(bench, 10);
    assert_int_equal(bench_node(bench, 'a')->channels, 0);
    tell(bench, 'a', CW_RADIO_APPLIED);
    assert_int_equal(bench_node(bench, 'a')->channels, channels);
    assert_string_equal(bench->air.items[0].user, "near");
    bench_free(bench);
}

static void disturb(struct bench *bench, char name, struct cw_random *random)
{
    struct cw_site *user = &bench->surroundings.sites[CW_USERS].items[name - 'a'];
    struct cw_point at = {user->at.x_m + cw_random_below(random, 9), 0};
    uint32_t kind = cw_random_below(random, 6);
    if (kind < 2) {
        user->at.y_m = 2 + cw_random_below(random, 35); /* out of reach beyond 31 m */
        bench_sense(bench, (char[]){name, 0});
    } else if (kind == 2) {
        bench_step(bench, name,
                   (struct cw_input){.kind = CW_INPUT_FACTS, .facts = {&at, &bench->surroundings}});
    } else {
        tell(bench, name, kind == 3 ? CW_RADIO_LOST : CW_RADIO_BACK);
    }
}

/* A radio may be on any channel that it has been given since it last confirmed. */
static void run_at_random(struct bench *bench, uint64_t seed)
{
    struct cw_random random = cw_random_stream(seed, "radios");
    uint32_t on_air[4] = {0};
    for (size_t step = 0; step < 2000; step++) {
        char name = (char)('a' + cw_random_below(&random, 4));
        uint32_t draw = cw_random_below(&random, 100), taken = 0;
        if (draw < 2)
            disturb(bench, name, &random);
        if (draw >= 90) {
            on_air[name - 'a'] = bench_node(bench, name)->channels;
            tell(bench, name, CW_RADIO_APPLIED);
        }
        bench_run(bench, 0.004);
        for (size_t i = 0; i < 4; i++) {
            on_air[i] |= bench->nodes[i].channels;
            require(!(taken & on_air[i]), "seed %u clashes at step %zu", (unsigned)seed, step);
            taken |= on_air[i];
        }
    }
}

TEST(late_radios_never_clash_and_end_up_using_the_spectrum)
{
    for (uint32_t seed = 0; seed < 32; seed++) {
        bool takes_turns = seed % 4 == 3;
        struct bench *bench = slow_radios("ab bc cd ac", "abcd", seed % 4);
        run_at_random(bench, seed);
        for (size_t i = 0; i < 4; i++) {
            bench->surroundings.sites[CW_USERS].items[i].at.y_m = 20;
            tell(bench, (char)('a' + i), CW_RADIO_BACK);
        }
        bench_sense(bench, "abcd");
        uint32_t used = 0;
        for (size_t step = 0; step < 200; step++) {
            tell(bench, (char)('a' + step % 4), CW_RADIO_APPLIED);
            bench_run(bench, 0.05);
            used |= step >= 150 ? bench->nodes[step % 4].channels : 0;
        }
        require(used == 3, "seed %u leaves a channel idle", seed);
        if (!takes_turns)
            bench_require_agreement(bench);
        bench_free(bench);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_channel_passes_on_only_once_the_radio_has_left_it),
        cmocka_unit_test(a_move_raises_nothing_until_what_it_replaces_is_off_air),
        cmocka_unit_test(late_radios_never_clash_and_end_up_using_the_spectrum),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
