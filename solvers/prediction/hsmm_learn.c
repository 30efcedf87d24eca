/* Forward-backward, and the two kinds of EM that rest on it. */
#include <math.h>
#include <string.h>

#include "common/memory.h"
#include "solvers/prediction/hsmm.h"

static double forward(const struct cw_hsmm *model, struct cw_hsmm_sequence sequence,
                      double *beliefs)
{
    size_t size = model->states * model->longest;
    double log_likelihood = 0;
    for (size_t step = 0; step < sequence.length; step++) {
        double *belief = beliefs + step * size;
        if (step == 0)
            cw_hsmm_begin(model, belief);
        else
            cw_hsmm_advance(model, belief - size, belief);
        log_likelihood += log(cw_hsmm_observe(model, belief, sequence.symbols[step]));
    }
    return log_likelihood;
}

/* Turns a step's filtered belief into its posterior, given the posterior of the step after. Going
 * back by posteriors keeps every number in range without scale factors. */
static void backward(const struct cw_hsmm *model, double *belief, const double *later,
                     double *scratch, struct cw_hsmm *counts)
{
    size_t states = model->states, longest = model->longest, size = states * longest;
    double *gain = scratch, *onward = scratch + size;
    cw_hsmm_advance(model, belief, gain);
    for (size_t i = 0; i < size; i++)
        gain[i] = gain[i] > 0 ? later[i] / gain[i] : 0;
    memset(onward, 0, states * sizeof *onward);
    for (size_t to = 0; to < states; to++) {
        double entry_gain = 0, entering = 0;
        for (size_t i = to * longest; i < (to + 1) * longest; i++)
            entry_gain += model->sojourn[i] * gain[i];
        for (size_t from = 0; from < states; from++) {
            double transition = model->transition[from * states + to];
            onward[from] += transition * entry_gain;
            entering += belief[from * longest] * transition;
            if (counts)
                counts->transition[from * states + to] +=
                    belief[from * longest] * transition * entry_gain;
        }
        for (size_t i = to * longest; counts && i < (to + 1) * longest; i++)
            counts->sojourn[i] += entering * model->sojourn[i] * gain[i];
    }
    for (size_t state = 0, i = 0; state < states; state++)
        for (size_t left = 0; left < longest; left++, i++)
            belief[i] *= left > 0 ? gain[i - 1] : onward[state];
    cw_hsmm_normalise(belief, size);
}

static void count_step(struct cw_hsmm *counts, const double *belief, uint32_t symbol, bool is_first)
{
    size_t longest = counts->longest;
    for (size_t state = 0; (is_first || symbol < counts->symbols) && state < counts->states;
         state++) {
        double share = 0;
        for (size_t i = state * longest; i < (state + 1) * longest; i++) {
            share += belief[i];
            if (is_first)
                counts->sojourn[i] += belief[i];
        }
        if (symbol < counts->symbols)
            counts->emission[state * counts->symbols + symbol] += share;
        if (is_first)
            counts->start[state] += share;
    }
}

double cw_hsmm_smooth(const struct cw_hsmm *model, struct cw_hsmm_sequence sequence,
                      double *posterior, struct cw_hsmm *counts)
{
    size_t states = model->states, size = states * model->longest;
    CW_SCRATCH double *beliefs = cw_alloc(sequence.length, size * sizeof *beliefs);
    CW_SCRATCH double *scratch = cw_alloc(size + states, sizeof *scratch);
    double log_likelihood = forward(model, sequence, beliefs);
    for (size_t step = sequence.length; (posterior || counts) && step-- > 0;) {
        double *belief = beliefs + step * size;
        if (step + 1 < sequence.length)
            backward(model, belief, belief + size, scratch, counts);
        if (counts)
            count_step(counts, belief, sequence.symbols[step], step == 0);
        if (!posterior)
            continue;
        memset(posterior + step * states, 0, states * sizeof *posterior);
        for (size_t i = 0; i < size; i++)
            posterior[step * states + i / model->longest] += belief[i];
    }
    return log_likelihood;
}

static void adopt_rows(double *rows, const double *counts, size_t count, size_t width)
{
    for (size_t row = 0; row < count; row++) {
        double sum = 0;
        for (size_t i = row * width; i < (row + 1) * width; i++)
            sum += counts[i];
        for (size_t i = row * width; sum > 0 && i < (row + 1) * width; i++)
            rows[i] = counts[i] / sum;
    }
}

static void adopt(struct cw_hsmm *model, const struct cw_hsmm *counts)
{
    adopt_rows(model->start, counts->start, 1, model->states);
    adopt_rows(model->transition, counts->transition, model->states, model->states);
    adopt_rows(model->sojourn, counts->sojourn, model->states, model->longest);
    adopt_rows(model->emission, counts->emission, model->states, model->symbols);
}

double cw_hsmm_reestimate(struct cw_hsmm *model, const struct cw_hsmm_sequence *sequences,
                          size_t count)
{
    CW_SCOPED(cw_hsmm) counts = cw_hsmm_new(model->states, model->symbols, model->longest);
    double log_likelihood = 0;
    for (size_t i = 0; i < count; i++)
        log_likelihood += cw_hsmm_smooth(model, sequences[i], NULL, &counts);
    adopt(model, &counts);
    return log_likelihood;
}

static void fade(double *counts, size_t count, double keep)
{
    for (size_t i = 0; i < count; i++)
        counts[i] *= keep;
}

double cw_hsmm_update(struct cw_hsmm *model, struct cw_hsmm *counts,
                      struct cw_hsmm_sequence sequence, double keep)
{
    fade(counts->start, model->states, keep);
    fade(counts->transition, model->states * model->states, keep);
    fade(counts->sojourn, model->states * model->longest, keep);
    fade(counts->emission, model->states * model->symbols, keep);
    double log_likelihood = cw_hsmm_smooth(model, sequence, NULL, counts);
    adopt(model, counts);
    return log_likelihood;
}
