/* The exits that a user might take, and the evidence for each at one fix. */
#ifndef CW_SOLVERS_PREDICTION_CUES_H
#define CW_SOLVERS_PREDICTION_CUES_H

#include <string.h>

#include "solvers/prediction/predictor.h"

enum {
    CW_MAX_CANDIDATES = CW_MAX_EXITS + CW_MAX_NEARBY + CW_MAX_HABITS + 2
};

struct cw_exit_candidate {
    uint64_t key;
    const struct cw_exit *exit;     /* or NULL */
    const struct cw_nearby *nearby; /* or NULL */
    float cues[CW_CUES];
    double likeness;    /* of this fix to the samples that ended there, summed */
    double left_s;      /* what those samples had left, if `likeness` is not 0 */
    double probability; /* by the cues alone */
};

struct cw_evidence {
    double regimes[CW_REGIMES]; /* shares, which sum to 1 */
    double course_m; /* until a straight course leaves the cell; 0 if it does not or is unknown */
    struct cw_point landing;      /* where the moves of samples like this fix would end */
    double landing_trust;         /* from 0 to 1 */
    uint8_t slots[UINT8_MAX + 1]; /* a hash table of positions in `candidates`, plus 1 */
    size_t count;
    struct cw_exit_candidate candidates[CW_MAX_CANDIDATES];
};

/* The logarithm of a positive number to within 0.002, which is all that a cue needs. */
static inline float cw_cues_log(float value)
{
    int32_t bits;
    memcpy(&bits, &value, sizeof bits);
    float power = (float)((bits >> 23) - 127), part = (float)(bits & 0x7fffff) / 0x800000;
    return 0.693147F * power + part * (0.986179F + part * (-0.407F + part * 0.113968F));
}

/* Counts enter as log(1 + count / rare). A source that has seen nothing then says nothing, which
 * is how the prediction backs off to the others. */
static inline float cw_cues_count(double count, float rare)
{
    return cw_cues_log(1 + (float)count * (1 / rare));
}

#define CW_RARE_COUNT 0.5F

void cw_cues_gather(const struct cw_predictor *predictor, const struct cw_visit *visit,
                    const struct cw_motion *motion, struct cw_evidence *evidence);

/* Sets each candidate's probability afresh. */
void cw_cues_combine(const struct cw_weights *weights, struct cw_evidence *evidence);

/* A step of gradient ascent on the log-probability of `next`, if it was a candidate. */
void cw_cues_train(const struct cw_evidence *evidence, uint64_t next, double rate,
                   struct cw_weights *weights);

/* The part of cw_cues_gather that draws on everyone's visits. */
void cw_cues_from_samples(const struct cw_predictor *predictor, const struct cw_visit *visit,
                          const struct cw_motion *motion, struct cw_evidence *evidence);

/* The geometric part of cw_cues_gather, for a predictor with relays nearby. */
void cw_cues_from_geometry(const struct cw_predictor *predictor, const struct cw_motion *motion,
                           struct cw_evidence *evidence);

#endif
