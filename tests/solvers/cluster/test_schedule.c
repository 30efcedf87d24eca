/* The cluster schedulers, against rules and a brute force written apart from them. */
#include <float.h>

#include "solvers/cluster/schedule.h"
#include "solvers/cluster/water_filling.h"
#include "tests/support/unit.h"

enum {
    LINKS = 12,
    SUBCARRIERS = 24,
    SLOTS = 4,
};

struct sample {
    struct cw_cluster_problem problem;
    struct cw_cluster_link links[LINKS];
    double gains[LINKS][SUBCARRIERS];
};

/* Links run between `nodes` nodes, or with 0 have none in common. */
static void draw(struct sample *sample, struct cw_random *random, uint32_t links,
                 uint32_t subcarriers, uint32_t slots, uint32_t nodes)
{
    sample->problem = (struct cw_cluster_problem){sample->links, links, subcarriers, slots,
                                                  .subcarrier_width_hz = 1e6};
    for (uint32_t i = 0; i < links; i++) {
        double mean = 100 * pow(200, cw_random_unit(random));
        for (uint32_t n = 0; n < subcarriers; n++)
            sample->gains[i][n] = -mean * log(1 - cw_random_unit(random));
        uint32_t sender = nodes ? cw_random_below(random, nodes) : CW_NONE;
        uint32_t receiver =
            nodes ? (sender + 1 + cw_random_below(random, nodes - 1)) % nodes : CW_NONE;
        double demand_bps = fmax(cw_random_between(random, -1e6, 2e6), 0) * subcarriers / links;
        sample->links[i] =
            (struct cw_cluster_link){sender, receiver, 0.008, demand_bps, 0, sample->gains[i]};
    }
}

static double rate_bps(const struct cw_cluster_problem *problem, double snr)
{
    double rate = problem->subcarrier_width_hz * log1p(snr) / M_LN2;
    return fmin(rate, problem->max_subcarrier_bps ? problem->max_subcarrier_bps : INFINITY) /
           problem->slots;
}

static bool is_same(uint32_t node, uint32_t other)
{
    return node != CW_NONE && node == other;
}

static void check(const struct cw_cluster_problem *problem,
                  const struct cw_cluster_schedule *schedule)
{
    bool is_taken[SLOTS][SUBCARRIERS] = {0};
    long double power_w[LINKS][SLOTS] = {0};
    for (uint32_t i = 0; i < problem->link_count; i++) {
        const struct cw_cluster_grant *grant = &schedule->grants[i];
        double rate = 0;
        for (size_t k = 0; k < grant->cells.count; k++) {
            struct cw_cluster_cell cell = grant->cells.items[k];
            assert_true(cell.slot < problem->slots && cell.subcarrier < problem->subcarriers);
            assert_false(is_taken[cell.slot][cell.subcarrier]);
            assert_true(cell.power_w >= 0);
            is_taken[cell.slot][cell.subcarrier] = true;
            power_w[i][cell.slot] += cell.power_w;
            rate += rate_bps(problem,
                             cell.power_w * problem->links[i].gain_to_noise_per_w[cell.subcarrier]);
        }
        assert_true(isfinite(grant->rate_bps));
        if (isfinite(rate))
            assert_near(grant->rate_bps, rate, 1e-9 * rate + 1e-200);
        assert_int_equal(grant->is_short,
                         grant->rate_bps < problem->links[i].min_rate_bps * (1 - 1e-12));
    }
    for (uint32_t slot = 0; slot < problem->slots; slot++)
        for (uint32_t i = 0; i < problem->link_count; i++) {
            long double total_w = 0;
            for (uint32_t j = 0; j < problem->link_count; j++) {
                if (i == j || is_same(problem->links[i].sender, problem->links[j].sender))
                    total_w += power_w[j][slot];
                if (is_same(problem->links[i].receiver, problem->links[j].sender))
                    assert_false(power_w[i][slot] > 0 && power_w[j][slot] > 0);
            }
            assert_true(total_w <= problem->links[i].max_power_w);
        }
}

/* A link's best rate in a slot on a set of subcarriers, by bisection on the water level. */
static double filled_bps(const struct cw_cluster_problem *problem, uint32_t link, unsigned set)
{
    double low = 0, high = 1e3, rate = 0;
    double most = problem->max_subcarrier_bps ? exp2(problem->max_subcarrier_bps / 1e6) - 1 : 1e99;
    for (int step = 0; step < 60; step++) {
        double level = (low + high) / 2, power_w = 0;
        rate = 0;
        for (uint32_t n = 0; n < problem->subcarriers; n++) {
            double gain = problem->links[link].gain_to_noise_per_w[n];
            double snr = set >> n & 1 ? fmin(fmax(level * gain - 1, 0), most) : 0;
            power_w += snr / gain;
            rate += rate_bps(problem, snr);
        }
        *(power_w > problem->links[link].max_power_w ? &high : &low) = level;
    }
    return rate;
}

