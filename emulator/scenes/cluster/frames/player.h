/* The frame player's state. For use inside emulator/scenes/cluster/frames. */
#ifndef CW_EMULATOR_SCENES_CLUSTER_FRAMES_PLAYER_H
#define CW_EMULATOR_SCENES_CLUSTER_FRAMES_PLAYER_H

#include "emulator/scenes/cluster/frames/channel.h"
#include "emulator/scenes/cluster/frames/queue.h"

struct cw_played_link {
    struct cw_frame_link ends;
    struct cw_fading_path channel;
    struct cw_queue queue;
    CW_LIST(struct cw_cluster_cell) cells;
    struct cw_fading fading; /* in the present slot, as is its rate */
    double rate_bps;
    uint64_t cell_count, deaf_cells, interfered_cells;
};

struct cw_played_node {
    bool is_down;
    double power_w; /* asked of it in the present slot */
};

/* A link on a subcarrier in the present slot. */
struct cw_emission {
    uint32_t link, next; /* on the same subcarrier, or CW_NONE */
    double power_w;
};

struct cw_frame_player {
    struct cw_frame_settings settings;
    uint64_t seed;
    struct cw_point *positions;
    struct cw_played_node *nodes;
    struct cw_played_link *links;
    uint32_t node_count, link_count;

    cw_time now, slot_start;
    bool has_slot_begun;

    CW_LIST(struct cw_emission) emissions;
    uint32_t *first_emission; /* by subcarrier */

    /* The channels between nodes that have shared a cell. */
    CW_LIST(struct cw_fading_path) crossings;
    struct cw_index crossing_of;
};

/* air.c: sets every link's rate for the slot that starts at `slot_start`. */
void cw_frames_begin_slot(struct cw_frame_player *player);

#endif
