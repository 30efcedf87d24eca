#include "solvers/prediction/intent.h"

#include <string.h>

#include "solvers/prediction/hsmm.h"

enum {
    EXITS = CW_INTENT_EXITS,
    STEPS = CW_INTENT_STEPS,
    STEPS_IN_USUAL_STAY = 6,
};

/* The share of the belief that is drawn afresh at each step. Successive fixes say much the same,
 * so without it old evidence would be counted many times and outweigh a turn. */
static const double renewal = 0.8;
static const double unknown_stay_s = 60;
/* In log(seconds). */
static const double stay_spread = 1.0, timing_spread = 0.35;

/* The model of one fix, over the exits that are likeliest then. */
struct chain {
    struct cw_hsmm model;
    const struct cw_candidate *exits[EXITS];
    double start[EXITS], transition[EXITS * EXITS], sojourn[EXITS * STEPS];
    double log_times[STEPS]; /* of the middle of each step */
};

static double usual_stay_s(const struct cw_predictor *predictor)
{
    double sum = log(unknown_stay_s) / 4, count = 0.25;
    for (size_t i = 0; i < predictor->exits.count; i++) {
        sum += predictor->exits.items[i].departures * predictor->exits.items[i].log_stay;
        count += predictor->exits.items[i].departures;
    }
    return exp(sum / count);
}

static size_t choose_exits(const struct cw_evidence *evidence, const struct cw_candidate **exits)
{
    size_t count = 0;
    for (size_t i = 0; i < evidence->count; i++) {
        const struct cw_candidate *candidate = &evidence->candidates[i];
        size_t place = count;
        for (; place > 0 && exits[place - 1]->probability < candidate->probability; place--)
            if (place < EXITS)
                exits[place] = exits[place - 1];
        if (place < EXITS)
            exits[place] = candidate;
        count += count < EXITS;
    }
    return count;
}

/* A heavy-tailed bell in the logarithm of time. */
static double bell(double log_time, double centre, double spread)
{
    double off = (log_time - centre) / spread, root = 1 / (1 + off * off / 3);
    return root * root;
}

static void build(struct chain *chain, const struct cw_evidence *evidence, double step_s)
{
    size_t count = choose_exits(evidence, chain->exits);
    chain->model = (struct cw_hsmm){.states = count,
                                    .longest = STEPS,
                                    .start = chain->start,
                                    .transition = chain->transition,
                                    .sojourn = chain->sojourn};
    for (size_t left = 0; left < STEPS; left++)
        chain->log_times[left] = log(((double)left + 0.5) * step_s);
    for (size_t state = 0; state < count; state++) {
        /* How popular an exit is counts among the cues, and must not count here again. */
        chain->start[state] = 1 / (double)count;
        for (size_t to = 0; to < count; to++)
            chain->transition[state * count + to] = 1 / (double)count;
        const struct cw_exit *exit = chain->exits[state]->exit;
        double centre = log(STEPS_IN_USUAL_STAY * step_s), *row = chain->sojourn + state * STEPS;
        if (exit)
            centre += (exit->log_stay - centre) * exit->departures / (exit->departures + 1);
        for (size_t left = 0; left < STEPS; left++)
            row[left] = bell(chain->log_times[left], centre, stay_spread) / ((double)left + 0.5);
        cw_hsmm_normalise(row, STEPS);
    }
}

/* The belief at this fix before its evidence. Steps without a fix are missing observations. */
static void carry_over(const struct cw_intent *intent, const struct chain *chain, size_t steps,
                       double *belief)
{
    size_t size = chain->model.states * STEPS;
    double kept[EXITS * STEPS] = {0}, moved[EXITS * STEPS];
    for (size_t state = 0; state < chain->model.states; state++)
        for (size_t old = 0; old < EXITS; old++)
            if (intent->exits[old] == chain->exits[state]->key)
                memcpy(kept + state * STEPS, intent->belief + old * STEPS, STEPS * sizeof *kept);
    for (size_t step = 0; step < steps; step++) {
        cw_hsmm_advance(&chain->model, kept, moved);
        memcpy(kept, moved, size * sizeof *kept);
    }
    cw_hsmm_begin(&chain->model, belief);
    for (size_t i = 0; i < size; i++)
        belief[i] = renewal * belief[i] + (1 - renewal) * kept[i];
}

