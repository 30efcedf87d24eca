/* The central solvers and the Hungarian step, against trying every plan. */
#include "solvers/shared_air/central.h"
#include "solvers/shared_air/start.h"
#include "tests/solvers/shared_air/airs.h"
#include "tests/support/unit.h"

struct brute {
    const struct cw_air *air;
    enum cw_objective objective;
    struct cw_air_plan plan;
    struct air_outcome best; /* of those that serve most */
    double top_bps;          /* of all */
};

static void try_seats(struct brute *brute, uint32_t user) // NOLINT(misc-no-recursion)
{
    const struct cw_air *air = brute->air;
    if (user == air->users.count) {
        struct air_outcome outcome = air_outcome(air, brute->objective, &brute->plan);
        if (outcome.served > brute->best.served ||
            (outcome.served == brute->best.served && outcome.measure_bps > brute->best.measure_bps))
            brute->best = outcome;
        brute->top_bps = fmax(brute->top_bps, outcome.measure_bps);
        return;
    }
    const cw_air_paths *paths = &air->users.items[user].stations;
    uint32_t channels = air->spectrum->channels;
    for (uint32_t i = 0; i < paths->count * channels; i++) {
        struct cw_air_path path = paths->items[i / channels];
        uint32_t radio = brute->plan.radios[user] = path.to * channels + i % channels;
        if (cw_air_power_w(air, path.to, brute->plan.levels[radio]) * path.gain >=
            air->spectrum->receive_threshold_w)
            try_seats(brute, user + 1);
    }
    brute->plan.radios[user] = CW_NONE;
    try_seats(brute, user + 1);
}

static bool is_lawful(const struct cw_air *air, const struct cw_air_plan *plan)
{
    for (size_t station = 0; air->spectrum->air == CW_AIR_WIFI && station < air->stations.count;
         station++) {
        uint32_t on = 0;
        for (size_t channel = 0; channel < air->spectrum->channels; channel++)
            on += plan->levels[station * air->spectrum->channels + channel] > 0;
        if (on != 1)
            return false;
    }
    for (uint32_t primary = 0; primary < air->primaries.count; primary++)
        if (cw_air_primary_w(air, plan, primary) >= air->primaries.items[primary].limit_w)
            return false;
    return true;
}

/* Counts through all levels of all radios. `top_bps` is -1 if no plan is lawful. */
static struct brute try_all(const struct cw_air *air, enum cw_objective objective)
{
    struct brute brute = {air, objective, cw_air_plan_new(air), {0, -1}, -1};
    for (size_t radio = 0; radio < cw_air_radio_count(air);) {
        if (is_lawful(air, &brute.plan)) {
            cw_air_associate(air, &brute.plan);
            try_seats(&brute, cw_air_is_steered(air->spectrum) ? 0 : (uint32_t)air->users.count);
        }
        for (radio = 0; radio < cw_air_radio_count(air) &&
                        ++brute.plan.levels[radio] > air->spectrum->power_levels;
             radio++)
            brute.plan.levels[radio] = 0;
    }
    cw_air_plan_free(&brute.plan);
    return brute;
}

static void make_small(struct test_air *test, uint32_t seed)
{
    const struct air_size sizes[AIR_KINDS] = {[SCHEDULED] = {.stations = 2, .users = 4},
                                              [WIFI] = {.stations = 5, .users = 9},
                                              [STEERED_WIFI] = {.stations = 3, .users = 5}};
    struct air_size size = sizes[seed % AIR_KINDS];
    size.channels = size.levels = 2;
    size.has_demands = seed / 9 % 2;
    size.has_rates = seed / 18 % 2;
    size.primaries = seed / 36 % 2;
    air_make(test, seed, seed % AIR_KINDS, size);
}

static cw_time ticks;

static cw_time tick(void)
{
    return ++ticks;
}

TEST(exact_finds_the_optimum_and_annealing_comes_near)
{
    double shares = 0, cases = 0;
    for (uint32_t seed = 0; seed < 72; seed++) {
        struct test_air test;
        make_small(&test, seed);
        struct cw_air_problem problem = {
            .air = &test.air, .objective = seed / AIR_KINDS % 3, .seed = seed};
        struct brute brute = try_all(&test.air, problem.objective);
        bool is_score = problem.objective == CW_OBJECTIVE_PROPORTIONAL;
        double best_bps =
            is_score && test.spectrum.air == CW_AIR_WIFI ? brute.top_bps : brute.best.measure_bps;
        /* The proof has to find the optimum by itself when it starts from a poor plan. */
        struct cw_air_answer exact = cw_air_prove(&problem, cw_air_random.solve(&problem).plan);
        struct cw_air_answer annealed = cw_air_annealing.solve(&problem);
        air_check(&test.air, &exact.plan);
        air_check(&test.air, &annealed.plan);
        struct air_outcome found = air_outcome(&test.air, problem.objective, &exact.plan);
        struct air_outcome near = air_outcome(&test.air, problem.objective, &annealed.plan);
        require(!exact.is_cut_short && fabs(found.measure_bps - best_bps) <= 1e-8 * best_bps,
                "seed %u: %.9g, not %.9g", seed, found.measure_bps, best_bps);
        assert_near(exact.bound_bps, is_score ? brute.top_bps : best_bps, 1e-8 * best_bps);
        require(near.served == brute.best.served, "seed %u: annealing serves too few", seed);
        shares += best_bps > 0 ? near.measure_bps / best_bps : 0;
        cases += best_bps > 0;
        cw_air_plan_free(&exact.plan);
        cw_air_plan_free(&annealed.plan);

        problem.deadline = (struct cw_deadline){tick, ticks + seed % 4};
        exact = cw_air_exact.solve(&problem);
        air_check(&test.air, &exact.plan);
        require(exact.is_cut_short && exact.bound_bps >= best_bps * (1 - 1e-9),
                "seed %u: a false bound", seed);
        cw_air_plan_free(&exact.plan);
        cw_air_free(&test.air);
    }
    require(shares / cases > 0.99, "annealing reaches %.4f of the optimum", shares / cases);
}

/* With a channel for each station, seats change no interference, so the assignment is the optimum.
 */
TEST(the_hungarian_step_seats_users_best)
{
    int improved = 0;
    for (uint32_t seed = 0; seed < 20; seed++) {
        struct test_air test;
        air_make(&test, seed, SCHEDULED, (struct air_size){3, 7, 3, 1, .has_rates = true});
        test.spectrum.receive_threshold_w = 1e-12;
        struct brute brute = {.air = &test.air, .plan = cw_air_plan_new(&test.air)};
        for (size_t station = 0; station < 3; station++) {
            brute.plan.levels[station * 4] = 1;
            test.air.stations.items[station].has_other_users = true;
        }
        try_seats(&brute, 0);
        cw_air_start_users(&test.air, &brute.plan);
        struct cw_air_request request = air_request(&test, CW_OBJECTIVE_PROPORTIONAL, 0);
        improved += cw_air_improve(&request, &brute.plan) > 0;
        assert_near(air_outcome(&test.air, request.objective, &brute.plan).measure_bps /
                        brute.best.measure_bps,
                    1, 1e-3);
        cw_air_plan_free(&brute.plan);
        cw_air_free(&test.air);
    }
    assert_true(improved >= 10);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(exact_finds_the_optimum_and_annealing_comes_near),
        cmocka_unit_test(the_hungarian_step_seats_users_best),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
