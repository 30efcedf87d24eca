/* The hidden semi-Markov model, against an enumeration of every series of sojourns. */
#include "common/memory.h"
#include "common/random.h"
#include "solvers/prediction/hsmm.h"
#include "tests/support/unit.h"

enum {
    MOST_STATES = 3,
    MOST_STEPS = 6,
};

static void draw_rows(double *rows, size_t count, size_t width, struct cw_random *random)
{
    for (double *row = rows; row < rows + count * width; row += width) {
        for (size_t i = 0; i < width; i++)
            row[i] = cw_random_between(random, 0.02, 1);
        cw_hsmm_normalise(row, width);
    }
}

static struct cw_hsmm draw_model(size_t states, size_t symbols, size_t longest,
                                 struct cw_random *random)
{
    struct cw_hsmm model = cw_hsmm_new(states, symbols, longest);
    draw_rows(model.start, 1, states, random);
    draw_rows(model.transition, states, states, random);
    draw_rows(model.sojourn, states, longest, random);
    draw_rows(model.emission, states, symbols, random);
    return model;
}

static void draw_symbols(uint32_t *symbols, size_t length, uint32_t bound, struct cw_random *random)
{
    for (size_t i = 0; i < length; i++)
        symbols[i] = cw_random_below(random, 4) ? cw_random_below(random, bound) : CW_HSMM_MISSING;
}

static void assert_rows(const double *rows, size_t count, size_t width)
{
    for (size_t row = 0; row < count; row++) {
        double sum = 0;
        for (size_t i = 0; i < width; i++)
            sum += rows[row * width + i];
        assert_near(sum, 1, 1e-9);
    }
}

static void assert_sound(const struct cw_hsmm *model)
{
    assert_rows(model->start, 1, model->states);
    assert_rows(model->transition, model->states, model->states);
    assert_rows(model->sojourn, model->states, model->longest);
    assert_rows(model->emission, model->states, model->symbols);
}

struct census {
    const struct cw_hsmm *model;
    struct cw_hsmm_sequence sequence;
    const uint32_t *claimed; /* Viterbi's path */
    uint32_t path[MOST_STEPS];
    double best, best_on_claimed, posterior[MOST_STEPS * MOST_STATES];
    struct cw_hsmm counts;
};

static void record(struct census *census, double probability)
{
    size_t length = census->sequence.length;
    census->best = fmax(census->best, probability);
    if (memcmp(census->path, census->claimed, length * sizeof *census->path) == 0)
        census->best_on_claimed = fmax(census->best_on_claimed, probability);
    for (size_t step = 0; step < length; step++) {
        uint32_t gait = census->path[step], symbol = census->sequence.symbols[step];
        census->posterior[step * census->model->states + gait] += probability;
        if (symbol != CW_HSMM_MISSING)
            census->counts.emission[gait * census->model->symbols + symbol] += probability;
    }
}

/* The probability of all ways to go on from `step`. */
/* NOLINTNEXTLINE(misc-no-recursion): at most MOST_STEPS deep */
static double enumerate(struct census *census, size_t step, double so_far)
{
    const struct cw_hsmm *model = census->model;
    if (step >= census->sequence.length) {
        record(census, so_far);
        return so_far;
    }
    double total = 0;
    for (size_t choice = 0; choice < model->states * model->longest; choice++) {
        size_t to = choice / model->longest, end = step + choice % model->longest + 1;
        size_t move = step ? census->path[step - 1] * model->states + to : to;
        double chance = (step ? model->transition : model->start)[move] * model->sojourn[choice];
        for (size_t i = step; i < end && i < census->sequence.length; i++) {
            census->path[i] = (uint32_t)to;
            if (census->sequence.symbols[i] != CW_HSMM_MISSING)
                chance *= model->emission[to * model->symbols + census->sequence.symbols[i]];
        }
        double part = enumerate(census, end, so_far * chance);
        (step ? census->counts.transition : census->counts.start)[move] += part;
        census->counts.sojourn[choice] += part;
        total += part;
    }
    return total;
}

static void assert_shares(const double *shares, const double *parts, size_t count, double total)
{
    for (size_t i = 0; i < count; i++)
        assert_near(shares[i], parts[i] / total, 1e-9);
}

TEST(everything_agrees_with_enumeration)
{
    struct cw_random random = cw_random_stream(1, "enumeration");
    for (size_t trial = 0; trial < 162; trial++) {
        size_t states = 1 + trial % 3, longest = 1 + trial / 3 % 3, length = 1 + trial / 9 % 6;
        struct cw_hsmm model = draw_model(states, 3, longest, &random);
        struct cw_hsmm counts = cw_hsmm_new(states, 3, longest);
        uint32_t symbols[MOST_STEPS], path[MOST_STEPS];
        draw_symbols(symbols, length, 3, &random);
        struct census census = {
            &model, {symbols, length}, path, .counts = cw_hsmm_new(states, 3, longest)};
        double best = cw_hsmm_viterbi(&model, census.sequence, path);
        double total = enumerate(&census, 0, 1), posterior[MOST_STEPS * MOST_STATES];
        assert_near(best, log(census.best), 1e-9);
        assert_near(best, log(census.best_on_claimed), 1e-9);
        double log_likelihood = cw_hsmm_smooth(&model, census.sequence, posterior, &counts);
        assert_near(log_likelihood, log(total), 1e-9);
        assert_shares(posterior, census.posterior, length * states, total);
        assert_shares(counts.start, census.counts.start, states, total);
        assert_shares(counts.transition, census.counts.transition, states * states, total);
        assert_shares(counts.sojourn, census.counts.sojourn, states * longest, total);
        assert_shares(counts.emission, census.counts.emission, states * 3, total);
        cw_hsmm_free(&census.counts);
        cw_hsmm_free(&counts);
        cw_hsmm_free(&model);
    }
}

