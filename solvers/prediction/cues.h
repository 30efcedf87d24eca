/* The exits that a user might take, and the evidence for each at one fix. */
#ifndef CW_SOLVERS_PREDICTION_CUES_H
#define CW_SOLVERS_PREDICTION_CUES_H

#include "solvers/prediction/predictor.h"

enum {
    CW_MAX_CANDIDATES = CW_MAX_EXITS + CW_MAX_NEARBY + CW_MAX_HABITS + 2
};

struct cw_candidate {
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
    size_t count;
    struct cw_candidate candidates[CW_MAX_CANDIDATES];
};

void cw_cues_gather(const struct cw_predictor *predictor, const struct cw_visit *visit,
                    const struct cw_motion *motion, struct cw_evidence *evidence);

/* Sets each candidate's probability afresh. */
void cw_cues_combine(const struct cw_weights *weights, struct cw_evidence *evidence);

/* A step of gradient ascent on the log-probability of `next`, if it was a candidate. */
void cw_cues_train(const struct cw_evidence *evidence, uint64_t next, double rate,
                   struct cw_weights *weights);

/* The geometric part of cw_cues_gather, for a predictor with relays nearby. */
void cw_cues_from_geometry(const struct cw_predictor *predictor, const struct cw_motion *motion,
                           struct cw_evidence *evidence);

#endif
