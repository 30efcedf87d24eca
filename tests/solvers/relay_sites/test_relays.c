#include "common/random.h"
#include "solvers/relay_sites/baselines/milp.h"
#include "tests/support/unit.h"

enum {
    MOST = 18 /* sites, and clients */
};

/* The paper's eq. 1, as a signal-to-noise ratio. */
static double snr_with_split(struct cw_relay_channel channel, double split)
{
    double b = channel.station_subscriber, c = channel.relay_subscriber;
    return fmin(split * channel.station_relay, b + c + 2 * sqrt((1 - split) * b * c));
}

TEST(no_power_split_beats_the_closed_form)
{
    struct cw_random random = cw_random_stream(1, "channels");
    for (int trial = 0; trial < 1000; trial++) {
        struct cw_relay_channel channel;
        channel.station_relay = pow(10, cw_random_between(&random, -6, 12));
        channel.station_subscriber = pow(10, cw_random_between(&random, -6, 8));
        channel.relay_subscriber = pow(10, cw_random_between(&random, -6, 8));
        double low = -50, high = 0; /* a ternary search on the logarithm of the split */
        for (int step = 0; step < 100; step++) {
            double left = (2 * low + high) / 3, right = (low + 2 * high) / 3;
            if (snr_with_split(channel, exp(left)) < snr_with_split(channel, exp(right)))
                low = left;
            else
                high = right;
        }
        double best = snr_with_split(channel, exp(low));
        assert_near(snr_with_split(channel, cw_relay_power_split(channel)) / best, 1, 1e-9);
        assert_near(cw_relay_efficiency(channel, CW_RELAYING_COOPERATIVE) / log2(1 + best), 0.5,
                    1e-9);
    }
}

struct trial {
    struct cw_median median;
    double costs[MOST * MOST], prizes[MOST];
    uint32_t sites[MOST];
};

/* Costs have no geometry, so bounds are loose. By turns they tie, or span many magnitudes. */
static void draw_median(uint64_t seed, struct trial *trial)
{
    struct cw_random random = cw_random_stream(seed, "median");
    uint32_t clients = 1 + cw_random_below(&random, MOST), sites = 1 + cw_random_below(&random, 14);
    uint32_t open = 1 + cw_random_below(&random, seed % 2 ? sites : CW_MIN(sites, 4));
    trial->median = (struct cw_median){clients, sites, open, trial->costs, trial->prizes, 0};
    for (uint32_t client = 0; client < clients; client++) {
        double scale = seed % 3 == 1 ? pow(10, cw_random_between(&random, -3, 3)) : 1;
        for (uint32_t site = 0; site < sites; site++)
            trial->costs[site * clients + client] =
                seed % 3 ? scale * cw_random_unit(&random) : cw_random_below(&random, 4);
        trial->median.budget += scale * cw_random_unit(&random) * (double)(seed % 5) / 2;
    }
    for (uint32_t site = 0; site < sites; site++) {
        trial->prizes[site] =
            seed % 3 ? 1 + cw_random_unit(&random) : 1 + cw_random_below(&random, 2);
        trial->sites[site] = site;
    }
}

static double score_of(const struct cw_median *median, uint32_t set)
{
    double left = median->budget, prize = 0;
    for (uint32_t client = 0; client < median->clients; client++) {
        double least = INFINITY;
        for (uint32_t site = 0; site < median->sites; site++) {
            if (set >> site & 1) {
                least = CW_MIN(least, median->costs[site * median->clients + client]);
                prize = CW_MAX(prize, median->prizes[site]);
            }
        }
        left -= least;
    }
    return left > 0 ? left * prize : left;
}

/* Solves, checks the choice and the bound against every set of sites, and returns the proof. */
static struct cw_median_proof check_median(uint64_t seed, struct cw_deadline deadline)
{
    struct trial trial;
    draw_median(seed, &trial);
    const struct cw_median *median = &trial.median;
    struct cw_median_choice choice = {.sites = trial.sites};
    struct cw_median_proof proof = cw_median_solve(median, deadline, &choice);
    double best = -INFINITY;
    for (uint32_t set = 0; set < 1U << median->sites; set++)
        if (__builtin_popcount(set) == (int)median->open)
            best = fmax(best, score_of(median, set));
    uint32_t chosen = 0;
    for (uint32_t i = 0; i < median->open; i++)
        chosen |= 1U << choice.sites[i];
    double slack = 4 * CW_MEDIAN_TOLERANCE * (median->budget + fabs(best));
    assert_int_equal(__builtin_popcount(chosen), median->open);
    assert_near(choice.score, score_of(median, chosen), slack);
    require(proof.bound >= best - slack && (!proof.is_optimal || choice.score >= best - slack),
            "seed %d: score %.17g, bound %.17g, optimum %.17g", (int)seed, choice.score,
            proof.bound, best);
    return proof;
}