TEST(likelihood_never_falls_in_em)
{
    struct cw_random random = cw_random_stream(1, "em");
    for (size_t trial = 0; trial < 16; trial++) {
        struct cw_hsmm model = draw_model(2 + trial % 3, 4, 1 + trial % 4, &random);
        uint32_t symbols[90];
        draw_symbols(symbols, CW_COUNT(symbols), 4, &random);
        struct cw_hsmm_sequence sequences[] = {{symbols, 60}, {symbols + 60, 30}, {symbols, 0}};
        double first = cw_hsmm_reestimate(&model, sequences, 3), last = first;
        for (size_t round = 0; round < 40; round++) {
            double now = cw_hsmm_reestimate(&model, sequences, 3);
            require(now >= last - 1e-9, "trial %zu fell from %g to %g", trial, last, now);
            last = now;
        }
        assert_true(last > first);
        assert_sound(&model);
        cw_hsmm_free(&model);
    }
}

TEST(online_updates_find_the_sojourns)
{
    struct cw_random random = cw_random_stream(1, "online");
    struct cw_hsmm model = draw_model(2, 2, 6, &random), counts = cw_hsmm_new(2, 2, 6);
    memcpy(model.emission, (double[]){0.9, 0.1, 0.1, 0.9}, 4 * sizeof(double));
    memcpy(model.transition, (double[]){0.1, 0.9, 0.9, 0.1}, 4 * sizeof(double));
    for (size_t round = 0; round < 100; round++) {
        uint32_t symbols[70];
        for (size_t i = 0; i < CW_COUNT(symbols); i++)
            symbols[i] = cw_random_below(&random, 5) ? i % 7 >= 2 : CW_HSMM_MISSING;
        cw_hsmm_update(&model, &counts, (struct cw_hsmm_sequence){symbols, 70}, 0.8);
    }
    assert_near(model.sojourn[2 - 1], 1, 0.02);
    assert_near(model.sojourn[6 + 5 - 1], 1, 0.02);
    cw_hsmm_free(&counts);
    cw_hsmm_free(&model);
}

TEST(an_unvisited_state_and_an_unseen_symbol_leave_no_zero_row)
{
    struct cw_random random = cw_random_stream(1, "unseen");
    struct cw_hsmm model = draw_model(2, 3, 2, &random);
    model.start[0] = model.transition[0] = 1;
    model.start[1] = model.transition[1] = 0;
    struct cw_hsmm_sequence seen = {(uint32_t[]){0, 1, 1, 0}, 4};
    struct cw_hsmm_sequence unseen = {(uint32_t[]){0, 2, 99, 1}, 4};
    for (size_t round = 0; round < 5; round++)
        assert_true(isfinite(cw_hsmm_reestimate(&model, &seen, 1)));
    assert_sound(&model);
    double posterior[4 * 2];
    uint32_t path[4] = {1, 1, 1, 1};
    assert_true(cw_hsmm_smooth(&model, unseen, posterior, NULL) == -INFINITY);
    assert_rows(posterior, 4, 2);
    assert_true(cw_hsmm_viterbi(&model, unseen, path) == -INFINITY);
    assert_memory_equal(path, (uint32_t[4]){0}, sizeof path);
    cw_hsmm_reestimate(&model, &unseen, 1);
    assert_sound(&model);
    cw_hsmm_free(&model);
}

TEST(a_hundred_thousand_steps_do_not_underflow)
{
    size_t length = 100000;
    struct cw_random random = cw_random_stream(1, "long");
    struct cw_hsmm model = draw_model(2, 2, 3, &random);
    for (size_t i = 0; i < 4; i++)
        model.emission[i] = 0.5;
    uint32_t *symbols = cw_alloc(length, sizeof *symbols), *path = cw_alloc(length, sizeof *path);
    double *posterior = cw_alloc(2 * length, sizeof *posterior);
    struct cw_hsmm_sequence sequence = {symbols, length};
    double log_likelihood = cw_hsmm_smooth(&model, sequence, posterior, NULL);
    assert_near(log_likelihood, (double)length * log(0.5), 1e-5);
    assert_rows(posterior, length, 2);
    double best = cw_hsmm_viterbi(&model, sequence, path);
    assert_true(isfinite(best) && best < log_likelihood);
    cw_hsmm_reestimate(&model, &sequence, 1);
    assert_sound(&model);
    free(posterior);
    free(path);
    free(symbols);
    cw_hsmm_free(&model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(everything_agrees_with_enumeration),
        cmocka_unit_test(likelihood_never_falls_in_em),
        cmocka_unit_test(online_updates_find_the_sojourns),
        cmocka_unit_test(an_unvisited_state_and_an_unseen_symbol_leave_no_zero_row),
        cmocka_unit_test(a_hundred_thousand_steps_do_not_underflow),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
