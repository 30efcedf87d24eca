/* Turns the evidence at a fix into a forecast. The cues rank the exits as if the handover were
 * near, so the probability and the time come from regressions that hold at any point of a visit. */
#ifndef CW_SOLVERS_PREDICTION_FORECAST_H
#define CW_SOLVERS_PREDICTION_FORECAST_H

#include "solvers/prediction/cues.h"

struct cw_reading {
    uint64_t relay;                  /* the likeliest exit */
    double rows[CW_REGRESSION_ROWS]; /* shares, which sum to 1 */
    double signs[CW_SIGNS];
};

/* The evidence is that of the user's latest fix, and has a candidate. */
struct cw_reading cw_forecast_read(const struct cw_user_history *history,
                                   const struct cw_evidence *evidence);

struct cw_forecast cw_forecast_make(const struct cw_reading *reading,
                                    const struct cw_regressions *regressions);

#endif
