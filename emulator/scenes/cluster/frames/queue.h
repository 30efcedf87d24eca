/* A link's sources and the packets that wait at its sender. For use inside
 * emulator/scenes/cluster/frames. Times are microseconds, with fractions. */
#ifndef CW_EMULATOR_SCENES_CLUSTER_FRAMES_QUEUE_H
#define CW_EMULATOR_SCENES_CLUSTER_FRAMES_QUEUE_H

#include "emulator/scenes/cluster/frames/frames.h"

struct cw_frame_packet {
    double born, bits, bits_left;
};

struct cw_talker {
    const struct cw_source_settings *settings;
    struct cw_random random;
    double next_packet, talks_from, talks_until;
    CW_LIST(struct cw_frame_packet) packets;
    size_t first; /* those before it are gone */

    double window_bits, recent_bps;
    double recent_packets, recent_drops; /* these fade away */
};

struct cw_queue {
    struct cw_talker calls[CW_DATA];
    uint32_t classes; /* that its sources offer now */
    double window_start;
    struct cw_class_tally tallies[CW_TRAFFIC_CLASSES];
};

void cw_queue_init(struct cw_queue *queue, const struct cw_frame_settings *settings, uint64_t seed);
void cw_queue_free(struct cw_queue *queue);

/* The packets of a class that ends are dropped. */
void cw_queue_set_classes(struct cw_queue *queue, uint32_t classes);

/* Plays one slot at a rate, which may be 0. */
void cw_queue_play(struct cw_queue *queue, double start, double end, double rate_bps,
                   double window_ms);

struct cw_cluster_demand cw_queue_demand(const struct cw_queue *queue);

#endif
