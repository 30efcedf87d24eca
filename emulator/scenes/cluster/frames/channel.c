#include "emulator/scenes/cluster/frames/channel.h"

struct cw_fading_path cw_fading_path_between(const struct cw_frame_settings *settings,
                                             uint64_t seed, const struct cw_point *nodes,
                                             uint32_t a, uint32_t b)
{
    uint64_t pair = (uint64_t)CW_MIN(a, b) << 32 | CW_MAX(a, b);
    struct cw_random random = cw_random_stream(cw_mix(seed) + pair, "channel");
    double distance_m = sqrt(cw_point_distance_squared(nodes[a], nodes[b]));
    double shadow = pow(10, settings->shadowing_db * cw_random_normal(&random) / 10);
    return (struct cw_fading_path){cw_random_next(&random),
                                   shadow * cw_cluster_path_gain(&settings->radio, distance_m)};
}

/* Each channel draws on a beat of its own. The blend's squares add up to 1, so it stays Rayleigh.
 */
struct cw_fading cw_fading_at(const struct cw_frame_settings *settings,
                              struct cw_fading_path channel, cw_time time)
{
    uint64_t period = (uint64_t)cw_time_from_ms(settings->coherence_ms);
    if (period == 0)
        return (struct cw_fading){{channel.key, channel.key}, {1, 0}};
    uint64_t shifted = (uint64_t)time + channel.key % period, draw = shifted / period;
    double angle = M_PI_2 * (double)(shifted % period) / (double)period;
    return (struct cw_fading){{cw_mix(channel.key + draw), cw_mix(channel.key + draw + 1)},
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
