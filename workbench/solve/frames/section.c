/* The `frames` section, for `solve frames`. */
#include "emulator/scenes/cluster/frames/experiment.h"
#include "workbench/loader/load.h"

#define KEY(member, kind) CW_KEY(struct cw_frames, member, kind)

static const char *const reservations[] = {"peak", "measured", NULL};

static const struct cw_field frames_keys[] = {
    {KEY(links, integer), .least = 1, .most = CW_CLUSTER_MAX_LINKS},
    {KEY(hops, integer), .least = 1, .most = CW_CLUSTER_MAX_LINKS, .fallback = "1"},
    {KEY(area_m, number), .most = 1e6, .fallback = "1000"},
    {KEY(shortest_link_m, number), .most = 1e5, .fallback = "50"},
    {KEY(longest_link_m, number), .most = 1e5, .fallback = "200"},
    {CW_KEY_AT("voice_calls", struct cw_frames, calls[CW_VOICE], integer),
     .most = CW_CLUSTER_MAX_LINKS, .fallback = "13"},
    {CW_KEY_AT("video_calls", struct cw_frames, calls[CW_VIDEO], integer),
     .most = CW_CLUSTER_MAX_LINKS, .fallback = "12"},
    {KEY(duration_s, number), .least = 0.001, .most = 1e5, .fallback = "30"},
    {KEY(poll_ms, number), .least = 1, .most = 1e6, .fallback = "100"},
    {KEY(late_ms, number), .most = 1e6, .fallback = "0"},
    {KEY(utility, enum), .names = cw_cluster_utility_names, .fallback = "throughput"},
    {KEY(reserve, enum), .names = reservations, .fallback = "peak"},
    {KEY(headroom, number), .most = 100, .fallback = "2"},
    {KEY(period_slots, integer), .least = 1, .most = CW_CLUSTER_MAX_SLOTS, .word = {"auto", 0},
     .fallback = "auto"},
    {CW_INCLUDE(cw_keys_frames, offsetof(struct cw_frames, settings))},
    {0},
};

static bool check_frames(const struct cw_place *place, void *target, struct cw_error *error)
{
    const struct cw_frames *frames = target;
    struct cw_place longest = cw_place_key(place, "longest_link_m");
    struct cw_place period = cw_place_key(place, "period_slots");
    if (frames->longest_link_m < frames->shortest_link_m)
        return cw_place_fail(&longest, error, "is %g; it must be at least shortest_link_m, %g",
                             frames->longest_link_m, frames->shortest_link_m);
    return !frames->period_slots || frames->settings.radio.slots % frames->period_slots == 0 ||
           cw_place_expect(&period, error, "a number that divides `slots`");
}

const struct cw_field cw_section_frames = {"frames", CW_ITEM(struct cw_frames, map),
                                           .fields = frames_keys, .check = check_frames};
