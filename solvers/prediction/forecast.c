#include "solvers/prediction/forecast.h"

static const double typical_time_s = 30, surest = 0.999;

/* Centred, so that a sign of 0 can stand for a time that is unknown. */
static double log_time(double time_s)
{
    return log((fmin(time_s, CW_MAX_STAY_S) + 1) / typical_time_s);
}

static void read_course(const struct cw_user_history *history, const struct cw_evidence *evidence,
                        double *signs)
{
    const struct cw_motion *motion = &history->motion;
    double wait_s = fmax(motion->interval_s - motion->still_s, motion->interval_s / 4);
    signs[CW_SIGN_WAIT] = log_time(wait_s);
    signs[CW_SIGN_NO_COURSE] = evidence->course_m == 0;
    if (evidence->course_m == 0)
        return;
    double late_s = fmin(motion->still_s, motion->interval_s) - motion->interval_s / 2;
    double speed_mps = hypot(motion->velocity.x_mps, motion->velocity.y_mps);
    double gait_s = fmax(cw_gait_time_s(&history->gait, evidence->course_m) - late_s, wait_s);
    double course_s = fmax(evidence->course_m / (speed_mps + 0.01) - late_s, wait_s);
    signs[CW_SIGN_GAIT_TIME] = log_time(gait_s);
    signs[CW_SIGN_COURSE_TIME] = log_time(fmin(course_s, 4 * gait_s));
    signs[CW_SIGN_IMMINENT] = wait_s / (fmin(course_s, gait_s) + 0.01);
}

struct cw_reading cw_forecast_read(const struct cw_user_history *history,
                                   const struct cw_evidence *evidence)
{
    const struct cw_exit_candidate *best = evidence->candidates;
    for (size_t i = 1; i < evidence->count; i++)
        if (evidence->candidates[i].probability > best->probability)
            best = &evidence->candidates[i];
    struct cw_reading reading = {.relay = best->key};
    struct cw_velocity velocity = history->motion.velocity;
    if (evidence->course_m > 0 && (velocity.x_mps != 0 || velocity.y_mps != 0))
        reading.rows[CW_STEADY_ROW] = fmin(2 * history->gait.steadiness, 1);
    for (size_t regime = 0; regime < CW_REGIMES; regime++)
        reading.rows[regime] = (1 - reading.rows[CW_STEADY_ROW]) * evidence->regimes[regime];
    double *signs = reading.signs, probability = fmin(best->probability, surest);
    double trust = best->likeness / (best->likeness + 0.3);
    read_course(history, evidence, signs);
    signs[CW_SIGN_ONE] = 1;
    signs[CW_SIGN_ODDS] = log(probability / (1 - probability)) / 2;
    signs[CW_SIGN_PROBABILITY] = probability;
    signs[CW_SIGN_TRUST] = trust;
    signs[CW_SIGN_SAMPLE_TIME] = trust * (log_time(best->left_s) - signs[CW_SIGN_COURSE_TIME]);
    signs[CW_SIGN_STAY] = log_time(history->motion.stay_s);
    if (best->exit && best->exit->departures > 0)
        signs[CW_SIGN_USUAL_STAY] = best->exit->log_stay - log(typical_time_s);
    return reading;
}

struct cw_forecast cw_forecast_make(const struct cw_reading *reading,
                                    const struct cw_regressions *regressions)
{
    double log_odds = 0, log_ratio = 0;
    for (size_t row = 0; row < CW_REGRESSION_ROWS; row++)
        for (size_t sign = 0; sign < CW_SIGNS; sign++) {
            double value = reading->rows[row] * reading->signs[sign];
            log_odds += regressions->odds[row][sign] * value;
            log_ratio += regressions->time[row][sign] * value;
        }
    return (struct cw_forecast){
        .relay = reading->relay,
        .probability = 1 / (1 + exp(-log_odds)),
        .in_s = fmin(typical_time_s * exp(log_ratio), CW_MAX_STAY_S),
    };
}
