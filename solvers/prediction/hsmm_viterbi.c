/* The likeliest series of sojourns, in logarithms. */
#include <math.h>

#include "common/memory.h"
#include "solvers/prediction/hsmm.h"

/* Scores and origins are shaped like beliefs; an origin is a position in the step before. */
static void advance(const struct cw_hsmm *model, const double *before, double *after,
                    size_t *origins)
{
    size_t states = model->states, longest = model->longest;
    for (size_t state = 0, i = 0; state < states; state++) {
        double entering = -INFINITY;
        size_t origin = 0;
        for (size_t from = 0; from < states; from++) {
            double score = before[from * longest] + log(model->transition[from * states + state]);
            if (score > entering) {
                entering = score;
                origin = from * longest;
            }
        }
        for (size_t left = 0; left < longest; left++, i++) {
            double score = entering + log(model->sojourn[i]);
            bool stays = left + 1 < longest && before[i + 1] > score;
            after[i] = stays ? before[i + 1] : score;
            origins[i] = stays ? i + 1 : origin;
        }
    }
}

/* False, with the scores unchanged, if no path can emit the symbol. */
static bool emit(const struct cw_hsmm *model, double *scores, uint32_t symbol)
{
    if (symbol >= model->symbols)
        return true;
    size_t size = model->states * model->longest;
    const double *column = model->emission + symbol;
    bool is_possible = false;
    for (size_t i = 0; i < size; i++)
        is_possible |= scores[i] > -INFINITY && column[i / model->longest * model->symbols] > 0;
    for (size_t i = 0; is_possible && i < size; i++)
        scores[i] += log(column[i / model->longest * model->symbols]);
    return is_possible;
}

double cw_hsmm_viterbi(const struct cw_hsmm *model, struct cw_hsmm_sequence sequence,
                       uint32_t *path)
{
    if (sequence.length == 0)
        return 0;
    size_t size = model->states * model->longest;
    size_t *origins = cw_alloc(sequence.length, size * sizeof *origins);
    double *both = cw_alloc(2 * size, sizeof *both), *scores = both;
    for (size_t i = 0; i < size; i++)
        scores[i] = log(model->start[i / model->longest]) + log(model->sojourn[i]);
    bool is_possible = emit(model, scores, sequence.symbols[0]);
    for (size_t step = 1; step < sequence.length; step++) {
        double *after = both + step % 2 * size;
        advance(model, scores, after, origins + step * size);
        scores = after;
        is_possible &= emit(model, scores, sequence.symbols[step]);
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
    free(origins);
    return log_probability;
}
