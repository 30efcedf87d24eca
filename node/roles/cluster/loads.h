/* The links on which a node has something to send, as its latest reading gave them. */
#ifndef CW_NODE_ROLES_CLUSTER_LOADS_H
#define CW_NODE_ROLES_CLUSTER_LOADS_H

#include "node/roles/cluster/seats.h"

struct cw_cluster_load {
    char to[CW_ID_SIZE];
    uint64_t key;
    Cw__Cluster__Call calls[CW_DATA];
    bool has_data;
    float drop_rate, mean_gain_per_w;
    uint8_t fades[CW_BAND_SIZE];
};

typedef CW_LIST(struct cw_cluster_load) cw_cluster_loads;

/* Whether a rate or a gain from outside is fit to compute with. */
static inline bool cw_cluster_is_amount(float amount)
{
    return amount >= 0 && amount <= 1e30F;
}

/* False for one that is malformed. NULL is no call. */
static inline bool cw_cluster_call_is_sound(const Cw__Cluster__Call *call)
{
    return !call ||
           (cw_cluster_is_amount(call->asked_bps) && cw_cluster_is_amount(call->recent_bps));
}

/* The factor on the mean gain that a byte of `fades` stands for. */
double cw_cluster_fade(uint8_t code);

/* Takes in a Reading, or ignores it whole if it is malformed; and updates the node's own seat.
 * Calls that go on stay admitted. */
void cw_cluster_loads_read(cw_cluster_loads *loads, struct cw_seats *seats,
                           struct cw_bytes reading);

/* NULL if there is none. */
struct cw_cluster_load *cw_cluster_loads_find(const cw_cluster_loads *loads, const char *to);

/* Fails on a Reading that cw_cluster_loads_read would ignore. */
bool cw_cluster_loads_check(const ProtobufCMessage *message, const struct cw_recipient *recipient,
                            struct cw_error *error);

#endif
