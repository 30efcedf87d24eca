/* Random factors on a mean gain: log-normal shadowing, which lasts, and Rayleigh fading, which does
 * not. Each is a function of the seed that it is given, so asking twice changes nothing. */
#ifndef CW_RADIO_FADING_H
#define CW_RADIO_FADING_H

#include <math.h>

#include "common/random.h"
#include "common/time.h"

/* A factor whose decibels are normal, with mean 0 and this standard deviation. */
double cw_shadowing_draw(struct cw_random *random, double deviation_db);

/* A factor that is exponential with mean 1, as the power of a Rayleigh channel is. */
static inline double cw_fading_draw(struct cw_random *random)
{
    return -log(1 - cw_random_unit(random));
}

/* Rayleigh fading that drifts, at one moment: a blend of two draws for each subcarrier. */
struct cw_fading {
    uint64_t keys[2];
    double blend[2];
};

/* `key` stands for the path. Draws are `coherence` apart; with 0 the fading never changes. */
struct cw_fading cw_fading_at(uint64_t key, cw_time coherence, cw_time time);

/* The factor on a subcarrier: exponential with mean 1, and independent of the others. */
double cw_fading_gain(const struct cw_fading *fading, uint32_t subcarrier);

#endif
