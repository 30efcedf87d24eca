/* Cues from where the relays stand. */
#include "solvers/prediction/geometry.h"

#include "solvers/prediction/cues.h"

/* A place where the user may be, and how far off that guess tends to be. */
struct probe {
    struct cw_point at;
    struct cw_point nearest; /* the relay that serves it */
    double spread_m;
};

static struct probe probe_at(const struct cw_predictor *predictor, struct cw_point at,
                             double spread_m)
{
    struct probe probe = {at, predictor->at, spread_m};
    double least = cw_point_distance_squared(at, predictor->at);
    for (size_t i = 0; i < predictor->nearby.count; i++) {
        double squared = cw_point_distance_squared(at, predictor->nearby.items[i].at);
        if (squared < least) {
            least = squared;
            probe.nearest = predictor->nearby.items[i].at;
        }
    }
    return probe;
}

/* How far `at` lies on `rival`'s side of the line half way between the two relays. */
static double beyond_m(struct cw_point at, struct cw_point relay, struct cw_point rival)
{
    double apart_m = sqrt(cw_point_distance_squared(relay, rival));
    double excess = cw_point_distance_squared(at, relay) - cw_point_distance_squared(at, rival);
    return apart_m > 0 ? excess / (2 * apart_m) : 0;
}

/* The border with the relay that serves the probe, and with the relay between this one and the
 * candidate, bound the distance to the candidate's cell from below. The result is in spreads. */
static float gap(const struct probe *probe, const struct cw_nearby *relay)
{
    double gap_m = beyond_m(probe->at, relay->at, probe->nearest);
    double other_m = beyond_m(probe->at, relay->at, relay->between);
    return (float)(CW_MAX(CW_MAX(gap_m, other_m), 0) / probe->spread_m);
}

struct cw_crossing cw_geometry_cross(const struct cw_predictor *predictor, struct cw_point from,
                                     struct cw_velocity velocity)
{
    struct cw_crossing soonest = {CW_NO_RELAY, CW_MAX_STAY_S};
    double own = cw_point_distance_squared(from, predictor->at);
    for (size_t i = 0; i < predictor->nearby.count; i++) {
        struct cw_point other = predictor->nearby.items[i].at;
        double closing = 2 * (velocity.x_mps * (other.x_m - predictor->at.x_m) +
                              velocity.y_mps * (other.y_m - predictor->at.y_m));
        double lead = cw_point_distance_squared(from, other) - own;
        if (closing > 0 && lead < soonest.in_s * closing)
            soonest = (struct cw_crossing){predictor->nearby.items[i].key, lead / closing};
    }
    soonest.in_s = soonest.relay == CW_NO_RELAY ? 0 : fmax(soonest.in_s, 0);
    return soonest;
}

/* How far a straight course runs in this cell; 0 if it never leaves. */
static double course_m(const struct cw_predictor *predictor, struct cw_point from,
                       struct cw_velocity direction)
{
    struct cw_crossing crossing = cw_geometry_cross(predictor, from, direction);
    return crossing.relay == CW_NO_RELAY ? 0 : crossing.in_s + 0.01;
}

/* A speed of 1 m/s, or of 0 if the velocity is negligible. */
static struct cw_velocity direction_of(struct cw_velocity velocity)
{
    double speed_mps = hypot(velocity.x_mps, velocity.y_mps);
    return speed_mps < 1e-6
               ? (struct cw_velocity){0}
               : (struct cw_velocity){velocity.x_mps / speed_mps, velocity.y_mps / speed_mps};
}

/* What all candidates are measured against. */
struct survey {
    struct cw_point at;
    struct cw_velocity direction, bearing; /* of the velocity, and of the heading */
    double stride_m, spacing_m;
    struct probe now, next, paced, course, heading;
};

/* Half a stride past the border, on a straight course. */
static struct probe probe_course(const struct cw_predictor *predictor, const struct survey *survey,
                                 struct cw_velocity direction, double spread_m)
{
    double length_m = course_m(predictor, survey->at, direction) + survey->stride_m / 2;
    return probe_at(predictor, cw_geometry_ahead(survey->at, direction, length_m),
                    spread_m + 0.15 * length_m);
}

