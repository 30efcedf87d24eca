#include "solvers/prediction/gait.h"

#include <string.h>

#include "solvers/prediction/hsmm.h"

enum {
    BANDS = CW_GAIT_SYMBOLS / 2,
    HORIZON = 6, /* steps looked ahead */
};

static const double band_tops_mps[BANDS - 1] = {0.4, 2.2, 5, 9, 15, 24};
static const double first_paces_mps[CW_GAITS] = {0.1, 1.4, 5, 11, 24};
static const double first_bands[CW_GAITS] = {0, 1, 2.4, 3.9, 5.6};
static const double first_turning[CW_GAITS] = {0.3, 0.35, 0.4, 0.25, 0.08};
static const double prior_count = 6; /* what each row of the first model is worth */
static const double keep = 0.97;     /* of the counts, at each window */
static const double pace_rate = 0.05, steadiness_rate = 0.25;
static const double steady_change = 0.03;   /* of the speed */
static const double straight_cosine = 0.87; /* of 30 degrees */

/* The algorithms write only to a model that they are asked to learn. */
static struct cw_hsmm view(const double *tables)
{
    struct cw_hsmm model = {CW_GAITS, CW_GAIT_SYMBOLS, CW_GAIT_LONGEST, .start = (double *)tables};
    model.transition = model.start + CW_GAITS;
    model.sojourn = model.transition + (size_t)CW_GAITS * CW_GAITS;
    model.emission = model.sojourn + CW_GAIT_BELIEFS;
    return model;
}

static void normalise_rows(double *tables)
{
    struct cw_hsmm model = view(tables);
    cw_hsmm_normalise(model.start, CW_GAITS);
    for (size_t state = 0; state < CW_GAITS; state++) {
        cw_hsmm_normalise(model.transition + state * CW_GAITS, CW_GAITS);
        cw_hsmm_normalise(model.sojourn + state * CW_GAIT_LONGEST, CW_GAIT_LONGEST);
        cw_hsmm_normalise(model.emission + state * CW_GAIT_SYMBOLS, CW_GAIT_SYMBOLS);
    }
}

/* Heavy tails, so that nothing is ever impossible. */
static double bell(double off)
{
    return 1 / (1 + 4 * off * off * off * off);
}

/* Each gait keeps near one band of speed, lasts a minute or two, and gives way to a like one. */
static void add_prior(double *counts, double worth)
{
    double tables[CW_GAIT_PARAMETERS];
    struct cw_hsmm prior = view(tables);
    for (size_t state = 0; state < CW_GAITS; state++) {
        prior.start[state] = 1;
        for (size_t to = 0; to < CW_GAITS; to++)
            prior.transition[state * CW_GAITS + to] = bell(((double)to - (double)state) / 1.5);
        for (size_t left = 0; left < CW_GAIT_LONGEST; left++)
            prior.sojourn[state * CW_GAIT_LONGEST + left] = 1 / (2 + (double)left);
        for (size_t band = 0; band < BANDS; band++) {
            double *pair = prior.emission + state * CW_GAIT_SYMBOLS + 2 * band;
            double share = bell((double)band - first_bands[state]);
            pair[0] = share * (1 - first_turning[state]);
            pair[1] = share * first_turning[state];
        }
    }
    normalise_rows(tables);
    for (size_t i = 0; i < CW_GAIT_PARAMETERS; i++)
        counts[i] += worth * tables[i];
}

void cw_gait_open(struct cw_gait *gait)
{
    gait->is_open = true;
    memcpy(gait->model, gait->counts, sizeof gait->model);
    normalise_rows(gait->model);
    struct cw_hsmm model = view(gait->model);
    if (cw_hsmm_normalise(gait->belief, CW_GAIT_BELIEFS) == 0)
        cw_hsmm_begin(&model, gait->belief);
}

void cw_gait_watch(struct cw_gait *gait, struct cw_velocity velocity, double time_s)
{
    if (!gait->is_open) {
        add_prior(gait->counts, prior_count);
        memcpy(gait->paces_mps, first_paces_mps, sizeof gait->paces_mps);
        cw_gait_open(gait);
        gait->due_s = fmax(CW_GAIT_STEP_S - time_s, 0); /* the first sight is a step at once */
    }
    gait->watched_s += time_s;
    double share = time_s / gait->watched_s;
    gait->mean.x_mps += share * (velocity.x_mps - gait->mean.x_mps);
    gait->mean.y_mps += share * (velocity.y_mps - gait->mean.y_mps);
}

/* Symbols give only bands of speed. The likeliest path says which gait each exact speed is of. */
static void learn_window(struct cw_gait *gait)
{
    struct cw_hsmm model = view(gait->model), counts = view(gait->counts);
    struct cw_hsmm_sequence window = {gait->symbols, gait->steps};
    uint32_t path[CW_GAIT_WINDOW];
    cw_hsmm_viterbi(&model, window, path);
    for (size_t step = 0; step < gait->steps; step++)
        if (gait->symbols[step] != CW_HSMM_MISSING) {
            double *pace_mps = &gait->paces_mps[path[step]];
            *pace_mps += pace_rate * (gait->speeds_mps[step] - *pace_mps);
        }
    add_prior(gait->counts, prior_count * (1 - keep) / keep); /* so that the prior never fades */
    cw_hsmm_update(&model, &counts, window, keep);
    gait->steps = 0;
}

