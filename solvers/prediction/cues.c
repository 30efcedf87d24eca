#include "solvers/prediction/cues.h"

/* Counts enter as log(1 + count / this). A source that has seen nothing then says nothing, which
 * is how the prediction backs off to the others. */
static const double rare_count = 0.5, rare_likeness = 0.002;

static float log_count(double count, double rare)
{
    return count > 0 ? logf((float)(1 + count / rare)) : 0;
}

static struct cw_candidate *candidate_of(struct cw_evidence *evidence, uint64_t key)
{
    for (size_t i = 0; i < evidence->count; i++)
        if (evidence->candidates[i].key == key)
            return &evidence->candidates[i];
    evidence->candidates[evidence->count] = (struct cw_candidate){.key = key};
    return &evidence->candidates[evidence->count++];
}

/* The exits come first, so that a sample's exit is also its candidate. */
static void list_known_relays(const struct cw_predictor *predictor, struct cw_evidence *evidence)
{
    evidence->count = predictor->exits.count;
    for (size_t i = 0; i < predictor->exits.count; i++) {
        const struct cw_exit *exit = &predictor->exits.items[i];
        evidence->candidates[i] = (struct cw_candidate){.key = exit->key, .exit = exit};
    }
    for (size_t i = 0; i < predictor->nearby.count; i++) {
        const struct cw_nearby *nearby = &predictor->nearby.items[i];
        candidate_of(evidence, nearby->key)->nearby = nearby;
    }
}

static void from_own_history(const struct cw_visit *visit, const struct cw_motion *motion,
                             struct cw_evidence *evidence)
{
    for (size_t i = 0; i < visit->habit_count; i++) {
        const struct cw_habit *habit = &visit->habits[i];
        float *cues = candidate_of(evidence, habit->next)->cues;
        for (size_t order = 0; order < CW_HABIT_ORDERS; order++)
            cues[CW_CUE_HABIT + order] = log_count(habit->counts[order], rare_count);
        cues[CW_CUE_RECENT] = (float)habit->recency;
    }
    if (visit->earlier[0] == CW_NO_RELAY)
        return;
    float *cues = candidate_of(evidence, visit->earlier[0])->cues;
    cues[CW_CUE_BACK] = 1;
    cues[CW_CUE_BACK_SOON] = (float)(1 / (1 + motion->stay_s / (4 * motion->interval_s + 1)));
    if (visit->earlier[1] == visit->relay)
        cues[CW_CUE_BACK_AGAIN] = 1;
    else if (visit->earlier[1] != CW_NO_RELAY)
        candidate_of(evidence, visit->earlier[1])->cues[CW_CUE_BACK_TWO] = 1;
}

/* Falls from 1 with a squared distance, with a heavy tail. */
static float kernel(double distance_squared)
{
    float root = (float)(1 / (1 + distance_squared));
    return root * root * root;
}

static void match_samples(const struct cw_predictor *predictor, const struct cw_visit *visit,
                          const struct cw_motion *motion, struct cw_evidence *evidence)
{
    struct cw_velocity velocity = motion->velocity;
    double speed_mps = hypot(velocity.x_mps, velocity.y_mps);
    double near_m = predictor->spacing_m > 0 ? 0.12 * predictor->spacing_m : 150;
    near_m += 0.6 * motion->error_m;
    double near_mps = 0.8 * fmax(speed_mps, hypot(motion->heading.x_mps, motion->heading.y_mps));
    near_mps += 0.5 + 0.3 * motion->error_m / (motion->interval_s + 1);
    double per_m2 = 1 / (near_m * near_m + 1), per_mps2 = 1 / (near_mps * near_mps);
    for (size_t i = 0; i < predictor->samples.count; i++) {
        const struct cw_sample *sample = &predictor->samples.items[i];
        struct cw_candidate *candidate = &evidence->candidates[sample->exit];
        double x_mps = sample->velocity.x_mps - velocity.x_mps;
        double y_mps = sample->velocity.y_mps - velocity.y_mps;
        double place = cw_point_distance_squared(sample->at, motion->at) * per_m2;
        double pace = (x_mps * x_mps + y_mps * y_mps) * per_mps2;
        float likeness = kernel(place + pace), *cues = candidate->cues;
        bool same_entry = sample->earlier[0] == visit->earlier[0];
        candidate->likeness += likeness;
        candidate->left_s += likeness * sample->left_s;
        cues[CW_CUE_PASSED_NEAR_SAME_ENTRY] += same_entry ? likeness : 0;
        if (!sample->is_last)
            continue;
        cues[CW_CUE_LEFT_HERE] += kernel(9 * place + 2 * pace);
        cues[CW_CUE_LEFT_NEAR] += kernel(place + pace / 4);
        cues[CW_CUE_SAME_ENTRY] += same_entry ? 1 : 0;
        cues[CW_CUE_SAME_TWO_ENTRIES] +=
            same_entry && sample->earlier[1] == visit->earlier[1] ? 1 : 0;
    }
}

