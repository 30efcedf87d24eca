/* Plays the frames of a mesh: voice, video and data queue at each link's sender, and leave in the
 * cells that the caller has installed, at the Shannon rate of the channel as it is in that slot.
 *
 * Frames start at time 0. A slot uses the cells in force when it starts, and is accounted for when
 * it ends. The outcome depends on the seed and on what is changed when, never on what is read or on
 * how the advances are cut up. */
#ifndef CW_EMULATOR_SCENES_CLUSTER_FRAMES_FRAMES_H
#define CW_EMULATOR_SCENES_CLUSTER_FRAMES_FRAMES_H

#include "common/point.h"
#include "emulator/scenes/cluster/frames/settings.h"

#define CW_ALL_CLASSES (1U << CW_VOICE | 1U << CW_VIDEO | 1U << CW_DATA)

struct cw_frame_link {
    uint32_t sender, receiver; /* two different nodes */
    uint32_t classes;          /* a bit for each cw_traffic_class that it carries */
};

/* Data has no packets, only bits. */
struct cw_class_tally {
    uint64_t offered, delivered, dropped; /* packets; the rest still wait */
    double bits;                          /* delivered */
    double total_delay_ms, worst_delay_ms;
};

struct cw_class_report {
    struct cw_class_tally tally;
    double throughput_bps;
    double delay_ms;  /* the mean over delivered packets; NAN without any */
    double drop_rate; /* of the packets that no longer wait; NAN without any */
};

struct cw_frame_report {
    struct cw_class_report classes[CW_TRAFFIC_CLASSES];
    double throughput_bps;
    /* Cells sent on; of them, those to a node that was sending or down, and those on which the
     * mesh's own interference passed the noise. */
    uint64_t cells, deaf_cells, interfered_cells;
};

struct cw_frame_player;

/* Everything is copied. All nodes are up, and no link has cells. */
struct cw_frame_player *cw_frames_new(const struct cw_frame_settings *settings, uint64_t seed,
                                      const struct cw_point *nodes, uint32_t node_count,
                                      const struct cw_frame_link *links, uint32_t link_count);
void cw_frames_free(struct cw_frame_player *player);

/* A time that has passed does nothing. */
void cw_frames_advance(struct cw_frame_player *player, cw_time time);

/* As of the end of the last slot. */
struct cw_cluster_demand cw_frames_demand(const struct cw_frame_player *player, uint32_t link);

/* Fills in a gain-to-noise per watt for each subcarrier, as it is now. The noise includes the
 * radio's `interference_w`, but not the mesh's own links. */
void cw_frames_gains(const struct cw_frame_player *player, uint32_t link, double *gains);

/* Replaces a link's cells. Those outside the frame or without a finite power above 0 are ignored,
 * as are repeats. A node whose cells in a slot pass its power limit is turned down to it. */
void cw_frames_install(struct cw_frame_player *player, uint32_t link,
                       const struct cw_cluster_cell *cells, size_t count);

/* A node that is down offers, sends and receives nothing, from the start of the present slot. What
 * waited in it counts as dropped. Its links keep their cells. */
void cw_frames_set_up(struct cw_frame_player *player, uint32_t node, bool is_up);

/* Starts and ends calls, as admission control decides. */
void cw_frames_set_classes(struct cw_frame_player *player, uint32_t link, uint32_t classes);

/* Since time 0, for one link or with CW_NONE for all. */
struct cw_frame_report cw_frames_report(const struct cw_frame_player *player, uint32_t link);

#endif
