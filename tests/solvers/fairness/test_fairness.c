/* The algorithms and both programmes against brute force, with the rules written out afresh. */
#include "common/random.h"
#include "solvers/fairness/programme.h"
#include "tests/support/unit.h"

enum {
    CASES = 250,
    MOST_USERS = 6,
};

static double received_w(const struct cw_network *network, const struct cw_site *from,
                         double power_w, const struct cw_site *to)
{
    double distance_m = hypot(from->at.x_m - to->at.x_m, from->at.y_m - to->at.y_m);
    return power_w / pow(fmax(distance_m, 1), network->spectrum.path_loss_exponent);
}

static double delivered_w(const struct cw_network *network, struct cw_plan_link link,
                          const struct cw_site *to)
{
    double power_w = network->spectrum.max_power_w * link.level / network->spectrum.power_levels;
    return received_w(network, &network->stations.items[link.station], power_w, to);
}

static bool is_sound(const struct cw_network *network, const struct cw_plan_link *links,
                     size_t count)
{
    const cw_sites *sites = network->surroundings.sites;
    const struct cw_spectrum *spectrum = &network->spectrum;
    for (size_t i = 0; i < count; i++) {
        const struct cw_site *user = &sites[CW_USERS].items[links[i].user];
        double heard_w = 0;
        for (size_t j = 0; j < count; j++) {
            bool shares = j != i && links[j].channel == links[i].channel;
            if ((j != i && links[j].user == links[i].user) ||
                (shares && links[j].station == links[i].station))
                return false;
            heard_w += shares ? delivered_w(network, links[j], user) : 0;
        }
        for (size_t j = 0; j < sites[CW_PRIMARY_STATIONS].count; j++) {
            const struct cw_site *tower = &sites[CW_PRIMARY_STATIONS].items[j];
            if (tower->channel == links[i].channel)
                heard_w += received_w(network, tower, tower->power_w, user);
        }
        if (heard_w >= spectrum->interference_threshold_w ||
            delivered_w(network, links[i], user) < spectrum->receive_threshold_w ||
            links[i].channel >= spectrum->channels || links[i].level > spectrum->power_levels)
            return false;
    }
    for (size_t i = 0; i < sites[CW_PRIMARY_USERS].count; i++) {
        const struct cw_site *primary = &sites[CW_PRIMARY_USERS].items[i];
        double heard_w = 0;
        for (size_t j = 0; j < count; j++)
            if (links[j].channel == primary->channel)
                heard_w += delivered_w(network, links[j], primary);
        if (heard_w >= spectrum->interference_threshold_w)
            return false;
    }
    return true;
}

struct score {
    size_t served;
    double smallest_bps, second_bps, throughput_bps;
};

static struct score score_of(const struct cw_network *network, const struct cw_plan_link *links,
                             size_t count)
{
    struct score score = {count, count ? INFINITY : 0, INFINITY, 0};
    for (size_t i = 0; i < count; i++) {
        const struct cw_site *user = &network->surroundings.sites[CW_USERS].items[links[i].user];
        double rate_bps =
            network->spectrum.channel_width_hz *
            log2(1 + delivered_w(network, links[i], user) / network->spectrum.noise_w);
        score.second_bps = fmin(score.second_bps, fmax(score.smallest_bps, rate_bps));
        score.smallest_bps = fmin(score.smallest_bps, rate_bps);
        score.throughput_bps += rate_bps;
    }
    return score;
}

static struct score judge(const struct cw_network *network, struct cw_plan plan)
{
    require(is_sound(network, plan.links.items, plan.links.count), "the plan breaks a rule");
    struct score score = score_of(network, plan.links.items, plan.links.count);
    free(plan.links.items);
    return score;
}

struct sample {
    uint64_t seed;
    struct cw_network network;
    struct cw_fair_map map;
    struct cw_fair_request request;
    CW_LIST(struct score) fullest; /* every plan that serves the most users */
    struct score best;
};

/* NOLINTNEXTLINE(misc-no-recursion) */
static void try_all(struct sample *sample, struct cw_plan_link *links, size_t count, uint32_t user)
{
    const struct cw_network *network = &sample->network;
    size_t left = network->surroundings.sites[CW_USERS].count - user;
    if (count + left < sample->best.served)
        return;
    if (left == 0) {
        struct score score = score_of(network, links, count);
        if (count > sample->best.served)
            sample->fullest.count = 0;
        if (count > sample->best.served || score.smallest_bps > sample->best.smallest_bps)
            sample->best = score;
        CW_PUSH(sample->fullest, score);
        return;
    }
    for (uint32_t station = 0; station < network->stations.count; station++)
        for (uint32_t channel = 0; channel < network->spectrum.channels; channel++)
            for (uint32_t level = 1; level <= network->spectrum.power_levels; level++) {
                links[count] = (struct cw_plan_link){station, user, channel, level};
                if (is_sound(network, links, count + 1))
                    try_all(sample, links, count + 1, user + 1);
            }
    try_all(sample, links, count, user + 1);
}

