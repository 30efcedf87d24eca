#include "solvers/shared_air/expectation.h"

/* A link with no speed still takes its turn, among about this many users. */
#define LEAST_SPEED_BPS (8 * CW_FLOOR_BPS)

enum {
    STEPS_PER_OCTAVE = 1 << CW_CURVE_STEP_BITS,
    COARSE = 8,     /* a smoothed curve is worked out at every so many points */
    DEVIATIONS = 4, /* how far the error reaches */
};

/* The lowest of the ratios that a point stands for. */
static double ratio_at(int point)
{
    uint64_t steps = STEPS_PER_OCTAVE + (uint64_t)point % STEPS_PER_OCTAVE;
    return (double)(steps << point / STEPS_PER_OCTAVE) /
           (STEPS_PER_OCTAVE << -CW_CURVE_LOWEST_OCTAVE);
}

/* Averages over a normal error, taking the points as evenly spaced in decibels. */
static void smooth(struct cw_curve *curve, double error_db)
{
    double deviation = error_db / cw_to_db(2) * STEPS_PER_OCTAVE, total = 0;
    int reach = (int)fmin(DEVIATIONS * deviation, CW_CURVE_POINTS);
    if (reach < COARSE)
        return;
    int stride = 1 + reach / 64;
    reach -= reach % stride;
    double weights[2 * 64 + 1] = {0}, means[CW_CURVE_POINTS / COARSE + 1] = {0};
    for (int offset = -reach, i = 0; offset <= reach; offset += stride, i++)
        total += weights[i] = exp(-offset * offset / (2 * deviation * deviation));
    for (int mean = 0; mean < (int)CW_COUNT(means); mean++) {
        for (int offset = -reach, i = 0; offset <= reach; offset += stride, i++) {
            int point = CW_MIN(CW_MAX(mean * COARSE + offset, 0), CW_CURVE_POINTS - 1);
            means[mean] += weights[i] / total * curve->values[point];
        }
    }
    for (int point = 0; point < CW_CURVE_POINTS; point++) {
        const double *ends = &means[point / COARSE];
        curve->values[point] = (float)(ends[0] + (ends[1] - ends[0]) * (point % COARSE) / COARSE);
    }
}

static void start(struct cw_curve *curve, float value)
{
    for (int point = 0; point < CW_CURVE_POINTS; point++) {
        curve->values[point] = value;
        curve->steps[point] = INFINITY;
    }
}

/* Plans gather just above a step, so its place is kept exactly. */
static void add_step(struct cw_curve *curve, double ratio, float value)
{
    int point = CW_CURVE_POINTS - 1;
    for (; point > 0 && ratio_at(point) >= ratio; point--)
        curve->values[point] = fmaxf(curve->values[point], value);
    curve->steps[point] = (float)ratio;
}

static float log_of_speed(double speed_bps)
{
    return (float)log(fmax(speed_bps, LEAST_SPEED_BPS));
}

void cw_expect_log_speed(struct cw_curve *curve, const struct cw_spectrum *spectrum,
                         double sinr_error_db)
{
    start(curve, log_of_speed(0));
    for (size_t i = 0; i < spectrum->rates.count; i++)
        add_step(curve, cw_from_db(spectrum->rates.steps[i].sinr_db),
                 log_of_speed(spectrum->rates.steps[i].bps));
    for (int point = 0; spectrum->rates.count == 0 && point < CW_CURVE_POINTS; point++)
        curve->values[point] = log_of_speed(cw_link_speed_bps(spectrum, ratio_at(point)));
    smooth(curve, sinr_error_db);
}

void cw_expect_shortfall(struct cw_curve *curve, double error_db)
{
    start(curve, 0);
    for (int point = 0; ratio_at(point) < 1; point++)
        curve->values[point] = 1;
    smooth(curve, error_db);
}
