#include "emulator/scenes/cluster/frames/channel.h"

struct cw_fading_path cw_fading_path_between(const struct cw_frame_settings *settings,
                                             uint64_t seed, const struct cw_point *nodes,
                                             uint32_t a, uint32_t b)
{
    uint64_t pair = (uint64_t)CW_MIN(a, b) << 32 | CW_MAX(a, b);
    struct cw_random random = cw_random_stream(cw_mix(seed) + pair, "channel");
    struct cw_propagation propagation = cw_cluster_propagation(&settings->radio);
    double shadow = cw_shadowing_draw(&random, settings->shadowing_db);
    return (struct cw_fading_path){
        cw_random_next(&random), shadow * cw_gain_between_places(&propagation, nodes[a], nodes[b])};
}

struct cw_fading cw_fading_path_at(const struct cw_frame_settings *settings,
                                   struct cw_fading_path channel, cw_time time)
{
    return cw_fading_at(channel.key, cw_time_from_ms(settings->coherence_ms), time);
}
