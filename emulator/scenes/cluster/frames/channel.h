/* The channel between two nodes: the radio's path gain, log-normal shadowing that lasts, and
 * Rayleigh fading that drifts, on each subcarrier apart. It is a function of the seed, the pair and
 * the time, the same in both directions, so asking about it changes nothing. */
#ifndef CW_EMULATOR_SCENES_CLUSTER_FRAMES_CHANNEL_H
#define CW_EMULATOR_SCENES_CLUSTER_FRAMES_CHANNEL_H

#include "common/point.h"
#include "emulator/scenes/cluster/frames/settings.h"
#include "radio/fading.h"

struct cw_fading_path {
    uint64_t key;
    double mean_gain; /* with shadowing */
};

struct cw_fading_path cw_fading_path_between(const struct cw_frame_settings *settings,
                                             uint64_t seed, const struct cw_point *nodes,
                                             uint32_t a, uint32_t b);

struct cw_fading cw_fading_path_at(const struct cw_frame_settings *settings,
                                   struct cw_fading_path channel, cw_time time);

#endif