static void take_step(struct cw_gait *gait, uint32_t symbol, double speed_mps)
{
    struct cw_hsmm model = view(gait->model);
    double before[CW_GAIT_BELIEFS];
    memcpy(before, gait->belief, sizeof before);
    cw_hsmm_advance(&model, before, gait->belief);
    cw_hsmm_observe(&model, gait->belief, symbol);
    gait->symbols[gait->steps] = symbol;
    gait->speeds_mps[gait->steps] = speed_mps;
    if (++gait->steps == CW_GAIT_WINDOW)
        learn_window(gait);
}

static void take_watched_step(struct cw_gait *gait)
{
    struct cw_velocity now = gait->mean, before = gait->previous;
    double speed_mps = hypot(now.x_mps, now.y_mps);
    uint32_t band = 0;
    while (band < BANDS - 1 && speed_mps > band_tops_mps[band])
        band++;
    bool turned = now.x_mps * before.x_mps + now.y_mps * before.y_mps <
                  straight_cosine * speed_mps * hypot(before.x_mps, before.y_mps);
    take_step(gait, 2 * band + (band > 0 && turned), speed_mps);
    if (band > 0) {
        double change_mps = hypot(now.x_mps - before.x_mps, now.y_mps - before.y_mps);
        gait->steadiness +=
            steadiness_rate * ((change_mps < steady_change * speed_mps) - gait->steadiness);
        gait->previous = now;
    }
    gait->watched_s = 0;
    gait->mean = (struct cw_velocity){0};
}

void cw_gait_pass(struct cw_gait *gait, double time_s)
{
    if (!gait->is_open)
        return;
    gait->due_s += fmin(time_s, CW_GAIT_WINDOW * CW_GAIT_STEP_S);
    for (size_t steps = (size_t)(gait->due_s / CW_GAIT_STEP_S); steps > 0; steps--)
        if (steps == 1 && gait->watched_s > 0)
            take_watched_step(gait);
        else
            take_step(gait, CW_HSMM_MISSING, 0);
    gait->due_s = fmod(gait->due_s, CW_GAIT_STEP_S);
}

/* Moves a belief one step on, and gives each gait's share of it. */
static void look_ahead(const struct cw_hsmm *model, double *belief, double *shares)
{
    double before[CW_GAIT_BELIEFS];
    memcpy(before, belief, sizeof before);
    cw_hsmm_advance(model, before, belief);
    for (size_t state = 0; state < CW_GAITS; state++) {
        double sum = 0;
        for (size_t left = 0; left < CW_GAIT_LONGEST; left++)
            sum += belief[state * CW_GAIT_LONGEST + left];
        shares[state] = sum;
    }
}

struct cw_outlook cw_gait_outlook(const struct cw_gait *gait, double ahead_s)
{
    if (!gait->is_open)
        return (struct cw_outlook){0};
    struct cw_hsmm model = view(gait->model);
    double belief[CW_GAIT_BELIEFS], shares[CW_GAITS], moving = 0;
    memcpy(belief, gait->belief, sizeof belief);
    size_t steps = (size_t)fmax(1, fmin(round(ahead_s / CW_GAIT_STEP_S), HORIZON));
    do
        look_ahead(&model, belief, shares);
    while (--steps > 0);
    struct cw_outlook sum = {0};
    for (size_t state = 0; state < CW_GAITS; state++)
        for (size_t symbol = 2; symbol < CW_GAIT_SYMBOLS; symbol++) {
            double share = shares[state] * model.emission[state * CW_GAIT_SYMBOLS + symbol];
            moving += share;
            sum.pace_mps += share * gait->paces_mps[state];
            sum.turning += symbol % 2 ? share : 0;
        }
    return (struct cw_outlook){sum.pace_mps / moving, sum.turning / moving};
}

double cw_gait_time_s(const struct cw_gait *gait, double length_m)
{
    if (!gait->is_open)
        return 0;
    struct cw_hsmm model = view(gait->model);
    double belief[CW_GAIT_BELIEFS], shares[CW_GAITS];
    memcpy(belief, gait->belief, sizeof belief);
    for (size_t step = 0;; step++) {
        look_ahead(&model, belief, shares);
        double speed_mps = 0.01; /* everyone leaves in the end */
        for (size_t state = 0; state < CW_GAITS; state++)
            speed_mps += shares[state] * gait->paces_mps[state];
        if (step + 1 == HORIZON || length_m <= speed_mps * CW_GAIT_STEP_S)
            return (double)step * CW_GAIT_STEP_S + length_m / speed_mps;
        length_m -= speed_mps * CW_GAIT_STEP_S;
    }
}
