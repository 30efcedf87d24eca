/* The paper's experiment: one cluster of random links, scheduled centrally, frame after frame. */
#ifndef CW_EMULATOR_SCENES_CLUSTER_FRAMES_EXPERIMENT_H
#define CW_EMULATOR_SCENES_CLUSTER_FRAMES_EXPERIMENT_H

#include "emulator/scenes/cluster/frames/frames.h"

enum cw_reservation {
    CW_RESERVE_PEAK,     /* a call's rate, also while it pauses */
    CW_RESERVE_MEASURED, /* the load of the last window, as in the paper */
};

/* The `frames` section of a scenario. */
struct cw_frames {
    struct cw_frame_settings settings;
    uint32_t links, hops; /* in all, and in a route */
    double area_m, shortest_link_m, longest_link_m;
    uint32_t calls[CW_DATA]; /* the most that are admitted */
    double poll_ms, late_ms, duration_s;
    uint32_t utility, reserve, period_slots;
    double headroom; /* the factor on what is reserved */
};

struct cw_frames_outcome {
    struct cw_frame_player *player; /* played to the end; the caller frees it */
    struct cw_point nodes[2 * CW_CLUSTER_MAX_LINKS];
    struct cw_frame_link links[CW_CLUSTER_MAX_LINKS];
    uint32_t calls[CW_DATA]; /* admitted */
    cw_time played;          /* less than the duration if the deadline came first */
};

/* Both schemes meet the same links, calls, packets and fading. */
void cw_frames_experiment(const struct cw_frames *frames, uint64_t seed, bool is_random,
                          struct cw_deadline deadline, struct cw_frames_outcome *outcome);

#endif
