/* What the nodes of a clustered mesh all know about their radios, and what a member tells its head
 * about a link's traffic. */
#ifndef CW_SOLVERS_CLUSTER_RADIO_H
#define CW_SOLVERS_CLUSTER_RADIO_H

#include "common/schema/schema.h"
#include "radio/propagation.h"
#include "solvers/cluster/schedule.h"

/* A frame is the control slots (the beacon and the poll), then the data slots. */
struct cw_cluster_radio {
    uint32_t subcarriers, slots, control_slots;
    double subcarrier_width_hz, slot_ms;
    double max_power_w;        /* of a node, in a slot */
    double max_subcarrier_bps; /* 0 for no limit */
    double noise_w;            /* on a subcarrier */
    double interference_w;     /* on a subcarrier, from outside the mesh */
    double frequency_hz, antenna_height_m;
};

/* Its keys, with the paper's figures as defaults. The limits on `subcarriers` and `slots` keep
 * their product within CW_CLUSTER_MAX_CELLS. */
extern const struct cw_field cw_keys_cluster_radio[];

enum cw_traffic_class {
    CW_VOICE,
    CW_VIDEO,
    CW_DATA, /* always has something to send, and is served last */
    CW_TRAFFIC_CLASSES,
};

/* Each is by class, and 0 for data. */
struct cw_cluster_demand {
    double wanted_bps[CW_TRAFFIC_CLASSES]; /* a call's rate while it talks; 0 if there is no call */
    double recent_bps[CW_TRAFFIC_CLASSES]; /* offered in the last window */
    double backlog_bits[CW_TRAFFIC_CLASSES];
    double drop_rate[CW_TRAFFIC_CLASSES]; /* of recent packets */
};

cw_time cw_cluster_slot_length(const struct cw_cluster_radio *radio);
cw_time cw_cluster_frame_length(const struct cw_cluster_radio *radio);

/* The median gains, without shadowing or fading. */
struct cw_propagation cw_cluster_propagation(const struct cw_cluster_radio *radio);

/* The `min_rate_bps` that carries this much traffic, given that control slots carry none. */
double cw_cluster_rate_to_carry(const struct cw_cluster_radio *radio, double traffic_bps);

/* A problem with the radio's figures and no links yet. */
struct cw_cluster_problem cw_cluster_problem_of(const struct cw_cluster_radio *radio);

#endif