static void scatter(struct cw_random *random, uint32_t channels, size_t count, cw_sites *sites)
{
    while (sites->count < count) {
        struct cw_site site = {.id = "x", .channel = cw_random_below(random, channels)};
        site.at.x_m = cw_random_between(random, 0, 100);
        site.at.y_m = cw_random_between(random, 0, 100);
        site.power_w = cw_random_between(random, 0, 1);
        CW_PUSH(*sites, site);
    }
}

/* Thresholds run from harsh to so mild that only the sum of several links does harm. */
static void draw(struct sample *sample)
{
    struct cw_random random = cw_random_stream(sample->seed, "case");
    struct cw_network *network = &sample->network;
    uint32_t channels = 1 + cw_random_below(&random, 2), levels = 1 + cw_random_below(&random, 3);
    network->spectrum =
        (struct cw_spectrum){.channels = channels,
                             .power_levels = levels,
                             .channel_width_hz = 1e6,
                             .max_power_w = 2.5,
                             .noise_w = 1e-6,
                             .path_loss_exponent = 2,
                             .receive_threshold_w = 1e-3,
                             .interference_threshold_w = cw_random_between(&random, 2e-4, 1.5e-3)};
    cw_sites *sites = network->surroundings.sites;
    scatter(&random, channels, 2 + cw_random_below(&random, 3), &network->stations);
    scatter(&random, channels, 1 + cw_random_below(&random, MOST_USERS), &sites[CW_USERS]);
    scatter(&random, channels, cw_random_below(&random, 2), &sites[CW_PRIMARY_USERS]);
    scatter(&random, channels, cw_random_below(&random, 2), &sites[CW_PRIMARY_STATIONS]);
    struct cw_error error;
    require(cw_fair_map_init(&sample->map, network, &error), "%s", error.message);
    sample->request = (struct cw_fair_request){.map = &sample->map, .seed = sample->seed};
    try_all(sample, (struct cw_plan_link[MOST_USERS]){0}, 0, 0);
}

static struct sample samples[CASES];

#define EACH_SAMPLE for (struct sample *sample = samples; sample < samples + CASES; sample++)
#define expect(condition) require(condition, "seed %d: not %s", (int)sample->seed, #condition)

static int draw_all(void **state __attribute__((unused)))
{
    EACH_SAMPLE
    {
        sample->seed = (uint64_t)(sample - samples);
        draw(sample);
    }
    return 0;
}

static int free_all(void **state __attribute__((unused)))
{
    EACH_SAMPLE
    {
        cw_fair_map_free(&sample->map);
        cw_surroundings_free(&sample->network.surroundings);
        free(sample->network.stations.items);
        free(sample->fullest.items);
    }
    return 0;
}

static bool is_same(double a_bps, double b_bps)
{
    return fabs(a_bps - b_bps) <= 1e-6 * b_bps;
}

/* Holds for any answer, however early it was cut short. */
static struct score judge_answer(const struct sample *sample, struct cw_fair_answer answer)
{
    bool is_optimal = cw_fair_is_optimal(&sample->map, &answer);
    struct score score = judge(&sample->network, answer.plan);
    expect(answer.most_served >= sample->best.served);
    expect(score.served == 0 || answer.bound_bps >= sample->best.smallest_bps * (1 - 1e-12));
    expect(!(answer.relaxation_bps < answer.bound_bps));
    expect(!is_optimal || (score.served == sample->best.served &&
                           is_same(score.smallest_bps, sample->best.smallest_bps)));
    return score;
}

TEST(exact_proves_the_optimum)
{
    size_t partly_served = 0;
    EACH_SAMPLE
    {
        struct cw_fair_answer answer = cw_fair_exact.solve(&sample->request);
        expect(cw_fair_is_optimal(&sample->map, &answer) && !isnan(answer.relaxation_bps));
        partly_served += judge_answer(sample, answer).served < sample->map.users;
    }
    assert_in_range(partly_served, CASES / 10, CASES - CASES / 10);
}

static struct score most_throughput(const struct sample *sample, double floor_bps)
{
    struct score best = {0};
    for (size_t i = 0; i < sample->fullest.count; i++) {
        struct score score = sample->fullest.items[i];
        if (score.smallest_bps >= floor_bps && score.throughput_bps > best.throughput_bps)
            best = score;
    }
    return best;
}

