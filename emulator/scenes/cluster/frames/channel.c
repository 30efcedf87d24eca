#include "emulator/scenes/cluster/frames/channel.h"

/* The frames' own shadowing goes with Erceg's model, and gives way to the scenario's. */
static double mean_gain(const struct cw_propagation *propagation, struct cw_terminal a,
                        struct cw_terminal b, double shadow)
{
    bool is_own = propagation->model == CW_PROPAGATION_ERCEG && propagation->shadowing_db == 0 &&
                  !(propagation->listed && cw_gain_table_find(propagation->listed, a.key, b.key));
    return (is_own ? shadow : 1) * cw_gain(propagation, a, b);
}

struct cw_fading_path cw_fading_path_between(const struct cw_frame_settings *settings,
                                             uint64_t seed, const struct cw_point *nodes,
                                             uint32_t a, uint32_t b)
{
    uint64_t pair = (uint64_t)CW_MIN(a, b) << 32 | CW_MAX(a, b);
    struct cw_random random = cw_random_stream(cw_mix(seed) + pair, "channel");
    struct cw_propagation propagation =
        settings->propagation ? *settings->propagation : cw_cluster_propagation(&settings->radio);
    struct cw_terminal first = {settings->node_keys ? settings->node_keys[a] : 0, nodes[a]};
    struct cw_terminal second = {settings->node_keys ? settings->node_keys[b] : 0, nodes[b]};
    double shadow = cw_shadowing_draw(&random, settings->shadowing_db);
    return (struct cw_fading_path){cw_random_next(&random),
                                   mean_gain(&propagation, first, second, shadow)};
}

struct cw_fading cw_fading_path_at(const struct cw_frame_settings *settings,
                                   struct cw_fading_path channel, cw_time time)
{
    return cw_fading_at(channel.key, cw_time_from_ms(settings->coherence_ms), time);
}