/* For 3 links with senders of their own, and 6 cells. -INFINITY if no schedule meets the demands.
 */
static double brute_force(const struct cw_cluster_problem *problem)
{
    double table[3][64], best = -INFINITY;
    for (uint32_t link = 0; link < 3; link++)
        for (unsigned set = 0; set < 1U << problem->subcarriers; set++)
            table[link][set] = filled_bps(problem, link, set);
    for (unsigned code = 0; code < 1U << 12; code++) {
        unsigned sets[4][2] = {0};
        for (unsigned cell = 0; cell < 6; cell++)
            sets[code >> 2 * cell & 3][cell / problem->subcarriers] |=
                1U << cell % problem->subcarriers;
        double utility = 0;
        for (uint32_t i = 0; i < 3; i++) {
            double rate = table[i][sets[i][0]] + table[i][sets[i][1]];
            utility += rate < problem->links[i].min_rate_bps ? -INFINITY
                       : problem->utility                    ? log1p(rate)
                                                             : rate;
            for (uint32_t j = 0; j < 3; j++)
                if (is_same(problem->links[i].receiver, problem->links[j].sender) &&
                    ((sets[i][0] && sets[j][0]) || (sets[i][1] && sets[j][1])))
                    utility = -INFINITY;
        }
        best = fmax(best, utility);
    }
    return best;
}

/* A case for brute_force. */
static void draw_tiny(struct sample *sample, uint64_t seed)
{
    struct cw_random random = cw_random_stream(seed, "test");
    uint32_t slots = 1 + seed % 2;
    draw(sample, &random, 3, 6 / slots, slots, 0);
    sample->problem.utility = seed % 3 == 0;
    sample->problem.max_subcarrier_bps = seed % 5 == 0 ? 3e6 : 0;
    for (uint32_t i = 0; seed % 4 == 1 && i < 3; i++) {
        sample->links[i].sender = i;
        sample->links[i].receiver = i + 1;
    }
}

TEST(exact_is_the_brute_force_and_kkt_is_close)
{
    double total = 0, feasible = 0;
    for (uint64_t seed = 0; seed < 80; seed++) {
        struct sample sample;
        draw_tiny(&sample, seed);
        double best = brute_force(&sample.problem);
        struct cw_cluster_schedule kkt = cw_cluster_kkt(&sample.problem);
        struct cw_cluster_schedule exact =
            cw_cluster_exact(&sample.problem, (struct cw_deadline){0});
        check(&sample.problem, &kkt);
        check(&sample.problem, &exact);
        require((kkt.short_count > 0) == (best < 0) && exact.is_overloaded == (best < 0) &&
                    exact.is_optimal == (best >= 0),
                "seed %d", (int)seed);
        if (best >= 0) {
            assert_near(exact.utility, best, 2e-6 * best);
            total += kkt.utility / best;
            feasible++;
        }
        cw_cluster_schedule_free(&kkt);
        cw_cluster_schedule_free(&exact);
    }
    assert_in_range(feasible, 40, 78);
    assert_true(total / feasible > 0.995);
}

/* The weak link needs a ratio of 7, which takes 0.7 W, and the strong one gets the rest. */
TEST(a_sender_gives_a_weak_link_just_the_power_that_it_needs)
{
    struct cw_cluster_link links[] = {{7, 8, 1, 3e6, 0, (double[]){10, 0}},
                                      {7, 9, 1, 0, 0, (double[]){0, 1e4}},
                                      {7, 5, 1, 0, 0, (double[]){0, 0}}};
    struct cw_cluster_problem problem = {links, 3, 2, 2, .subcarrier_width_hz = 1e6};
    struct cw_cluster_schedule exact = cw_cluster_exact(&problem, (struct cw_deadline){0});
    check(&problem, &exact);
    assert_true(exact.is_optimal);
    assert_near(exact.throughput_bps, 3e6 + 1e6 * log2(1 + 3000), 100);
    cw_cluster_schedule_free(&exact);
}

TEST(the_link_that_drops_most_goes_first)
{
    double gains[] = {1, 1};
    for (uint32_t round = 0; round < 6; round++) {
        struct cw_cluster_link links[3];
        uint32_t calmest = round % 3;
        for (uint32_t i = 0; i < 3; i++)
            links[i] = (struct cw_cluster_link){CW_NONE, CW_NONE, 1 + i, 1e6, i != calmest, gains};
        struct cw_cluster_problem problem = {links, 3, 2, 1, 1e6, .controls_admission = round >= 3};
        struct cw_cluster_schedule schedule = cw_cluster_kkt(&problem);
        assert_int_equal(schedule.short_count, 1);
        assert_true(schedule.grants[calmest].is_short && schedule.is_overloaded);
        cw_cluster_schedule_free(&schedule);
    }
}

static cw_time ticks(void)
{
    static cw_time now;
    return now += CW_MILLISECOND;
}

