/* The radios of the cluster role: they tell each agent of its own links, and play the frames by the
 * schedule that it last gave, until that runs out. */
#ifndef CW_EMULATOR_SCENES_CLUSTER_RADIOS_H
#define CW_EMULATOR_SCENES_CLUSTER_RADIOS_H

#include "emulator/run/run.h"
#include "emulator/scenes/cluster/traffic.h"
#include "node/roles/cluster/cluster.pb-c.h"

struct cw_cluster_transceiver {
    cw_positions flows; /* that it sends */
    cw_time until;      /* of its schedule; CW_NEVER without one */
};

struct cw_cluster_calls {
    uint32_t offered;  /* the classes that a flow has now */
    uint32_t admitted; /* of those; data always is */
    uint32_t ever_offered, ever_admitted;
};

struct cw_radios {
    struct cw_run *run;
    const struct cw_cluster_traffic *traffic;
    struct cw_propagation propagation;
    uint64_t *node_keys;
    struct cw_frame_player *player;
    struct cw_cluster_transceiver *nodes;
    struct cw_cluster_calls *calls; /* by flow */
    cw_time expiry;                 /* no schedule runs out before this */
    cw_time read_at, sample_at, sample_every;
    cw_time sampled_at;
    double sampled_bits;
    json_t *timeline; /* of [time, throughput since the last] */
};

typedef CW_LIST(struct cw_cluster_cell) cw_cluster_cells;

/* Sets `cells` to all that a link has in a frame. */
void cw_radios_cells(const Cw__Cluster__Link *link, uint32_t period_slots, uint32_t slots,
                     cw_cluster_cells *cells);

void cw_radios_init(struct cw_radios *radios, struct cw_run *run);
void cw_radios_free(struct cw_radios *radios);

/* Returns when to be called again. */
cw_time cw_radios_advance(struct cw_radios *radios, cw_time now);

void cw_radios_send(struct cw_radios *radios, uint32_t node, cw_time time,
                    const Cw__Cluster__Action__Send *send);

/* A node's life has ended, and perhaps another has begun. */
void cw_radios_reset(struct cw_radios *radios, uint32_t node, cw_time now);

#endif
