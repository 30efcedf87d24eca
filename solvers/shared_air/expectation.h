/* What to expect of a link whose gains were measured with an error. Planning for the expected
 * outcome keeps a plan away from thresholds by as much as the error warrants, and no more. */
#ifndef CW_SOLVERS_SHARED_AIR_EXPECTATION_H
#define CW_SOLVERS_SHARED_AIR_EXPECTATION_H

#include <string.h>

#include "radio/shared_air.h"

/* A function of a power ratio from 2^-12 to 2^36, in steps of at most 0.07 dB. A float's leading
 * bits are the index, which saves a logarithm. */
enum {
    CW_CURVE_STEP_BITS = 6,
    CW_CURVE_LOWEST_OCTAVE = -12,
    CW_CURVE_POINTS = 48 << CW_CURVE_STEP_BITS,
};

struct cw_curve {
    float values[CW_CURVE_POINTS];
    float steps[CW_CURVE_POINTS]; /* the ratio from which the next point's value holds already */
};

static inline float cw_curve_at(const struct cw_curve *curve, float ratio)
{
    int32_t bits;
    memcpy(&bits, &ratio, sizeof bits);
    int32_t point = (bits >> (23 - CW_CURVE_STEP_BITS)) -
                    ((127 + CW_CURVE_LOWEST_OCTAVE) << CW_CURVE_STEP_BITS);
    point = point < 0 ? 0 : CW_MIN(point, CW_CURVE_POINTS - 2);
    return curve->values[point + (ratio >= curve->steps[point])];
}

/* The expected logarithm of a link's speed, by its estimated SINR. */
void cw_expect_log_speed(struct cw_curve *curve, const struct cw_spectrum *spectrum,
                         double sinr_error_db);

/* The chance that a power is under a threshold, by their estimated ratio. */
void cw_expect_shortfall(struct cw_curve *curve, double error_db);

#endif
