#include "solvers/prediction/cues.h"

static struct cw_exit_candidate *candidate_of(struct cw_evidence *evidence, uint64_t key)
{
    uint8_t slot = (uint8_t)(key * 0x9e3779b97f4a7c15U >> 56);
    for (; evidence->slots[slot]; slot++)
        if (evidence->candidates[evidence->slots[slot] - 1].key == key)
            return &evidence->candidates[evidence->slots[slot] - 1];
    static const struct cw_exit_candidate blank;
    struct cw_exit_candidate *candidate = &evidence->candidates[evidence->count++];
    evidence->slots[slot] = (uint8_t)evidence->count;
    *candidate = blank;
    candidate->key = key;
    return candidate;
}

/* The exits come first, so that a sample's exit is also its candidate. */
static void list_known_relays(const struct cw_predictor *predictor, struct cw_evidence *evidence)
{
    evidence->count = 0;
    memset(evidence->slots, 0, sizeof evidence->slots);
    for (size_t i = 0; i < predictor->exits.count; i++) {
        const struct cw_exit *exit = &predictor->exits.items[i];
        candidate_of(evidence, exit->key)->exit = exit;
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
            cues[CW_CUE_HABIT + order] = cw_cues_count(habit->counts[order], CW_RARE_COUNT);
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

/* Four sums at once, which compilers turn into vector instructions. */
static float score_of(const float *weights, const float *cues)
{
    _Static_assert(CW_CUES % 4 == 0, "the cues come in fours");
    float sums[4] = {0};
    for (size_t cue = 0; cue < CW_CUES; cue += 4)
        for (size_t lane = 0; lane < 4; lane++)
            sums[lane] += weights[cue + lane] * cues[cue + lane];
    return sums[0] + sums[1] + sums[2] + sums[3];
}

void cw_cues_combine(const struct cw_weights *weights, struct cw_evidence *evidence)
{
    float blend[CW_CUES] = {0};
    double top = -INFINITY, sum = 0;
    for (size_t regime = 0; regime < CW_REGIMES; regime++)
        for (size_t cue = 0; cue < CW_CUES; cue++)
            blend[cue] += (float)evidence->regimes[regime] * weights->of[regime][cue];
    struct cw_exit_candidate *candidates = evidence->candidates;
    for (size_t i = 0; i < evidence->count; i++) {
        double score = score_of(blend, candidates[i].cues);
        candidates[i].probability = score;
        top = CW_MAX(top, score);
    }
    for (size_t i = 0; i < evidence->count; i++) {
        candidates[i].probability = expf((float)(candidates[i].probability - top));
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
    cw_cues_from_samples(predictor, visit, motion, evidence);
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
        const struct cw_exit_candidate *candidate = &evidence->candidates[i];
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
