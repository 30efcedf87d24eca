/* Fits the predictor's tables to traces, and prints solvers/prediction/weights.c:
 *
 *     prediction_fit TRACE METRES [TRACE METRES]...
 *
 * METRES is the grid, or 0 for the trace's own cells. Every trace counts alike. The regressions are
 * fitted to the weights that are compiled in, so build with the result and run it once more. */
#include <string.h>

#include "common/random.h"
#include "solvers/prediction/forecast.h"
#include "workbench/predict/score.h"

enum {
    EXAMPLES = 6000, /* drawn from each trace, of last fixes and of all fixes */
    CHOICE_ROUNDS = 600000,
    READING_ROUNDS = 3000000,
};

static const double shrinkage = 0.0005;
static const double last_fix_share = 0.75, last_reading_share = 0.1;

struct example {
    struct cw_outcome outcome;
    struct cw_reading reading;
    double regimes[CW_REGIMES];
    size_t count;
    struct cw_exit_candidate *candidates;
};

/* An even sample of the examples offered. */
struct pool {
    size_t offered;
    struct example examples[EXAMPLES];
};

struct lesson {
    struct pool last, any;
};

static void offer(struct pool *pool, const struct cw_replay_row *row, struct cw_outcome outcome,
                  struct cw_random *random)
{
    size_t place = pool->offered++;
    if (place >= EXAMPLES)
        place = cw_random_below(random, (uint32_t)pool->offered);
    if (place >= EXAMPLES)
        return;
    struct cw_evidence evidence;
    cw_cues_gather(row->predictor, &row->history->visit, &row->history->motion, &evidence);
    struct example *example = &pool->examples[place];
    example->outcome = outcome;
    example->reading = cw_forecast_read(row->history, &evidence);
    memcpy(example->regimes, evidence.regimes, sizeof example->regimes);
    example->count = evidence.count;
    free(example->candidates);
    example->candidates =
        cw_clone(evidence.candidates, evidence.count, sizeof *evidence.candidates);
}

static bool collect(const char *path, double grid_m, struct lesson *lesson,
                    struct cw_random *random, struct cw_error *error)
{
    struct cw_trace trace;
    if (!cw_trace_read(path, NULL, &trace, error))
        return false;
    struct cw_layout layout = {.trace = &trace, .grid_m = grid_m, .by_cell = grid_m == 0};
    cw_layout_open(&layout);
    struct cw_outcome *outcomes = cw_outcomes_new(&layout);
    struct cw_replay *replay = cw_replay_new(&layout);
    for (struct cw_replay_row row; cw_replay_next(replay, &row);) {
        struct cw_outcome outcome = outcomes[row.fix];
        if (outcome.next == CW_NO_RELAY || row.guesses[CW_GUESSER_HSMM].relay == CW_NO_RELAY)
            continue;
        offer(&lesson->any, &row, outcome, random);
        if (outcome.is_last)
            offer(&lesson->last, &row, outcome, random);
    }
    cw_replay_free(replay);
    free(outcomes);
    cw_layout_close(&layout);
    cw_trace_free(&trace);
    return lesson->last.offered > 0 || cw_fail(error, CW_BAD_INPUT, "%s has no handovers", path);
}

static const struct example *draw(const struct lesson *lessons, size_t count, double last_share,
                                  struct cw_random *random)
{
    const struct lesson *lesson = &lessons[cw_random_below(random, (uint32_t)count)];
    const struct pool *pool = cw_random_unit(random) < last_share ? &lesson->last : &lesson->any;
    return &pool->examples[cw_random_below(random, (uint32_t)CW_MIN(pool->offered, EXAMPLES))];
}

