/* Heartbeats in turn. Neighbours that can warn each other without this node form a group, and each
 * period one member of a group gets a heartbeat. So idle cost does not grow with degree, and yet
 * somebody misses a crashed node within one period and tells the rest. */
#ifndef CW_PROTOCOL_HEARTBEAT_H
#define CW_PROTOCOL_HEARTBEAT_H

#include "protocol/neighbours.h"

/* Works out the groups after links have changed, and gives a turn to each link that has come up. */
void cw_heartbeat_regroup(cw_neighbours *neighbours, const struct cw_tli *tli, cw_time period,
                          cw_time now);

/* Sends a neighbour to the back of its group's queue. */
void cw_heartbeat_requeue(cw_neighbours *neighbours, size_t position, cw_time period, cw_time now);

/* Another peer of a silent neighbour, and the neighbour through which to warn it. */
struct cw_witness {
    struct cw_entry *entry;
    uint32_t via;
};

typedef CW_LIST(struct cw_witness) cw_witnesses;

/* Appends the peers of `suspect` that are one or two hops away without passing through it. */
void cw_heartbeat_witnesses(struct cw_tli *tli, const struct cw_entry *suspect,
                            cw_witnesses *witnesses);

#endif
