/* Cues from where the relays stand. */
#include "solvers/prediction/geometry.h"

#include "solvers/prediction/cues.h"

enum {
    PROBES = CW_CUE_GAP_LANDING - CW_CUE_GAP_NOW + 1
};

/* Places where the user may be, one for each cue of a gap. They are measured from this relay, and
 * laid out so that compilers work on several at once. */
struct probes {
    float x_m[PROBES], y_m[PROBES];
    float nearest_x_m[PROBES], nearest_y_m[PROBES]; /* the relay that serves it */
    float per_spread_m[PROBES];                     /* 1 / how far off the guess tends to be */
};

/* What all candidates are measured against. */
struct survey {
    const struct cw_predictor *predictor;
    struct cw_point at;
    struct cw_velocity direction, bearing; /* of the velocity, and of the heading */
    double stride_m;
    struct probes probes;
};

struct cw_crossing cw_geometry_cross(const struct cw_predictor *predictor, struct cw_point from,
                                     struct cw_velocity velocity)
{
    struct cw_crossing soonest = {CW_NO_RELAY, CW_MAX_STAY_S};
    double own = cw_point_distance_squared(from, predictor->at), reach = INFINITY;
    for (size_t i = 0; i < predictor->nearby.count; i++) {
        struct cw_point other = predictor->nearby.items[i].at;
        if (cw_point_distance_squared(predictor->at, other) > 4 * reach)
            break; /* it and all the rest are too far off to cut the course shorter */
        double closing = 2 * (velocity.x_mps * (other.x_m - predictor->at.x_m) +
                              velocity.y_mps * (other.y_m - predictor->at.y_m));
        double lead = cw_point_distance_squared(from, other) - own;
        if (closing <= 0 || lead >= soonest.in_s * closing)
            continue;
        soonest = (struct cw_crossing){predictor->nearby.items[i].key, lead / closing};
        struct cw_point end = cw_geometry_ahead(from, velocity, soonest.in_s);
        reach = fmax(own, cw_point_distance_squared(end, predictor->at));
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

static void probe(struct survey *survey, enum cw_cue cue, struct cw_point at, double spread_m)
{
    const struct cw_predictor *predictor = survey->predictor;
    struct cw_point home = predictor->at, nearest = home;
    double own = cw_point_distance_squared(at, home), least = own;
    for (size_t i = 0; i < predictor->nearby.count; i++) {
        struct cw_point other = predictor->nearby.items[i].at;
        if (cw_point_distance_squared(home, other) > 4 * own)
            break; /* it and all the rest are further than this relay */
        double squared = cw_point_distance_squared(at, other);
        if (squared < least) {
            least = squared;
            nearest = other;
        }
    }
    size_t i = cue - CW_CUE_GAP_NOW;
    survey->probes.x_m[i] = (float)(at.x_m - home.x_m);
    survey->probes.y_m[i] = (float)(at.y_m - home.y_m);
    survey->probes.nearest_x_m[i] = (float)(nearest.x_m - home.x_m);
    survey->probes.nearest_y_m[i] = (float)(nearest.y_m - home.y_m);
    survey->probes.per_spread_m[i] = (float)(1 / spread_m);
}

/* Half a stride past the border, on a straight course. */
static void probe_course(struct survey *survey, enum cw_cue cue, struct cw_velocity direction,
                         double spread_m)
{
    double length_m = course_m(survey->predictor, survey->at, direction) + survey->stride_m / 2;
    probe(survey, cue, cw_geometry_ahead(survey->at, direction, length_m),
          spread_m + 0.15 * length_m);
}

static struct survey survey_of(const struct cw_predictor *predictor, const struct cw_motion *motion,
                               struct cw_point landing)
{
    struct cw_point at = motion->at,
                    next = cw_geometry_ahead(at, motion->velocity, motion->interval_s);
    double spread_m = motion->error_m / 2 + 0.004 * predictor->spacing_m;
    double stride_m = motion->outlook.pace_mps * motion->interval_s;
    struct cw_velocity direction = direction_of(motion->velocity);
    struct cw_velocity bearing = direction_of(motion->heading);
    if (direction.x_mps == 0 && direction.y_mps == 0)
        direction = bearing;
    struct survey survey = {predictor, at, direction, bearing, .stride_m = stride_m};
    probe(&survey, CW_CUE_GAP_NOW, at, spread_m);
    probe(&survey, CW_CUE_GAP_NEXT, next, spread_m / 2);
    probe(&survey, CW_CUE_GAP_NEXT_WIDE, next, spread_m * 4);
    probe_course(&survey, CW_CUE_GAP_COURSE, direction, spread_m / 2);
    probe_course(&survey, CW_CUE_GAP_HEADING, bearing, spread_m);
    probe(&survey, CW_CUE_GAP_PACE, cw_geometry_ahead(at, direction, stride_m), spread_m);
    probe(&survey, CW_CUE_GAP_HALF_PACE, cw_geometry_ahead(at, direction, stride_m / 2), spread_m);
    probe(&survey, CW_CUE_GAP_LANDING, landing, predictor->spacing_m / 4);
    return survey;
}

/* How far a place lies on a rival's side of the line half way to a relay, both measured from that
 * relay. An octagon's norm, within 4% of the circle's, spares a square root that compilers would
 * not vectorise. */
static inline float beyond_m(float x_m, float y_m, float apart_x_m, float apart_y_m)
{
    float wide_m = fabsf(apart_x_m), high_m = fabsf(apart_y_m);
    float apart_m = 0.68F * (wide_m + high_m) + 0.28F * fabsf(wide_m - high_m) + 1e-3F;
    return ((x_m - apart_x_m / 2) * apart_x_m + (y_m - apart_y_m / 2) * apart_y_m) / apart_m;
}

/* The borders with the relay that serves a probe, and with the relay between this one and the
 * candidate, bound the distance to the candidate's cell from below. */
static void measure_gaps(const struct probes *restrict probes, struct cw_point home,
                         const struct cw_nearby *relay, float *restrict cues)
{
    float x_m = (float)(relay->at.x_m - home.x_m), y_m = (float)(relay->at.y_m - home.y_m);
    float between_x_m = (float)(relay->between.x_m - relay->at.x_m);
    float between_y_m = (float)(relay->between.y_m - relay->at.y_m);
    for (size_t i = 0; i < PROBES; i++) {
        float off_x_m = probes->x_m[i] - x_m, off_y_m = probes->y_m[i] - y_m;
        float first_m =
            beyond_m(off_x_m, off_y_m, probes->nearest_x_m[i] - x_m, probes->nearest_y_m[i] - y_m);
        float second_m = beyond_m(off_x_m, off_y_m, between_x_m, between_y_m);
        float gap_m = fabsf(CW_MAX(first_m, second_m)); /* below 0 only by rounding */
        cues[i] = cw_cues_log(1 + gap_m * probes->per_spread_m[i]);
    }
}

static void measure_bearing(const struct survey *survey, struct cw_point relay, float *cues)
{
    double x_m = relay.x_m - survey->at.x_m, y_m = relay.y_m - survey->at.y_m;
    double distance_m = sqrt(x_m * x_m + y_m * y_m) + 1, per_m = 1 / distance_m;
    double spacing_m = survey->predictor->spacing_m;
    struct cw_velocity direction = survey->direction, bearing = survey->bearing;
    float strides = cw_cues_log((float)(distance_m / (survey->stride_m + spacing_m / 2)));
    float excess = (strides + fabsf(strides)) / 2;
    cues[CW_CUE_STRIDE] = fabsf(strides);
    cues[CW_CUE_OVERSHOOT] = excess * excess;
    cues[CW_CUE_SIDEWAYS] = (float)fabs((direction.x_mps * y_m - direction.y_mps * x_m) * per_m);
    cues[CW_CUE_ALONG] = (float)((direction.x_mps * x_m + direction.y_mps * y_m) * per_m);
    cues[CW_CUE_AHEAD] = (float)((bearing.x_mps * x_m + bearing.y_mps * y_m) * per_m);
    cues[CW_CUE_DISTANCE] = (float)CW_MIN(distance_m / spacing_m, 8);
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
    struct survey survey = survey_of(predictor, motion, evidence->landing);
    evidence->course_m = course_m(predictor, motion->at, survey.direction);
    for (size_t i = 0; i < evidence->count; i++) {
        const struct cw_nearby *relay = evidence->candidates[i].nearby;
        float *cues = evidence->candidates[i].cues;
        if (!relay) {
            cues[CW_CUE_UNPLACED] = 4;
            continue;
        }
        measure_gaps(&survey.probes, predictor->at, relay, cues + CW_CUE_GAP_NOW);
        cues[CW_CUE_GAP_LANDING] *= (float)evidence->landing_trust;
        measure_bearing(&survey, relay->at, cues);
    }
}
