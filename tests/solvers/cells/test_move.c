/* Greedy and priced moves, alone and played to their end. */
#include "tests/solvers/cells/trial.h"
#include "tests/support/unit.h"

/* Makes the move of station 0, checks the gain that it promises, and returns the new throughput. */
static double play(struct cw_central *central, cw_move_finder *find_move)
{
    struct cw_neighbourhood neighbourhood = cw_central_neighbourhood(central, 0);
    cw_links move = {0};
    double before_bps = trial_judge_central(central), gain_bps = find_move(&neighbourhood, &move);
    if (gain_bps > 0) {
        cw_links_copy(&central->stations[0].cell.links, &move);
        for (uint32_t i = 1; i < central->count; i++)
            if (cw_central_rival(central, i, 0))
                cw_cell_make_way(&central->stations[i].cell, neighbourhood.spectrum,
                                 cw_central_rival(central, i, 0), &move);
    }
    free(move.items);
    double after_bps = trial_judge_central(central);
    assert_near(after_bps - before_bps, gain_bps, TRIAL_ROUNDING_BPS);
    return after_bps;
}

TEST(a_greedy_move_is_the_best_that_displaces_nobody)
{
    for (uint64_t seed = 0; seed < 200; seed++) {
        struct cw_network network = trial_network(seed, (struct trial_size){4, 12, 3, 3, 1, 1800});
        struct cw_central central;
        cw_central_init(&central, &network);
        trial_scatter_links(&central, seed);
        double best_bps = trial_optimum_bps(&central, 1),
               after_bps = play(&central, cw_move_greedy);
        assert_near(after_bps, best_bps, TRIAL_ROUNDING_BPS);
        cw_central_free(&central);
        trial_network_free(&network);
    }
}

TEST(a_priced_move_gains_what_it_says_and_no_less_than_a_greedy_one)
{
    size_t better = 0;
    for (uint64_t seed = 0; seed < 300; seed++) {
        uint32_t levels = seed % 5 ? 5 : CW_MAX_POWER_LEVELS;
        struct cw_network network =
            trial_network(seed, (struct trial_size){8, 40, 5, levels, 2, 2000});
        struct cw_central central;
        cw_central_init(&central, &network);
        trial_scatter_links(&central, seed);
        struct cw_neighbourhood neighbourhood = cw_central_neighbourhood(&central, 0);
        cw_links move = {0};
        double greedy_bps = trial_judge_central(&central) + cw_move_greedy(&neighbourhood, &move);
        double priced_bps = play(&central, cw_move_priced);
        assert_true(priced_bps > greedy_bps - TRIAL_ROUNDING_BPS);
        better += priced_bps > greedy_bps + 1;
        free(move.items);
        cw_central_free(&central);
        trial_network_free(&network);
    }
    assert_true(better > 100);
}

TEST(a_huge_cell_moves_truly_on_a_shortlist)
{
    for (uint64_t seed = 0; seed < 4; seed++) {
        struct cw_network network =
            trial_network(seed, (struct trial_size){4, 900, 100, 8, 20, 1200});
        struct cw_central central;
        cw_central_init(&central, &network);
        trial_scatter_links(&central, seed);
        assert_true(central.stations[0].cell.users.count > 200);
        struct cw_neighbourhood neighbourhood = cw_central_neighbourhood(&central, 0);
        cw_links move = {0};
        double greedy_bps = trial_judge_central(&central) + cw_move_greedy(&neighbourhood, &move);
        assert_true(play(&central, cw_move_priced) > greedy_bps);
        free(move.items);
        cw_central_free(&central);
        trial_network_free(&network);
    }
}

/* The network's throughput if station 0 had only this link, and everyone else made way. */
static double throughput_with(const struct cw_network *network, const struct cw_plan *plan,
                              struct cw_plan_link own)
{
    double total_bps = trial_rate_bps(network, own);
    for (size_t i = 0; i < plan->links.count; i++) {
        struct cw_plan_link link = plan->links.items[i];
        while (link.level > 0 && trial_clash(network, own, link))
            link.level--;
        total_bps += link.station == 0 ? 0 : trial_rate_bps(network, link);
    }
    return total_bps;
}

TEST(on_one_channel_a_priced_move_is_the_best_of_all)
{
    for (uint64_t seed = 0; seed < 300; seed++) {
        struct cw_network network = trial_network(seed, (struct trial_size){10, 40, 1, 8, 0, 2500});
        struct cw_central central;
        struct cw_plan plan = {0};
        cw_central_init(&central, &network);
        trial_scatter_links(&central, seed);
        cw_central_to_plan(&central, &plan);
        double best_bps = trial_judge(&network, &plan);
        for (uint32_t i = 0; i < 40 * 8; i++) {
            struct cw_plan_link link = {0, i / 8, 0, 1 + i % 8};
            if (trial_rate_bps(&network, link) > 0)
                best_bps = fmax(best_bps, throughput_with(&network, &plan, link));
        }
        double after_bps = play(&central, cw_move_priced);
        assert_near(after_bps, best_bps, TRIAL_ROUNDING_BPS);
        free(plan.links.items);
        cw_central_free(&central);
        trial_network_free(&network);
    }
}

TEST(central_greedy_leaves_no_station_a_better_plan)
{
    for (uint64_t seed = 0; seed < 50; seed++) {
        struct cw_network network = trial_network(seed, (struct trial_size){6, 20, 2, 3, 1, 2500});
        struct cw_central central;
        struct cw_plan plan = {0};
        struct cw_error error = {0};
        cw_central_init(&central, &network);
        cw_central_settle(&central, cw_move_greedy);
        assert_true(
            cw_cells_greedy.solve(&(struct cw_cells_request){.network = &network}, &plan, &error));
        double total_bps = trial_judge(&network, &plan);
        assert_near(cw_plan_throughput_bps(&network, &plan), total_bps, TRIAL_ROUNDING_BPS);
        for (uint32_t station = 0; station < central.count; station++)
            assert_near(trial_optimum_bps(&central, 1U << station), total_bps, TRIAL_ROUNDING_BPS);
        free(plan.links.items);
        cw_central_free(&central);
        trial_network_free(&network);
    }
}

TEST(a_repair_leaves_no_move_anywhere)
{
    size_t repairs = 0;
    for (uint64_t seed = 0; seed < 20; seed++) {
        struct cw_network network =
            trial_network(seed, (struct trial_size){30, 200, 4, 4, 3, 5000});
        struct cw_central central;
        cw_central_init(&central, &network);
        assert_true(cw_central_settle(&central, cw_move_priced) > 0);
        uint32_t silenced[] = {0, 1, 2};
        for (size_t i = 0; i < CW_COUNT(silenced); i++)
            central.stations[silenced[i]].cell.links.count = 0;
        repairs += cw_central_repair(&central, cw_move_priced, &(cw_positions){silenced, 3, 3});
        trial_judge_central(&central);
        assert_int_equal(cw_central_settle(&central, cw_move_priced), 0);
        cw_central_free(&central);
        trial_network_free(&network);
    }
    assert_true(repairs > 20);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_greedy_move_is_the_best_that_displaces_nobody),
        cmocka_unit_test(a_priced_move_gains_what_it_says_and_no_less_than_a_greedy_one),
        cmocka_unit_test(a_huge_cell_moves_truly_on_a_shortlist),
        cmocka_unit_test(on_one_channel_a_priced_move_is_the_best_of_all),
        cmocka_unit_test(central_greedy_leaves_no_station_a_better_plan),
        cmocka_unit_test(a_repair_leaves_no_move_anywhere),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