TEST(bipa_takes_the_chapters_steps)
{
    size_t overshoots = 0;
    EACH_SAMPLE
    {
        struct score expected = {0}, next = most_throughput(sample, 0);
        for (; next.served > 0; next = most_throughput(sample, next.second_bps))
            expected = next;
        struct score score = judge_answer(sample, cw_fair_bipa.solve(&sample->request));
        expect(score.served == expected.served);
        expect(is_same(score.throughput_bps, expected.throughput_bps));
        overshoots += !is_same(score.smallest_bps, sample->best.smallest_bps);
    }
    assert_true(overshoots > 0);
}

TEST(search_nearly_always_finds_the_optimum)
{
    size_t misses = 0;
    EACH_SAMPLE
    {
        struct score score = judge_answer(sample, cw_fair_search.solve(&sample->request));
        misses += score.served < sample->best.served ||
                  !is_same(score.smallest_bps, sample->best.smallest_bps);
    }
    assert_in_range(misses, 0, CASES / 50);
}

static struct score solve_model(const struct sample *sample, struct cw_fair_model *model)
{
    struct cw_lp_answer solution = {0};
    struct cw_plan plan = {0};
    expect(cw_lp_solve(&model->lp, &(struct cw_lp_options){0}, &solution) == CW_LP_OPTIMAL);
    expect(cw_fair_model_read(model, &sample->map, solution.values, &plan));
    cw_lp_answer_free(&solution);
    cw_fair_model_free(model);
    return judge(&sample->network, plan);
}

TEST(every_form_of_the_programme_has_the_true_optimum)
{
    EACH_SAMPLE
    {
        struct cw_fair_model model = {0};
        struct cw_fair_goal goal = {.most_served = sample->map.users};
        expect(cw_fair_model_of_patterns(&sample->map, goal, &model));
        expect(solve_model(sample, &model).served == sample->best.served);
        expect(cw_fair_model_of_links(&sample->map, goal, &model));
        expect(solve_model(sample, &model).served == sample->best.served);
        expect(cw_fair_model_of_max_min(&sample->map, sample->best.served, &model));
        expect(sample->best.served == 0 ||
               is_same(solve_model(sample, &model).smallest_bps, sample->best.smallest_bps));
        cw_fair_model_free(&model);
    }
}

TEST(pooling_clear_channels_leaves_the_relaxation_as_it_is)
{
    EACH_SAMPLE
    {
        struct cw_fair_model whole = {0}, pooled = {0};
        struct cw_lp_answer answers[2] = {0};
        expect(cw_fair_model_of_max_min(&sample->map, sample->best.served, &whole));
        expect(cw_fair_model_of_relaxation(&sample->map, sample->best.served, &pooled));
        cw_lp_solve(&whole.lp, &(struct cw_lp_options){.relaxes = true}, &answers[0]);
        cw_lp_solve(&pooled.lp, &(struct cw_lp_options){0}, &answers[1]);
        expect(is_same(answers[1].objective, answers[0].objective));
        cw_lp_answer_free(&answers[0]);
        cw_lp_answer_free(&answers[1]);
        cw_fair_model_free(&whole);
        cw_fair_model_free(&pooled);
    }
}

static cw_time tick(void)
{
    static cw_time ticks;
    return ++ticks;
}

TEST(a_deadline_leaves_a_sound_plan_and_true_bounds)
{
    size_t stopped = 0;
    EACH_SAMPLE
    {
        for (const struct cw_fair_solver *const *solver = cw_fair_solvers; *solver; solver++) {
            struct cw_fair_request request = sample->request;
            request.deadline = (struct cw_deadline){tick, tick() + (cw_time)sample->seed % 120};
            struct cw_fair_answer answer = (*solver)->solve(&request);
            expect(answer.stop == CW_FAIR_FINISHED || answer.stop == CW_FAIR_OUT_OF_TIME);
            stopped += answer.stop == CW_FAIR_OUT_OF_TIME;
            judge_answer(sample, answer);
        }
    }
    assert_true(stopped > CASES / 10);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(exact_proves_the_optimum),
        cmocka_unit_test(bipa_takes_the_chapters_steps),
        cmocka_unit_test(search_nearly_always_finds_the_optimum),
        cmocka_unit_test(every_form_of_the_programme_has_the_true_optimum),
        cmocka_unit_test(pooling_clear_channels_leaves_the_relaxation_as_it_is),
        cmocka_unit_test(a_deadline_leaves_a_sound_plan_and_true_bounds),
    };
    return cmocka_run_group_tests(tests, draw_all, free_all);
}