/* The time left that this fix alone suggests, from the course and from like samples; 0 if none. */
static double timing_s(const struct cw_evidence *evidence, const struct cw_candidate *exit)
{
    if (exit->left_s <= 0 || evidence->course_s <= 0)
        return evidence->course_s > 0 ? evidence->course_s : exit->left_s;
    double ratio = evidence->course_s / exit->left_s;
    double trust = exit->likeness / (exit->likeness + 1) * (ratio > 1 ? 0.8 : 0.15);
    return evidence->course_s / pow(ratio, trust);
}

static void weigh(const struct chain *chain, const struct cw_evidence *evidence, double *belief)
{
    double likelihood[EXITS * STEPS];
    for (size_t state = 0; state < chain->model.states; state++) {
        const struct cw_candidate *exit = chain->exits[state];
        double *row = likelihood + state * STEPS, time_s = timing_s(evidence, exit), mean = 0;
        double centre = fmax(log(time_s), chain->log_times[0]);
        for (size_t left = 0; left < STEPS; left++) {
            row[left] = time_s > 0 ? bell(chain->log_times[left], centre, timing_spread) : 1;
            mean += row[left] * chain->sojourn[state * STEPS + left];
        }
        for (size_t left = 0; left < STEPS; left++)
            row[left] *= exit->probability / mean;
    }
    cw_hsmm_weigh(&chain->model, belief, likelihood);
}

static struct cw_forecast conclude(const struct chain *chain, const struct cw_evidence *evidence,
                                   const double *belief, double step_s)
{
    size_t best = 0;
    double totals[EXITS] = {0}, covered = 0;
    for (size_t state = 0; state < chain->model.states; state++) {
        for (size_t left = 0; left < STEPS; left++)
            totals[state] += belief[state * STEPS + left];
        covered += chain->exits[state]->probability;
        best = totals[state] > totals[best] ? state : best;
    }
    size_t median = 0;
    double sum = belief[best * STEPS];
    while (sum < totals[best] / 2 && median + 1 < STEPS)
        sum += belief[best * STEPS + ++median];
    /* The belief names the step, and the fix's own timing a moment within it. */
    double from_s = (double)median * step_s, time_s = timing_s(evidence, chain->exits[best]);
    double until_s = median + 1 < STEPS ? from_s + step_s : CW_MAX_STAY_S;
    return (struct cw_forecast){
        .relay = chain->exits[best]->key,
        .probability = fmin(totals[best] * covered, 1),
        .in_s = time_s > 0 ? fmax(from_s, fmin(time_s, until_s)) : from_s + step_s / 2,
    };
}

struct cw_forecast cw_intent_follow(struct cw_intent *intent, const struct cw_predictor *predictor,
                                    const struct cw_motion *motion,
                                    const struct cw_evidence *evidence)
{
    bool is_first = intent->step_s == 0;
    if (is_first) {
        double stay_s = fmax(usual_stay_s(predictor), evidence->course_s / 2);
        intent->step_s = stay_s / STEPS_IN_USUAL_STAY;
        intent->stay_s = motion->stay_s;
    }
    double steps = floor((motion->stay_s - intent->stay_s) / intent->step_s);
    double belief[EXITS * STEPS] = {0};
    struct chain chain;
    build(&chain, evidence, intent->step_s);
    carry_over(intent, &chain, (size_t)fmax(0, fmin(steps, STEPS)), belief);
    weigh(&chain, evidence, belief);
    /* The first fix of a step is its observation. Later ones refine the forecast only. */
    if (is_first || steps >= 1) {
        intent->stay_s += steps * intent->step_s;
        memcpy(intent->belief, belief, sizeof belief);
        for (size_t state = 0; state < EXITS; state++)
            intent->exits[state] =
                state < chain.model.states ? chain.exits[state]->key : CW_NO_RELAY;
    }
    return conclude(&chain, evidence, belief, intent->step_s);
}
