/* The parameters of the frame player. */
#ifndef CW_EMULATOR_SCENES_CLUSTER_FRAMES_SETTINGS_H
#define CW_EMULATOR_SCENES_CLUSTER_FRAMES_SETTINGS_H

#include "solvers/cluster/radio.h"

/* A call talks and pauses for exponential times, and while it talks sends packets at an interval.
 */
struct cw_source_settings {
    double on_s, off_s, interval_ms;
    double rate_bps;       /* while it talks */
    double variation;      /* a packet's size is uniform within this share of the mean */
    double delay_bound_ms; /* a packet that would arrive later is dropped */
};

struct cw_frame_settings {
    struct cw_cluster_radio radio;
    double shadowing_db; /* its standard deviation */
    double coherence_ms; /* the time between independent draws of the fading; 0 for never */
    double window_ms;    /* over which a sender measures its load */
    struct cw_source_settings sources[CW_DATA];

    /* Borrowed: a scenario's propagation in place of the radio's own, with the key of each node's
     * id. NULL for none. */
    const struct cw_propagation *propagation;
    const uint64_t *node_keys;
};

/* Its keys, the radio's among them. Every one has a default: the paper's, where it gives one. */
extern const struct cw_field cw_keys_frames[];

#endif
