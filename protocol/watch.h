/* Verdicts on the wanted nodes. A node is down when no path of working links leads to it, so one
 * neighbour's word is not enough while another still hears it. */
#ifndef CW_PROTOCOL_WATCH_H
#define CW_PROTOCOL_WATCH_H

#include "protocol/outbox.h"
#include "protocol/topology.h"

struct cw_watch {
    cw_time reclaim_after; /* may be CW_NEVER */
    cw_time deadline;      /* of the next verdict, if the evidence stays as it is */
    bool is_weighing;      /* some verdict other than a reclaim is due */
};

/* Moves the presence of each entry on, with a notice. True if any changed. */
bool cw_watch_update(struct cw_watch *watch, struct cw_tli *tli, const struct cw_topology *topology,
                     cw_time now, struct cw_outbox *outbox);

/* Whether others may act as if it held nothing. */
static inline bool cw_entry_is_gone(const struct cw_entry *entry)
{
    return entry->presence == CW_RECLAIMED || entry->presence == CW_LEFT;
}

#endif
