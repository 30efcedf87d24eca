/* Cues from everyone's earlier visits to this relay. */
#include "solvers/prediction/cues.h"

static const float rare_likeness = 0.002F, rare_often = 0.15F;

/* Four ways to be like a sample, and how much each kind of difference counts against each. */
enum {
    LIKE,
    HERE,
    NEAR,
    THIS_WAY,
    KERNELS,
};

static const float by_place[KERNELS] = {1, 9, 1, 3};
static const float by_pace[KERNELS] = {1, 2, 0.25F, 0};
static const float by_turn[KERNELS] = {0, 0, 0, 3};

/* The fix that samples are held against, and the scales on which they count as like it. */
struct query {
    struct cw_point at;
    float x_mps, y_mps, speed_mps;
    float per_m2, per_mps2;
};

/* Falls from 1 with a squared distance, with a heavy tail. */
static float kernel(float distance_squared)
{
    float root = 1 / (1 + distance_squared);
    return root * root * root;
}

static struct query query_of(const struct cw_predictor *predictor, const struct cw_motion *motion)
{
    struct cw_velocity velocity = motion->velocity;
    double speed_mps = hypot(velocity.x_mps, velocity.y_mps);
    double near_m = predictor->spacing_m > 0 ? 0.12 * predictor->spacing_m : 150;
    near_m += 0.2 * motion->error_m;
    double near_mps = 0.8 * fmax(speed_mps, hypot(motion->heading.x_mps, motion->heading.y_mps));
    near_mps += 0.5 + 0.3 * motion->error_m / (motion->interval_s + 1);
    return (struct query){
        .at = motion->at,
        .x_mps = (float)velocity.x_mps,
        .y_mps = (float)velocity.y_mps,
        .speed_mps = (float)speed_mps,
        .per_m2 = (float)(1 / (near_m * near_m + 1)),
        .per_mps2 = (float)(1 / (near_mps * near_mps)),
    };
}

static void match_samples(const struct cw_predictor *predictor, const struct cw_visit *visit,
                          struct query query, struct cw_evidence *evidence)
{
    struct cw_point moved = {0};
    double weight = 0;
    for (size_t i = 0; i < predictor->samples.count; i++) {
        const struct cw_sample *sample = &predictor->samples.items[i];
        struct cw_exit_candidate *candidate = &evidence->candidates[sample->exit];
        float x_mps = sample->x_mps - query.x_mps, y_mps = sample->y_mps - query.y_mps;
        float place = (float)cw_point_distance_squared(sample->at, query.at) * query.per_m2;
        float pace = (x_mps * x_mps + y_mps * y_mps) * query.per_mps2;
        float cosine = (sample->x_mps * query.x_mps + sample->y_mps * query.y_mps) /
                       (sample->speed_mps * query.speed_mps + 0.01F);
        float kernels[KERNELS];
        for (size_t k = 0; k < KERNELS; k++)
            kernels[k] =
                kernel(by_place[k] * place + by_pace[k] * pace + by_turn[k] * (1 - cosine));
        float likeness = kernels[LIKE], *cues = candidate->cues;
        float same_entry = sample->earlier[0] == visit->earlier[0] ? 1 : 0;
        candidate->likeness += likeness;
        candidate->left_s += likeness * sample->left_s;
        cues[CW_CUE_PASSED_NEAR_SAME_ENTRY] += same_entry * likeness;
        if (sample->entry < CW_MAX_EXITS)
            evidence->candidates[sample->entry].cues[CW_CUE_CAME_HERE] +=
                kernel(2 * place + (1 + cosine) / 2);
        if (!sample->is_last)
            continue;
        cues[CW_CUE_LEFT_HERE] += kernels[HERE];
        cues[CW_CUE_LEFT_NEAR] += kernels[NEAR];
        cues[CW_CUE_LEFT_THIS_WAY] += kernels[THIS_WAY];
        cues[CW_CUE_SAME_ENTRY] += same_entry;
        cues[CW_CUE_SAME_TWO_ENTRIES] += sample->earlier[1] == visit->earlier[1] ? same_entry : 0;
        if (candidate->nearby) {
            moved.x_m += likeness * (candidate->nearby->at.x_m - sample->at.x_m);
            moved.y_m += likeness * (candidate->nearby->at.y_m - sample->at.y_m);
            weight += likeness;
        }
    }
    evidence->landing_trust = weight / (weight + 0.3);
    evidence->landing = (struct cw_point){query.at.x_m + moved.x_m / (weight + 1e-9),
                                          query.at.y_m + moved.y_m / (weight + 1e-9)};
}

void cw_cues_from_samples(const struct cw_predictor *predictor, const struct cw_visit *visit,
                          const struct cw_motion *motion, struct cw_evidence *evidence)
{
    match_samples(predictor, visit, query_of(predictor, motion), evidence);
    double log_stay = log(motion->stay_s + motion->interval_s + 1);
    for (size_t i = 0; i < predictor->exits.count; i++) {
        const struct cw_exit *exit = &predictor->exits.items[i];
        struct cw_exit_candidate *candidate = &evidence->candidates[i];
        float *cues = candidate->cues, off = (float)(log_stay - exit->log_stay);
        cues[CW_CUE_DEPARTURES] = cw_cues_count(exit->departures, CW_RARE_COUNT);
        cues[CW_CUE_ARRIVALS] = cw_cues_count(exit->arrivals, CW_RARE_COUNT);
        cues[CW_CUE_STAY] = exit->departures > 0 ? 1 / (1 + off * off) : 0;
        cues[CW_CUE_PASSED_NEAR] = (float)candidate->likeness;
        cues[CW_CUE_LEFT_OFTEN] = cw_cues_count(cues[CW_CUE_LEFT_NEAR], rare_often);
        for (enum cw_cue cue = CW_CUE_SAME_ENTRY; cue <= CW_CUE_SAME_TWO_ENTRIES; cue++)
            cues[cue] = cw_cues_count(cues[cue], CW_RARE_COUNT);
        for (enum cw_cue cue = CW_CUE_LEFT_HERE; cue <= CW_CUE_CAME_HERE; cue++)
            cues[cue] = cw_cues_count(cues[cue], rare_likeness) / 2;
        if (candidate->likeness > 0)
            candidate->left_s /= candidate->likeness;
    }
}