TEST(the_median_search_agrees_with_brute_force)
{
    unsigned branched = 0;
    for (uint64_t seed = 0; seed < 600; seed++) {
        struct cw_median_proof proof = check_median(seed, (struct cw_deadline){0});
        assert_true(proof.is_optimal);
        branched += proof.nodes > 2;
    }
    assert_true(branched > 20);
}

static cw_time ticks;

static cw_time tick(void)
{
    return ticks++;
}

TEST(a_search_cut_short_keeps_a_true_bound)
{
    unsigned cut_short = 0;
    for (uint64_t seed = 0; seed < 200; seed++)
        cut_short += !check_median(seed, (struct cw_deadline){tick, ticks + (cw_time)(seed % 97)})
                          .is_optimal;
    assert_true(cut_short > 20);
}

static void draw_places(struct cw_random *random, struct cw_placement_place *places, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        places[i].at.x_m = cw_random_between(random, -800, 800);
        places[i].at.y_m = cw_random_between(random, -800, 800);
        places[i].demand_bps = cw_random_between(random, 0, 1e6);
    }
}

static double capacity_by(cw_placement_solver *solver, const struct cw_placement_table *table)
{
    struct cw_placement_answer answer = solver(table, (struct cw_deadline){0});
    struct cw_placement_plan plan =
        cw_placement_allocate(table->placement, answer.sites, table->placement->relaying);
    assert_true(plan.capacity_bps <= answer.bound_bps * (1 + 1e-6));
    assert_true(plan.needed_hz >= answer.least_needed_hz);
    free(answer.sites);
    free(plan.shares);
    return plan.capacity_bps;
}

TEST(the_papers_programme_has_the_same_optimum)
{
    unsigned infeasible = 0, beaten = 0;
    for (uint64_t seed = 0; seed < 30; seed++) {
        struct cw_random random = cw_random_stream(seed, "cell");
        struct cw_placement_place sites[4], subscribers[4];
        draw_places(&random, sites, CW_COUNT(sites));
        draw_places(&random, subscribers, CW_COUNT(subscribers));
        struct cw_placement placement = {1 + seed % 2,
                                         seed % 3 ? 3e6 : 1e6,
                                         1,
                                         0.5,
                                         1e-9,
                                         3,
                                         .candidates = {sites, CW_COUNT(sites), 0},
                                         .subscribers = {subscribers, CW_COUNT(subscribers), 0}};
        struct cw_placement_table table;
        cw_placement_table_init(&table, &placement);
        struct cw_lp lp = cw_placement_model(&table);
        struct cw_lp_answer found = {0};
        enum cw_lp_status status = cw_lp_solve(&lp, &(struct cw_lp_options){0}, &found);
        double best_bps = capacity_by(cw_placement_exact, &table);
        assert_int_equal(status, best_bps > 0 ? CW_LP_OPTIMAL : CW_LP_INFEASIBLE);
        assert_near(found.values ? found.objective : 0, best_bps, 1e-6 * best_bps);
        if (seed < 4)
            assert_near(capacity_by(cw_placement_milp, &table), best_bps, 1e-6 * best_bps);
        assert_true(best_bps <= table.upper_bound_bps);
        infeasible += best_bps == 0;
        beaten += capacity_by(cw_placement_heuristic, &table) < best_bps;
        cw_lp_answer_free(&found);
        cw_lp_free(&lp);
        cw_placement_table_free(&table);
    }
    assert_in_range(infeasible, 3, 15);
    assert_true(beaten > 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_power_split_beats_the_closed_form),
        cmocka_unit_test(the_median_search_agrees_with_brute_force),
        cmocka_unit_test(a_search_cut_short_keeps_a_true_bound),
        cmocka_unit_test(the_papers_programme_has_the_same_optimum),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
