/* Cues from where the relays stand. A relay's cell is the ground nearer to it than to any other. */
#include "solvers/prediction/cues.h"

/* A place where the user may be, and how far off that guess tends to be. */
struct probe {
    struct cw_point at;
    struct cw_point nearest; /* the relay that serves it */
    double spread_m;
};

static struct cw_point ahead(struct cw_point from, struct cw_velocity velocity, double time_s)
{
    return (struct cw_point){from.x_m + velocity.x_mps * time_s,
                             from.y_m + velocity.y_mps * time_s};
}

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

/* The border with the relay that serves the probe, and with the relay `between` this one and the
 * candidate, bound the distance to the candidate's cell from below. */
static double gap_m(const struct probe *probe, struct cw_point relay, struct cw_point between)
{
    double gap = beyond_m(probe->at, relay, probe->nearest);
    double other = beyond_m(probe->at, relay, between);
    return CW_MAX(gap, other);
}

static double gap_cue(const struct probe *probe, double gap)
{
    return log(1 + gap / probe->spread_m);
}

/* INFINITY if the course never meets a border. */
static double time_to_border_s(const struct cw_predictor *predictor, struct cw_point from,
                               struct cw_velocity velocity)
{
    double soonest_s = INFINITY, own = cw_point_distance_squared(from, predictor->at);
    for (size_t i = 0; i < predictor->nearby.count; i++) {
        struct cw_point other = predictor->nearby.items[i].at;
        double closing = velocity.x_mps * (other.x_m - predictor->at.x_m) +
                         velocity.y_mps * (other.y_m - predictor->at.y_m);
        if (closing <= 0)
            continue;
        double time_s = (cw_point_distance_squared(from, other) - own) / (2 * closing);
        soonest_s = CW_MIN(soonest_s, time_s);
    }
    return fmax(soonest_s, 0);
}

/* Just past the border, on a straight course. */
static struct probe probe_course(const struct cw_predictor *predictor,
                                 const struct cw_motion *motion, struct cw_velocity velocity,
                                 double spread_m)
{
    double time_s = time_to_border_s(predictor, motion->at, velocity);
    time_s = time_s < CW_MAX_STAY_S ? time_s + motion->interval_s / 2 : 0;
    double length_m = time_s * hypot(velocity.x_mps, velocity.y_mps);
    return probe_at(predictor, ahead(motion->at, velocity, time_s), spread_m + 0.15 * length_m);
}

void cw_cues_from_geometry(const struct cw_predictor *predictor, const struct cw_motion *motion,
                           struct cw_evidence *evidence)
{
    double spacing_m = predictor->spacing_m, spread_m = motion->error_m / 2 + 0.004 * spacing_m;
    double sparse = motion->error_m / (motion->error_m + 0.15 * spacing_m);
    evidence->regimes[CW_REGIME_DENSE] = 1 - sparse;
    evidence->regimes[CW_REGIME_SPARSE] = sparse;
    evidence->regimes[CW_REGIME_UNPLACED] = 0;
    double course_s = time_to_border_s(predictor, motion->at, motion->velocity);
    evidence->course_s = course_s < CW_MAX_STAY_S ? course_s + motion->interval_s / 2 : 0;

    struct cw_point at = motion->at, next_at = ahead(at, motion->velocity, motion->interval_s);
    struct probe now = probe_at(predictor, at, spread_m);
    struct probe next = probe_at(predictor, next_at, spread_m / 2);
    struct probe course = probe_course(predictor, motion, motion->velocity, spread_m / 2);
    struct probe heading = probe_course(predictor, motion, motion->heading, spread_m);
    double heading_mps = hypot(motion->heading.x_mps, motion->heading.y_mps) + 0.1;
    for (size_t i = 0; i < evidence->count; i++) {
        double *cues = evidence->candidates[i].cues;
        if (!evidence->candidates[i].nearby) {
            cues[CW_CUE_UNPLACED] = 4;
            continue;
        }
        struct cw_point relay = evidence->candidates[i].nearby->at;
        struct cw_point between = evidence->candidates[i].nearby->between;
        double next_m = gap_m(&next, relay, between);
        double distance_m = sqrt(cw_point_distance_squared(at, relay));
        cues[CW_CUE_GAP_NOW] = gap_cue(&now, gap_m(&now, relay, between));
        cues[CW_CUE_GAP_NEXT] = gap_cue(&next, next_m);
        cues[CW_CUE_GAP_NEXT_WIDE] = log(1 + next_m / (4 * spread_m));
        cues[CW_CUE_GAP_COURSE] = gap_cue(&course, gap_m(&course, relay, between));
        cues[CW_CUE_GAP_HEADING] = gap_cue(&heading, gap_m(&heading, relay, between));
        cues[CW_CUE_AHEAD] = (motion->heading.x_mps * (relay.x_m - at.x_m) +
                              motion->heading.y_mps * (relay.y_m - at.y_m)) /
                             (heading_mps * (distance_m + 1));
        cues[CW_CUE_DISTANCE] = fmin(distance_m / spacing_m, 8);
    }
}