static void from_everyone(const struct cw_predictor *predictor, const struct cw_visit *visit,
                          const struct cw_motion *motion, struct cw_evidence *evidence)
{
    match_samples(predictor, visit, motion, evidence);
    double log_stay = log(motion->stay_s + motion->interval_s + 1);
    for (size_t i = 0; i < predictor->exits.count; i++) {
        const struct cw_exit *exit = &predictor->exits.items[i];
        struct cw_candidate *candidate = &evidence->candidates[i];
        float *cues = candidate->cues, off = (float)(log_stay - exit->log_stay);
        cues[CW_CUE_DEPARTURES] = log_count(exit->departures, rare_count);
        cues[CW_CUE_ARRIVALS] = log_count(exit->arrivals, rare_count);
        cues[CW_CUE_STAY] = exit->departures > 0 ? 1 / (1 + off * off) : 0;
        cues[CW_CUE_PASSED_NEAR] = (float)candidate->likeness;
        for (enum cw_cue cue = CW_CUE_SAME_ENTRY; cue <= CW_CUE_SAME_TWO_ENTRIES; cue++)
            cues[cue] = log_count(cues[cue], rare_count);
        for (enum cw_cue cue = CW_CUE_LEFT_HERE; cue <= CW_CUE_PASSED_NEAR_SAME_ENTRY; cue++)
            cues[cue] = log_count(cues[cue], rare_likeness) / 2;
        if (candidate->likeness > 0)
            candidate->left_s /= (float)candidate->likeness;
    }
}

void cw_cues_combine(const struct cw_weights *weights, struct cw_evidence *evidence)
{
    float blend[CW_CUES] = {0};
    double top = -INFINITY, sum = 0;
    for (size_t regime = 0; regime < CW_REGIMES; regime++)
        for (size_t cue = 0; cue < CW_CUES; cue++)
            blend[cue] += (float)evidence->regimes[regime] * weights->of[regime][cue];
    struct cw_candidate *candidates = evidence->candidates;
    for (size_t i = 0; i < evidence->count; i++) {
        float score = 0;
        for (size_t cue = 0; cue < CW_CUES; cue++)
            score += blend[cue] * candidates[i].cues[cue];
        candidates[i].probability = score;
        top = CW_MAX(top, score);
    }
    for (size_t i = 0; i < evidence->count; i++) {
        candidates[i].probability = exp(candidates[i].probability - top);
        sum += candidates[i].probability;
    }
    for (size_t i = 0; i < evidence->count; i++)
        candidates[i].probability /= sum;
}

void cw_cues_gather(const struct cw_predictor *predictor, const struct cw_visit *visit,
                    const struct cw_motion *motion, struct cw_evidence *evidence)
{
    list_known_relays(predictor, evidence);
    from_own_history(visit, motion, evidence);
    from_everyone(predictor, visit, motion, evidence);
    evidence->course_m = 0;
    for (size_t regime = 0; regime < CW_REGIMES; regime++)
        evidence->regimes[regime] = regime == CW_REGIME_UNPLACED;
    if (predictor->nearby.count > 0)
        cw_cues_from_geometry(predictor, motion, evidence);
    cw_cues_combine(&predictor->weights, evidence);
}

void cw_cues_train(const struct cw_evidence *evidence, uint64_t next, double rate,
                   struct cw_weights *weights)
{
    float gradient[CW_CUES] = {0};
    bool was_candidate = false;
    for (size_t i = 0; i < evidence->count; i++) {
        const struct cw_candidate *candidate = &evidence->candidates[i];
        float surprise = (float)((candidate->key == next) - candidate->probability);
        was_candidate |= candidate->key == next;
        for (size_t cue = 0; cue < CW_CUES; cue++)
            gradient[cue] += surprise * candidate->cues[cue];
    }
    for (size_t regime = 0; was_candidate && regime < CW_REGIMES; regime++)
        for (size_t cue = 0; cue < CW_CUES; cue++) {
            double weight =
                weights->of[regime][cue] + rate * evidence->regimes[regime] * gradient[cue];
            weights->of[regime][cue] = (float)CW_MAX(-CW_MAX_WEIGHT, CW_MIN(weight, CW_MAX_WEIGHT));
        }
}
