/* Each element is given a price. A cover costs at least the sum of the prices, less what the sets
 * that are cheaper than their members would save. Subgradient steps raise that bound. */
#include "solvers/cover/sets.h"

enum {
    PATIENCE = 10, /* steps without a better bound, before the stride is halved */
    MOST_STEPS = 1000,
};

#define LEAST_STRIDE 1e-3
#define MOMENTUM 0.7

/* Returns the bound, and adds its subgradient to what is kept of `slopes`. */
static double evaluate(const struct cw_sets *sets, const double *prices, double *slopes)
{
    double bound = 0;
    for (size_t element = 0; element < sets->elements; element++) {
        bound += prices[element];
        slopes[element] = MOMENTUM * slopes[element] + 1;
    }
    for (size_t set = 0; set < sets->costs.count; set++) {
        struct cw_span members = cw_sets_members(sets, set);
        double saving = -(double)sets->costs.items[set];
        for (size_t i = 0; i < members.count; i++)
            saving += prices[members.items[i]];
        if (saving <= 0)
            continue;
        bound -= saving;
        for (size_t i = 0; i < members.count; i++)
            slopes[members.items[i]]--;
    }
    return bound;
}

static void climb(size_t count, double *prices, double *slopes, double rise)
{
    double norm = 0;
    for (size_t i = 0; i < count; i++) {
        if (prices[i] == 0 && slopes[i] < 0)
            slopes[i] = 0;
        norm += slopes[i] * slopes[i];
    }
    for (size_t i = 0; i < count; i++)
        prices[i] = fmax(prices[i] + rise * slopes[i] / fmax(norm, 1), 0);
}

uint64_t cw_sets_relax(const struct cw_sets *sets, struct cw_sets_limits limits)
{
    CW_SCRATCH double *prices = cw_alloc(sets->elements, sizeof *prices);
    CW_SCRATCH double *slopes = cw_alloc(sets->elements, sizeof *slopes);
    double best = 0, stride = 1, known = (double)limits.enough;
    uint64_t steps = CW_MIN(limits.effort / (sets->members.count + 1), MOST_STEPS);
    for (int idle = 0; steps-- > 0 && stride > LEAST_STRIDE && best <= known - 1 &&
                       !cw_deadline_has_passed(limits.deadline);) {
        double bound = evaluate(sets, prices, slopes) - known * 1e-9;
        idle = bound > best ? 0 : idle + 1;
        best = fmax(best, bound);
        if (idle > 0 && idle % PATIENCE == 0)
            stride /= 2;
        climb(sets->elements, prices, slopes, stride * (known - bound));
    }
    return (uint64_t)ceil(best);
}
