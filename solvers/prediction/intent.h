/* Follows a visit with a hidden semi-Markov model. The hidden state is the exit that the user is
 * heading for, and its sojourn is the time until the handover. A sojourn that ends with the user
 * still here was a change of mind, and another begins. */
#ifndef CW_SOLVERS_PREDICTION_INTENT_H
#define CW_SOLVERS_PREDICTION_INTENT_H

#include "solvers/prediction/cues.h"

/* Moves the belief on to this fix and weighs it by the evidence, which has a candidate. */
struct cw_forecast cw_intent_follow(struct cw_intent *intent, const struct cw_predictor *predictor,
                                    const struct cw_motion *motion,
                                    const struct cw_evidence *evidence);

#endif