static void try_all(const struct cw_cluster_problem *problem, struct cw_random *random)
{
    struct cw_cluster_schedule schedules[] = {
        cw_cluster_kkt(problem), cw_cluster_kkt(problem), cw_cluster_random(problem, random),
        cw_cluster_exact(problem, cw_deadline_after(ticks, 0.002))};
    assert_true(schedules[0].utility == schedules[1].utility);
    for (uint32_t i = 0; problem->controls_admission && i < problem->link_count; i++)
        assert_false(schedules[0].grants[i].is_short && schedules[0].grants[i].cells.count);
    for (size_t i = 0; i < CW_COUNT(schedules); i++) {
        check(problem, &schedules[i]);
        cw_cluster_schedule_free(&schedules[i]);
    }
}

TEST(any_mesh_and_any_finite_numbers_give_a_lawful_schedule)
{
    static const double odd[] = {0, DBL_TRUE_MIN, 1e-300, 1e-11, 1e-5, 1, 1e15, 1e300, DBL_MAX};
    for (uint64_t seed = 0; seed < 24; seed++) {
        struct cw_random random = cw_random_stream(seed, "test");
        struct sample sample;
        uint32_t links = cw_random_below(&random, 9), subcarriers = cw_random_below(&random, 13);
        draw(&sample, &random, links, subcarriers, 1 + seed % SLOTS, seed % 3 ? 2 + links : 0);
        sample.problem.utility = seed % 5 == 0;
        sample.problem.controls_admission = seed % 7 < 3;
        sample.problem.period_slots = cw_random_below(&random, 3);
        sample.problem.max_subcarrier_bps = cw_random_below(&random, 3) ? 0 : 1e6;
        for (uint32_t i = 0; cw_mix(seed) % 2 && i < links; i++) {
            for (uint32_t n = 0; n < subcarriers; n += seed % 2 ? 2 : 1)
                sample.gains[i][n] = odd[cw_random_below(&random, CW_COUNT(odd))];
            sample.links[i].min_rate_bps = odd[cw_random_below(&random, CW_COUNT(odd))];
            if (seed % 4 == 0)
                sample.links[i].max_power_w = odd[2 + cw_random_below(&random, 6)];
        }
        try_all(&sample.problem, &random);
    }
}

TEST(water_uses_all_the_power_that_the_limits_allow)
{
    struct cw_random random = cw_random_stream(1, "water");
    for (int round = 0; round < 2000; round++) {
        struct cw_water water = {pow(1e3, cw_random_unit(&random)), round % 2 * 0.5,
                                 round % 3 ? 4 : INFINITY};
        struct cw_subchannel subchannels[16];
        size_t count = 1 + cw_random_below(&random, 16);
        double noise = 0, used = 0;
        for (size_t i = 0; i < count; i++) {
            subchannels[i].noise = pow(100, cw_random_between(&random, -1, 1));
            subchannels[i].weight = pow(10, cw_random_unit(&random));
            noise += subchannels[i].noise;
        }
        double level = cw_water_level(water, subchannels, count);
        for (size_t i = 0; i < count; i++)
            used += cw_water_power(water, subchannels[i], level);
        assert_near(used, fmin(fmax(water.power, water.least_snr * noise), water.most_snr * noise),
                    1e-9);
    }
}

/* In Mbit/s and in logarithms, with demands that are easy, hard or past meeting. */
TEST(a_bound_holds_wherever_the_search_is_stopped)
{
    int stopped = 0;
    for (uint64_t seed = 0; seed < 80; seed++) {
        struct sample sample;
        draw_tiny(&sample, seed);
        sample.problem.controls_admission = seed % 7 == 0;
        double best = brute_force(&sample.problem);
        for (cw_time looks = 0; looks < 40; looks += 1 + looks) {
            struct cw_cluster_schedule early = cw_cluster_exact(
                &sample.problem, (struct cw_deadline){ticks, ticks() + looks * CW_MILLISECOND});
            check(&sample.problem, &early);
            require(!(early.bound < best * (1 - 2e-6)), "seed %d: too low a bound", (int)seed);
            require(!early.is_overloaded || best < 0, "seed %d: not overloaded", (int)seed);
            require(early.short_count > 0 || !(early.bound < early.utility * (1 - 2e-6)),
                    "seed %d: the schedule beats its bound", (int)seed);
            stopped += !early.is_optimal && isfinite(early.bound);
            cw_cluster_schedule_free(&early);
        }
    }
    assert_true(stopped > 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(exact_is_the_brute_force_and_kkt_is_close),
        cmocka_unit_test(a_bound_holds_wherever_the_search_is_stopped),
        cmocka_unit_test(a_sender_gives_a_weak_link_just_the_power_that_it_needs),
        cmocka_unit_test(the_link_that_drops_most_goes_first),
        cmocka_unit_test(any_mesh_and_any_finite_numbers_give_a_lawful_schedule),
        cmocka_unit_test(water_uses_all_the_power_that_the_limits_allow),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