static struct survey survey_of(const struct cw_predictor *predictor, const struct cw_motion *motion)
{
    struct cw_point at = motion->at;
    double spread_m = motion->error_m / 2 + 0.004 * predictor->spacing_m;
    struct survey survey = {
        .at = at,
        .direction = direction_of(motion->velocity),
        .bearing = direction_of(motion->heading),
        .stride_m = motion->outlook.pace_mps * motion->interval_s,
        .spacing_m = predictor->spacing_m,
    };
    if (survey.direction.x_mps == 0 && survey.direction.y_mps == 0)
        survey.direction = survey.bearing;
    survey.now = probe_at(predictor, at, spread_m);
    survey.next = probe_at(predictor, cw_geometry_ahead(at, motion->velocity, motion->interval_s),
                           spread_m / 2);
    survey.paced =
        probe_at(predictor, cw_geometry_ahead(at, survey.direction, survey.stride_m), spread_m);
    survey.course = probe_course(predictor, &survey, survey.direction, spread_m / 2);
    survey.heading = probe_course(predictor, &survey, survey.bearing, spread_m);
    return survey;
}

static void measure(const struct survey *survey, const struct cw_nearby *relay, float *cues)
{
    float next = gap(&survey->next, relay);
    cues[CW_CUE_GAP_NOW] = logf(1 + gap(&survey->now, relay));
    cues[CW_CUE_GAP_NEXT] = logf(1 + next);
    cues[CW_CUE_GAP_NEXT_WIDE] = logf(1 + next / 8);
    cues[CW_CUE_GAP_COURSE] = logf(1 + gap(&survey->course, relay));
    cues[CW_CUE_GAP_HEADING] = logf(1 + gap(&survey->heading, relay));
    cues[CW_CUE_GAP_PACE] = logf(1 + gap(&survey->paced, relay));
    double x_m = relay->at.x_m - survey->at.x_m, y_m = relay->at.y_m - survey->at.y_m;
    double distance_m = sqrt(x_m * x_m + y_m * y_m) + 1;
    double along = (survey->direction.x_mps * x_m + survey->direction.y_mps * y_m) / distance_m;
    double across = (survey->direction.x_mps * y_m - survey->direction.y_mps * x_m) / distance_m;
    float strides = logf((float)(distance_m / (survey->stride_m + survey->spacing_m / 2)));
    cues[CW_CUE_STRIDE] = fabsf(strides);
    cues[CW_CUE_OVERSHOOT] = strides > 0 ? strides * strides : 0;
    cues[CW_CUE_SIDEWAYS] = (float)fabs(across);
    cues[CW_CUE_ALONG] = (float)along;
    cues[CW_CUE_AHEAD] =
        (float)((survey->bearing.x_mps * x_m + survey->bearing.y_mps * y_m) / distance_m);
    cues[CW_CUE_DISTANCE] = (float)CW_MIN(distance_m / survey->spacing_m, 8);
}

void cw_cues_from_geometry(const struct cw_predictor *predictor, const struct cw_motion *motion,
                           struct cw_evidence *evidence)
{
    double sparse = motion->error_m / (motion->error_m + 0.15 * predictor->spacing_m);
    double turning = fmin(2 * motion->outlook.turning, 1);
    evidence->regimes[CW_REGIME_DENSE] = (1 - sparse) * (1 - turning);
    evidence->regimes[CW_REGIME_DENSE_TURNING] = (1 - sparse) * turning;
    evidence->regimes[CW_REGIME_SPARSE] = sparse * (1 - turning);
    evidence->regimes[CW_REGIME_SPARSE_TURNING] = sparse * turning;
    evidence->regimes[CW_REGIME_UNPLACED] = 0;
    struct survey survey = survey_of(predictor, motion);
    evidence->course_m = course_m(predictor, motion->at, survey.direction);
    for (size_t i = 0; i < evidence->count; i++) {
        struct cw_candidate *candidate = &evidence->candidates[i];
        if (candidate->nearby)
            measure(&survey, candidate->nearby, candidate->cues);
        else
            candidate->cues[CW_CUE_UNPLACED] = 4;
    }
}
