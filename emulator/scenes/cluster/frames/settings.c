#include "emulator/scenes/cluster/frames/settings.h"

#define SOURCE_KEY(member) CW_KEY(struct cw_source_settings, member, number)
#define KEY(member) CW_KEY(struct cw_frame_settings, member, number)

static const struct cw_field source_keys[] = {
    {SOURCE_KEY(on_s), .least = 0.01, .most = 1e6},
    {SOURCE_KEY(off_s), .most = 1e6},
    {SOURCE_KEY(interval_ms), .least = 1, .most = 1e4},
    {SOURCE_KEY(rate_bps), .least = 1, .most = 1e12},
    {SOURCE_KEY(variation), .most = 0.99},
    {SOURCE_KEY(delay_bound_ms), .least = 0.1, .most = 1e4},
    {0},
};

/* The paper's table 1. It does not say how much video packets vary. */
static const struct cw_source_settings voice = {1.00, 1.35, 20, 32e3, 0, 20};
static const struct cw_source_settings video = {1.47, 1.92, 5, 256e3, 0.5, 75};

const struct cw_field cw_keys_frames[] = {
    {CW_INCLUDE(cw_keys_cluster_radio, offsetof(struct cw_frame_settings, radio))},
    {KEY(shadowing_db), .most = 30, .fallback = "10.6"},
    {KEY(coherence_ms), .least = 1, .most = 1e9, .word = {"never", 0}, .fallback = "2000"},
    {KEY(window_ms), .least = 1, .most = 1e6, .fallback = "100"},
    {CW_KEY_AT("voice", struct cw_frame_settings, sources[CW_VOICE], map), .fields = source_keys,
     .partial = true, .initial = &voice, .fallback = "{}"},
    {CW_KEY_AT("video", struct cw_frame_settings, sources[CW_VIDEO], map), .fields = source_keys,
     .partial = true, .initial = &video, .fallback = "{}"},
    {0},
};
