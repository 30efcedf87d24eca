/* Water-filling: the split of a power between subcarriers that makes the weighted sum of their
 * Shannon rates largest, with each one's signal-to-noise ratio kept between two limits. */
#ifndef CW_SOLVERS_CLUSTER_WATER_FILLING_H
#define CW_SOLVERS_CLUSTER_WATER_FILLING_H

#include <stddef.h>

struct cw_subchannel {
    double noise;  /* the power that gives a ratio of 1; finite and above 0 */
    double weight; /* finite and above 0 */
};

struct cw_water {
    double power;
    double least_snr, most_snr; /* 0 and INFINITY for no limits */
};

/* INFINITY if power is left over with every subchannel full, and 0 if it cannot cover `least_snr`.
 * It takes a few passes over the subchannels, which need not be sorted. */
double cw_water_level(struct cw_water water, const struct cw_subchannel *subchannels, size_t count);

static inline double cw_water_power(struct cw_water water, struct cw_subchannel subchannel,
                                    double level)
{
    double power = subchannel.weight * level - subchannel.noise;
    double least = water.least_snr * subchannel.noise, most = water.most_snr * subchannel.noise;
    return power < least ? least : power > most ? most : power;
}

#endif
