/* A hidden semi-Markov model. On entering a state the chain draws a sojourn of 1 to `longest`
 * steps, emits a symbol at each of them, and then draws the next state, which may be the same.
 * The last sojourn may outlast the sequence. With `longest` 1 it is a plain hidden Markov model.
 *
 * As in Yu and Kobayashi's formulation, the algorithms follow the pair (state, steps left), so a
 * step costs states * (states + longest). */
#ifndef CW_SOLVERS_PREDICTION_HSMM_H
#define CW_SOLVERS_PREDICTION_HSMM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A step with no observation. Any symbol outside the alphabet is taken as one. */
#define CW_HSMM_MISSING UINT32_MAX

/* Every row sums to 1. The same shape holds expected counts. */
struct cw_hsmm {
    size_t states, symbols, longest;
    double *start;      /* [state] */
    double *transition; /* [from * states + to] */
    double *sojourn;    /* [state * longest + steps - 1] */
    double *emission;   /* [state * symbols + symbol] */
};

struct cw_hsmm_sequence {
    const uint32_t *symbols;
    size_t length;
};

/* All zeros, for the caller to fill. */
struct cw_hsmm cw_hsmm_new(size_t states, size_t symbols, size_t longest);
void cw_hsmm_free(struct cw_hsmm *model);

/* Scales a row to sum to 1 and returns its former sum. A row of zeros stays so. */
double cw_hsmm_normalise(double *row, size_t count);

/* Filtering. A belief is [state * longest + steps left after this one]. */

void cw_hsmm_begin(const struct cw_hsmm *model, double *belief);

/* One step on, with nothing observed yet. `before` and `after` do not overlap. */
void cw_hsmm_advance(const struct cw_hsmm *model, const double *before, double *after);

/* Takes in the symbol of this step, and returns its probability: 1 if it is missing. A symbol of
 * probability 0 leaves the belief as it was. */
double cw_hsmm_observe(const struct cw_hsmm *model, double *belief, uint32_t symbol);

/* Whole sequences, in memory of length * states * longest. A symbol that the model cannot emit
 * at its step makes the logarithm -INFINITY; all other results then treat it as missing. */

/* Forward-backward. Returns the log-likelihood, and fills `posterior` [step * states + state] and
 * adds to `counts`, where these are not NULL. */
double cw_hsmm_smooth(const struct cw_hsmm *model, struct cw_hsmm_sequence sequence,
                      double *posterior, struct cw_hsmm *counts);

/* The states along the likeliest series of sojourns; returns its joint log-probability. */
double cw_hsmm_viterbi(const struct cw_hsmm *model, struct cw_hsmm_sequence sequence,
                       uint32_t *path);

/* One round of EM. Returns the log-likelihood before it, which the round never lowers. Rows that
 * the data say nothing about stay as they were. */
double cw_hsmm_reestimate(struct cw_hsmm *model, const struct cw_hsmm_sequence *sequences,
                          size_t count);

/* Online (stepwise) EM, for a stream cut into sequences. `counts` is all the memory there is: it
 * starts as the prior's pseudo-counts, and fades by `keep`, in (0, 1], at each call. Returns the
 * log-likelihood before the update. */
double cw_hsmm_update(struct cw_hsmm *model, struct cw_hsmm *counts,
                      struct cw_hsmm_sequence sequence, double keep);

#endif