static void fit_choice(const struct example *example, double rate, struct cw_weights *weights)
{
    struct cw_evidence evidence;
    evidence.count = example->count;
    memcpy(evidence.regimes, example->regimes, sizeof evidence.regimes);
    memcpy(evidence.candidates, example->candidates, example->count * sizeof *example->candidates);
    cw_cues_combine(weights, &evidence);
    cw_cues_train(&evidence, example->outcome.next, rate, weights);
    /* Regimes differ only where the examples insist, and cues that say the same share a weight. */
    for (size_t cue = 0; cue < CW_CUES; cue++) {
        float mean = 0;
        for (size_t regime = 0; regime < CW_REGIME_UNPLACED; regime++)
            mean += weights->of[regime][cue] / CW_REGIME_UNPLACED;
        for (size_t regime = 0; regime < CW_REGIMES; regime++)
            weights->of[regime][cue] -=
                (float)(rate * shrinkage * (weights->of[regime][cue] - 0.7 * mean));
    }
}

/* Logistic regression for the odds, and median regression for the time. */
static void fit_reading(const struct example *example, double rate, struct cw_regressions *fitted)
{
    const struct cw_reading *reading = &example->reading;
    struct cw_forecast forecast = cw_forecast_make(reading, fitted);
    double surprise = (forecast.relay == example->outcome.next) - forecast.probability;
    double lateness = example->outcome.in_s > forecast.in_s ? 0.3 : -0.3;
    for (size_t row = 0; row < CW_REGRESSION_ROWS; row++)
        for (size_t sign = 0; sign < CW_SIGNS; sign++) {
            double step = rate * reading->rows[row] * reading->signs[sign];
            fitted->odds[row][sign] += (float)(step * surprise);
            fitted->time[row][sign] += (float)(step * lateness);
        }
}

static void print_row(const float *row, size_t count)
{
    for (size_t i = 0; i < count; i++)
        printf("%s%.3fF", i ? ", " : "{", row[i]);
    puts("},");
}

static void print_tables(const struct cw_weights *weights, const struct cw_regressions *fitted)
{
    puts("/* Printed by tests/benchmarks/prediction_fit; docs/design/prediction.md names the "
         "traces. */\n"
         "#include \"solvers/prediction/weights.h\"\n\n"
         "const struct cw_weights cw_initial_weights = {{");
    for (size_t regime = 0; regime < CW_REGIMES; regime++)
        print_row(weights->of[regime], CW_CUES);
    puts("}};\n\nconst struct cw_regressions cw_fitted_regressions = {\n.odds = {");
    for (size_t row = 0; row < CW_REGRESSION_ROWS; row++)
        print_row(fitted->odds[row], CW_SIGNS);
    puts("},\n.time = {");
    for (size_t row = 0; row < CW_REGRESSION_ROWS; row++)
        print_row(fitted->time[row], CW_SIGNS);
    puts("},\n};");
}

static void fit(const struct lesson *lessons, size_t count, struct cw_random *random)
{
    struct cw_weights weights = {0};
    struct cw_regressions fitted = {0};
    for (size_t round = CHOICE_ROUNDS; round > 0; round--)
        fit_choice(draw(lessons, count, last_fix_share, random),
                   0.02 * (double)round / CHOICE_ROUNDS, &weights);
    for (size_t round = READING_ROUNDS; round > 0; round--)
        fit_reading(draw(lessons, count, last_reading_share, random),
                    0.005 * (double)round / READING_ROUNDS, &fitted);
    print_tables(&weights, &fitted);
}

int main(int argc, char **argv)
{
    size_t count = (size_t)(argc - 1) / 2;
    struct lesson *lessons = cw_alloc(count, sizeof *lessons);
    struct cw_random random = cw_random_stream(1, "fit");
    struct cw_error error = {0};
    bool done = (count > 0 && argc % 2 == 1) ||
                cw_fail(&error, CW_BAD_INPUT, "usage: prediction_fit TRACE METRES...");
    for (size_t i = 0; done && i < count; i++)
        done =
            collect(argv[1 + 2 * i], strtod(argv[2 + 2 * i], NULL), &lessons[i], &random, &error);
    if (done)
        fit(lessons, count, &random);
    else
        fprintf(stderr, "%s\n", error.message);
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < EXAMPLES; j++) {
            free(lessons[i].last.examples[j].candidates);
            free(lessons[i].any.examples[j].candidates);
        }
    free(lessons);
    return (int)error.status;
}
