#include "solvers/cells/exact.h"
#include "solvers/cells/packing.h"
#include "tests/solvers/cells/trial.h"
#include "tests/support/unit.h"

static const struct trial_size tiny = {4, 6, 2, 3, 1, 1800};
static const struct cw_deadline none;

static cw_time ticks;

static cw_time tick(void)
{
    return ticks++;
}

static double brute_force_bps(const struct cw_network *network)
{
    struct cw_central central;
    cw_central_init(&central, network);
    double best_bps = trial_optimum_bps(&central, UINT32_MAX);
    cw_central_free(&central);
    return best_bps;
}

/* Frees the model. */
static double maximum_bps(struct cw_lp *lp)
{
    struct cw_lp_answer answer = {0};
    assert_int_equal(cw_lp_solve(lp, &(struct cw_lp_options){0}, &answer), CW_LP_OPTIMAL);
    double best_bps = answer.objective;
    cw_lp_answer_free(&answer);
    cw_lp_free(lp);
    return best_bps;
}

/* Judges the plan, and returns it without its links. */
static struct cw_plan solve(const struct cw_network *network, struct cw_deadline deadline,
                            double *throughput_bps)
{
    struct cw_plan plan = {0};
    struct cw_error error;
    struct cw_cells_request request = {.network = network, .deadline = deadline};
    assert_true(cw_cells_exact.solve(&request, &plan, &error));
    *throughput_bps = trial_judge(network, &plan);
    free(plan.links.items);
    plan.links.items = NULL;
    return plan;
}

TEST(the_plan_and_the_model_match_brute_force_and_a_bound_holds_at_any_stop)
{
    int stopped = 0;
    for (uint32_t seed = 0; seed < 60; seed++) {
        struct cw_network network = trial_network(seed, tiny);
        double best_bps = brute_force_bps(&network), found_bps;
        assert_true(solve(&network, none, &found_bps).is_optimal);
        assert_near(found_bps, best_bps, 1);
        struct cw_lp lp = {0};
        struct cw_error error;
        assert_true(cw_cells_exact_model(&network, &lp, &error));
        double modelled_bps = maximum_bps(&lp);
        assert_near(modelled_bps, best_bps, 1);
        struct cw_plan early =
            solve(&network, (struct cw_deadline){tick, ticks + (cw_time)seed * seed}, &found_bps);
        require(early.bound_bps >= best_bps - 1, "seed %u: the bound is too low", seed);
        require(!early.is_optimal || found_bps >= best_bps - 1, "seed %u: not optimal", seed);
        stopped += !early.is_optimal;
        trial_network_free(&network);
    }
    assert_true(stopped > 0);
}

/* The heuristic start is nearly always optimal at this size, which would hide a wrong clique. */
TEST(cliques_and_ruling_out_keep_the_optimum_of_a_poor_start)
{
    size_t ruled_out = 0, found_cliques = 0;
    for (uint32_t seed = 0; seed < 60; seed++) {
        struct cw_network network = trial_network(seed, (struct trial_size){5, 9, 2, 3, 1, 1500});
        struct cw_central central;
        struct cw_groups groups;
        cw_central_init(&central, &network);
        cw_packing_split(&central, &groups);
        struct cw_packing packing;
        struct cw_lp whole = {0}, reduced = {0};
        assert_true(cw_packing_init(&packing, &central, &groups, groups.members.count - 1, none));
        assert_true(cw_packing_model(&packing, none, &whole));
        double best_bps = maximum_bps(&whole);
        assert_true(cw_packing_bound_bps(&packing, 0.99 * best_bps, none) >= best_bps - 1);
        assert_true(cw_packing_model(&packing, none, &reduced));
        ruled_out += packing.choices.count - reduced.columns.count;
        found_cliques += packing.cliques.count - packing.user_count;
        double kept_bps = maximum_bps(&reduced);
        assert_near(kept_bps, best_bps, 1);
        cw_packing_free(&packing);
        cw_groups_free(&groups);
        cw_central_free(&central);
        trial_network_free(&network);
    }
    assert_true(ruled_out > 0 && found_cliques > 0);
}

