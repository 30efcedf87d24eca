/* The likeliest series of sojourns, in logarithms. */
#include <math.h>

#include "common/memory.h"
#include "solvers/prediction/hsmm.h"

static void take_logs(double *logs, const double *table, size_t count)
{
    for (size_t i = 0; i < count; i++)
        logs[i] = log(table[i]);
}

static struct cw_hsmm in_logs(const struct cw_hsmm *model)
{
    size_t states = model->states;
    struct cw_hsmm logs = cw_hsmm_new(states, model->symbols, model->longest);
    take_logs(logs.start, model->start, states);
    take_logs(logs.transition, model->transition, states * states);
    take_logs(logs.sojourn, model->sojourn, states * model->longest);
    take_logs(logs.emission, model->emission, states * model->symbols);
    return logs;
}

/* Scores and origins are shaped like beliefs; an origin is a position in the step before. */
static void advance(const struct cw_hsmm *logs, const double *before, double *after,
                    size_t *origins)
{
    size_t states = logs->states, longest = logs->longest;
    for (size_t state = 0, i = 0; state < states; state++) {
        double entering = -INFINITY;
        size_t origin = 0;
        for (size_t from = 0; from < states; from++) {
            double score = before[from * longest] + logs->transition[from * states + state];
            if (score > entering) {
                entering = score;
                origin = from * longest;
            }
        }
        for (size_t left = 0; left < longest; left++, i++) {
            double score = entering + logs->sojourn[i];
            bool stays = left + 1 < longest && before[i + 1] > score;
            after[i] = stays ? before[i + 1] : score;
            origins[i] = stays ? i + 1 : origin;
        }
    }
}

/* False, with the scores unchanged, if no path can emit the symbol. */
static bool emit(const struct cw_hsmm *logs, double *scores, uint32_t symbol)
{
    if (symbol >= logs->symbols)
        return true;
    const double *column = logs->emission + symbol;
    bool is_possible = false;
    for (size_t state = 0, i = 0; state < logs->states; state++)
        for (size_t left = 0; left < logs->longest; left++, i++)
            is_possible |= scores[i] + column[state * logs->symbols] > -INFINITY;
    for (size_t state = 0, i = 0; is_possible && state < logs->states; state++)
        for (size_t left = 0; left < logs->longest; left++, i++)
            scores[i] += column[state * logs->symbols];
    return is_possible;
}

double cw_hsmm_viterbi(const struct cw_hsmm *model, struct cw_hsmm_sequence sequence,
                       uint32_t *path)
{
    if (sequence.length == 0 || model->longest == 0)
        return 0;
    CW_SCOPED(cw_hsmm) logs = in_logs(model);
    size_t size = model->states * model->longest;
    CW_SCRATCH size_t *origins = cw_alloc(sequence.length, size * sizeof *origins);
    double *both = cw_alloc(2 * size, sizeof *both), *scores = both;
    for (size_t i = 0; i < size; i++)
        scores[i] = logs.start[i / model->longest] + logs.sojourn[i];
    bool is_possible = emit(&logs, scores, sequence.symbols[0]);
    for (size_t step = 1; step < sequence.length; step++) {
        double *after = both + step % 2 * size;
        advance(&logs, scores, after, origins + step * size);
        scores = after;
        is_possible &= emit(&logs, scores, sequence.symbols[step]);
    }
    size_t best = 0;
    for (size_t i = 1; i < size; i++)
        if (scores[i] > scores[best])
            best = i;
    double log_probability = is_possible ? scores[best] : -INFINITY;
    for (size_t step = sequence.length; step-- > 0;) {
        path[step] = (uint32_t)(best / model->longest);
        best = origins[step * size + best];
    }
    free(both);
    return log_probability;
}
