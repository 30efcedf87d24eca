/* The cell solvers and the local steps need gains alone: with every gain listed by id, positions
 * may be anything. */
#include "common/random.h"
#include "solvers/cells/sinr.h"
#include "tests/solvers/cells/trial.h"
#include "tests/support/unit.h"

static const struct trial_size size = {5, 16, 3, 4, 2, 2000};

struct twins {
    struct cw_network placed, listed;
    struct cw_gain_table table;
    struct cw_propagation measured;
};

static cw_sites *sites_of(struct cw_network *network, size_t kind)
{
    return kind == CW_SITE_KINDS ? &network->stations : &network->surroundings.sites[kind];
}

static void list_gains_of(struct twins *twins, struct cw_terminal from)
{
    for (size_t kind = 0; kind <= CW_SITE_KINDS; kind++)
        for (size_t i = 0; i < sites_of(&twins->placed, kind)->count; i++) {
            struct cw_terminal to = CW_TERMINAL_OF(&sites_of(&twins->placed, kind)->items[i]);
            cw_gain_table_add(&twins->table, from.key, to.key,
                              cw_spectrum_gain(&twins->placed.spectrum, from, to));
        }
}

/* Odd seeds scatter the sites far beyond any reach, and even ones put them all in one place. */
static void twins_init(struct twins *twins, uint64_t seed)
{
    struct cw_random random = cw_random_stream(seed, "places");
    double side_m = seed % 2 ? CW_MAX_COORDINATE_M : 0;
    *twins =
        (struct twins){.placed = trial_network(seed, size),
                       .listed = trial_network(seed, size),
                       .measured = {.model = CW_PROPAGATION_MEASURED, .listed = &twins->table}};
    twins->listed.spectrum.propagation = &twins->measured;
    for (size_t kind = 0; kind <= CW_SITE_KINDS; kind++)
        for (size_t i = 0; i < sites_of(&twins->placed, kind)->count; i++) {
            list_gains_of(twins, CW_TERMINAL_OF(&sites_of(&twins->placed, kind)->items[i]));
            sites_of(&twins->listed, kind)->items[i].at = (struct cw_point){
                side_m * cw_random_unit(&random), -side_m * cw_random_unit(&random)};
        }
}

static void twins_free(struct twins *twins)
{
    trial_network_free(&twins->placed);
    trial_network_free(&twins->listed);
    cw_gain_table_free(&twins->table);
}

/* Frees both plans, and returns the number of links. */
static size_t assert_same(const struct twins *twins, struct cw_plan plans[2])
{
    size_t count = plans[0].links.count;
    assert_int_equal(plans[1].links.count, count);
    double *placed_bps = cw_plan_sinr_rates_bps(&twins->placed, &plans[0]);
    double *listed_bps = cw_plan_sinr_rates_bps(&twins->listed, &plans[1]);
    for (size_t i = 0; i < count; i++) {
        assert_memory_equal(&plans[0].links.items[i], &plans[1].links.items[i],
                            sizeof(struct cw_plan_link));
        assert_near(listed_bps[i], placed_bps[i], 0);
    }
    free(placed_bps);
    free(listed_bps);
    free(plans[0].links.items);
    free(plans[1].links.items);
    return count;
}

TEST(every_solver_makes_the_same_plan)
{
    for (const struct cw_cells_solver *const *solver = cw_cells_solvers; *solver; solver++) {
        size_t links = 0;
        for (uint64_t seed = 0; seed < 8; seed++) {
            struct twins twins;
            twins_init(&twins, seed);
            struct cw_plan plans[2] = {0};
            for (size_t i = 0; i < 2; i++) {
                struct cw_cells_request request = {
                    .network = i ? &twins.listed : &twins.placed, .seed = seed, .node_limit = 100};
                assert_true((*solver)->solve(&request, &plans[i], &(struct cw_error){0}));
            }
            links += assert_same(&twins, plans);
            twins_free(&twins);
        }
        assert_true(links > 0);
    }
}

TEST(the_local_steps_make_the_same_moves)
{
    for (uint64_t seed = 0; seed < 16; seed++) {
        struct twins twins;
        twins_init(&twins, seed);
        struct cw_plan plans[2] = {0};
        size_t moves[2];
        for (size_t i = 0; i < 2; i++) {
            struct cw_central central;
            cw_central_init(&central, i ? &twins.listed : &twins.placed);
            moves[i] = cw_central_settle(&central, seed < 8 ? cw_move_priced : cw_move_greedy);
            cw_central_to_plan(&central, &plans[i]);
            cw_central_free(&central);
        }
        assert_int_equal(moves[0], moves[1]);
        assert_true(assert_same(&twins, plans) > 0);
        assert_int_equal(cw_network_count_in_reach(&twins.listed, 1000),
                         cw_network_count_in_reach(&twins.placed, 1000));
        twins_free(&twins);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_solver_makes_the_same_plan),
        cmocka_unit_test(the_local_steps_make_the_same_moves),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
