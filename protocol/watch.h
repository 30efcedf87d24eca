/* Verdicts on the wanted nodes. A node is down when no path of working links leads to it, so one
 * neighbour's word is not enough while another still hears it. Nothing is reclaimed from a node
 * that still gives signs of life. */
#ifndef CW_PROTOCOL_WATCH_H
#define CW_PROTOCOL_WATCH_H

#include "protocol/outbox.h"
#include "protocol/topology.h"

struct cw_watch {
    cw_time heartbeat;
    uint32_t off_air_kinds; /* a bit for each kind of section that a node off air may fill */
    cw_time reclaim_after;  /* may be CW_NEVER */
    cw_time deadline;       /* of the next verdict, if the evidence stays as it is */
    cw_time look_at;        /* to weigh signs of life, which may go on for ever */
    bool is_weighing;       /* some verdict other than a reclaim is due */
};

/* Moves the presence of each entry on, with a notice. True if any changed. */
bool cw_watch_update(struct cw_watch *watch, struct cw_tli *tli, const struct cw_topology *topology,
                     cw_time now, struct cw_outbox *outbox);

static inline cw_time cw_watch_due_at(const struct cw_watch *watch)
{
    return CW_MIN(watch->deadline, watch->look_at);
}

void cw_watch_hear(struct cw_watch *watch, struct cw_entry *entry, enum cw_life_sign sign,
                   cw_time now);

/* Whether it has been judged silent or gone, and yet keeps giving signs of life. */
bool cw_watch_is_heard(const struct cw_watch *watch, const struct cw_entry *entry, cw_time now);

/* Whether others may act as if it held nothing. */
static inline bool cw_entry_is_gone(const struct cw_entry *entry)
{
    return entry->presence == CW_RECLAIMED || entry->presence == CW_LEFT;
}

#endif
