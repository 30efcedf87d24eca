/* The model and its forward filter. */
#include "solvers/prediction/hsmm.h"

#include "common/memory.h"

/* Smaller probabilities become 0, so that dividing by one cannot overflow. */
static const double negligible = 1e-280;

struct cw_hsmm cw_hsmm_new(size_t states, size_t symbols, size_t longest)
{
    return (struct cw_hsmm){
        .states = states,
        .symbols = symbols,
        .longest = longest,
        .start = cw_alloc(states, sizeof(double)),
        .transition = cw_alloc(states * states, sizeof(double)),
        .sojourn = cw_alloc(states * longest, sizeof(double)),
        .emission = cw_alloc(states * symbols, sizeof(double)),
    };
}

void cw_hsmm_free(struct cw_hsmm *model)
{
    free(model->start);
    free(model->transition);
    free(model->sojourn);
    free(model->emission);
    *model = (struct cw_hsmm){0};
}

double cw_hsmm_normalise(double *row, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += row[i];
    for (size_t i = 0; sum > 0 && i < count; i++)
        row[i] /= sum;
    return sum;
}

static double unless_negligible(double probability)
{
    return probability < negligible ? 0 : probability;
}

void cw_hsmm_begin(const struct cw_hsmm *model, double *belief)
{
    for (size_t state = 0, i = 0; state < model->states; state++)
        for (size_t left = 0; left < model->longest; left++, i++)
            belief[i] = unless_negligible(model->start[state] * model->sojourn[i]);
}

void cw_hsmm_advance(const struct cw_hsmm *model, const double *before, double *after)
{
    size_t states = model->states, longest = model->longest;
    for (size_t state = 0, i = 0; state < states; state++) {
        double entering = 0;
        for (size_t from = 0; from < states; from++)
            entering += before[from * longest] * model->transition[from * states + state];
        for (size_t left = 0; left + 1 < longest; left++, i++)
            after[i] = unless_negligible(before[i + 1] + entering * model->sojourn[i]);
        after[i] = unless_negligible(entering * model->sojourn[i]);
        i++;
    }
}

double cw_hsmm_observe(const struct cw_hsmm *model, double *belief, uint32_t symbol)
{
    if (symbol >= model->symbols)
        return 1;
    const double *column = model->emission + symbol;
    double sum = 0;
    for (size_t state = 0, i = 0; state < model->states; state++)
        for (size_t left = 0; left < model->longest; left++, i++)
            sum += belief[i] * column[state * model->symbols];
    for (size_t state = 0, i = 0; sum > 0 && state < model->states; state++)
        for (size_t left = 0; left < model->longest; left++, i++)
            belief[i] = belief[i] * column[state * model->symbols] / sum;
    return sum;
}
