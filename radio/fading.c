#include "radio/fading.h"

#include "common/memory.h"
#include "radio/decibels.h"

double cw_shadowing_draw(struct cw_random *random, double deviation_db)
{
    return cw_from_db(deviation_db * cw_random_normal(random));
}

/* Paths draw at different moments. The blend's squares add up to 1, so it stays Rayleigh. */
struct cw_fading cw_fading_at(uint64_t key, cw_time coherence, cw_time time)
{
    uint64_t period = (uint64_t)coherence;
    if (period == 0)
        return (struct cw_fading){{key, key}, {1, 0}};
    uint64_t shifted = (uint64_t)time + key % period, draw = shifted / period;
    double angle = M_PI_2 * (double)(shifted % period) / (double)period;
    return (struct cw_fading){{cw_mix(key + draw), cw_mix(key + draw + 1)},
                              {cos(angle), sin(angle)}};
}

double cw_fading_gain(const struct cw_fading *fading, uint32_t subcarrier)
{
    double amplitudes[2], turns = 0;
    for (size_t i = 0; i < 2; i++) {
        uint64_t bits = cw_mix(fading->keys[i] + subcarrier);
        amplitudes[i] = fading->blend[i] * sqrt(-log(((double)(bits >> 32) + 0.5) * 0x1p-32));
        turns = (double)(uint32_t)bits * 0x1p-32 - turns;
    }
    double gain = amplitudes[0] * amplitudes[0] + amplitudes[1] * amplitudes[1] +
                  2 * amplitudes[0] * amplitudes[1] * cos(2 * M_PI * turns);
    return CW_MAX(gain, 0);
}
