/* cw_radio_quiet_level for many pairs. Where gains follow distance, it nearly always answers by
 * comparing the distance with each level's range of harm, which is quicker than a gain. */
#ifndef CW_RADIO_QUIET_LEVELS_H
#define CW_RADIO_QUIET_LEVELS_H

#include "radio/spectrum.h"

/* A distance this close to a range, as a share of it, is settled by the gain itself. */
#define CW_RANGE_ROUNDING 1e-6

struct cw_quiet_levels {
    const struct cw_spectrum *spectrum;
    bool follows_distance;
    double harm_m2[CW_MAX_POWER_LEVELS + 1]; /* by level: the square of its range of harm */
};

static inline void cw_quiet_levels_init(struct cw_quiet_levels *levels,
                                        const struct cw_spectrum *spectrum)
{
    struct cw_propagation propagation = cw_spectrum_propagation(spectrum);
    levels->spectrum = spectrum;
    levels->follows_distance = cw_gain_follows_distance(&propagation);
    for (uint32_t level = 0; level <= spectrum->power_levels; level++) {
        double range_m = cw_range_m(&propagation, cw_radio_received_w(spectrum, 1, level),
                                    cw_radio_harm_w(spectrum));
        levels->harm_m2[level] = range_m * range_m;
    }
}

/* The highest level, up to `most`, at which `station` does `user` no harm. */
static inline uint32_t cw_quiet_level_between(const struct cw_quiet_levels *levels,
                                              struct cw_terminal station, struct cw_terminal user,
                                              uint32_t most)
{
    uint32_t quiet = 0;
    if (levels->follows_distance) {
        const double *harm_m2 = levels->harm_m2;
        double apart_m2 = CW_MAX(cw_point_distance_squared(station.at, user.at), 1);
        if (apart_m2 > harm_m2[most] * (1 + CW_RANGE_ROUNDING))
            return most;
        for (uint32_t span = most; span > 1; span -= span / 2)
            quiet += apart_m2 > harm_m2[quiet + span / 2] * (1 + CW_RANGE_ROUNDING) ? span / 2 : 0;
        if (apart_m2 < harm_m2[quiet + 1] * (1 - CW_RANGE_ROUNDING))
            return quiet;
    }
    quiet =
        cw_radio_quiet_level(levels->spectrum, cw_spectrum_gain(levels->spectrum, station, user));
    return CW_MIN(quiet, most);
}

#endif