TEST(every_solver_keeps_the_margin)
{
    for (uint64_t seed = 0; seed < 12; seed++) {
        struct cw_network network = trial_network(seed, (struct trial_size){5, 15, 2, 4, 1, 3500});
        struct cw_network stricter = network;
        network.spectrum.interference_margin_db = 10;
        stricter.spectrum.interference_threshold_w /= 10;
        for (const struct cw_cells_solver *const *solver = cw_cells_solvers; *solver; solver++) {
            struct cw_plan plan = {0}, same = {0};
            struct cw_error error;
            assert_true(
                (*solver)->solve(&(struct cw_cells_request){.network = &network}, &plan, &error));
            assert_true(
                (*solver)->solve(&(struct cw_cells_request){.network = &stricter}, &same, &error));
            assert_near(trial_judge(&stricter, &plan), trial_judge(&stricter, &same), 1);
            free(plan.links.items);
            free(same.links.items);
        }
        trial_network_free(&network);
    }
}

/* The clock moves on by one at every look, so a cutoff is an amount of work. */
static struct cw_plan solve_by(const struct cw_cells_solver *solver,
                               const struct cw_network *network, struct cw_deadline cutoff)
{
    struct cw_plan plan = {0};
    struct cw_error error;
    struct cw_cells_request request = {.network = network, .cutoff = cutoff};
    assert_true(solver->solve(&request, &plan, &error));
    return plan;
}

TEST(every_solver_stops_at_the_cutoff_with_a_sound_plan_and_says_so)
{
    struct cw_network network = trial_network(1, (struct trial_size){48, 120, 2, 2, 4, 14000});
    struct cw_plan best = solve_by(&cw_cells_exact, &network, none);
    double best_bps = trial_judge(&network, &best);
    assert_true(best.is_optimal);
    for (const struct cw_cells_solver *const *solver = cw_cells_solvers; *solver; solver++) {
        struct cw_plan whole = solve_by(*solver, &network, none);
        double whole_bps = trial_judge(&network, &whole);
        size_t partial = 0, finished = 0;
        assert_false(whole.is_cut_short);
        for (cw_time looks = 0; looks < 1000000; looks += 1 + looks / 2) {
            struct cw_deadline cutoff = {tick, ticks + looks};
            struct cw_plan plan = solve_by(*solver, &network, cutoff);
            double found_bps = trial_judge(&network, &plan);
            require(plan.is_cut_short || fabs(found_bps - whole_bps) < 1, "%s hides a stop at %d",
                    (*solver)->name, (int)looks);
            require(looks > 0 || plan.is_cut_short, "%s overruns", (*solver)->name);
            require(!plan.has_bound || plan.bound_bps >= best_bps - 1, "too low a bound at %d",
                    (int)looks);
            partial += plan.is_cut_short && found_bps > 0;
            finished += !plan.is_cut_short;
            free(plan.links.items);
        }
        require(partial > 0 && finished > 0, "%s: %zu partial plans, %zu whole", (*solver)->name,
                partial, finished);
        free(whole.links.items);
    }
    free(best.links.items);
    trial_network_free(&network);
}

TEST(a_central_sets_up_only_the_stations_that_it_has_time_for)
{
    struct cw_network network = trial_network(1, (struct trial_size){500, 500, 2, 2, 0, 30000});
    struct cw_central central;
    cw_central_init_by(&central, &network, (struct cw_deadline){tick, ticks + 25});
    assert_in_range(central.count, 1, 100);
    assert_true(central.is_cut_short);
    cw_central_free(&central);
    trial_network_free(&network);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_plan_and_the_model_match_brute_force_and_a_bound_holds_at_any_stop),
        cmocka_unit_test(cliques_and_ruling_out_keep_the_optimum_of_a_poor_start),
        cmocka_unit_test(every_solver_keeps_the_margin),
        cmocka_unit_test(every_solver_stops_at_the_cutoff_with_a_sound_plan_and_says_so),
        cmocka_unit_test(a_central_sets_up_only_the_stations_that_it_has_time_for),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
