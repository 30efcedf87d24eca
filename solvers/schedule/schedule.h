/* Spatial TDMA (the thesis's SM-TSS): the shortest frame that gives every link its slots. In a slot
 * a node does one thing, and every link meets the SINR threshold against the others on its channel.
 */
#ifndef CW_SOLVERS_SCHEDULE_SCHEDULE_H
#define CW_SOLVERS_SCHEDULE_SCHEDULE_H

#include "solvers/routing/model/flows.h"

enum {
    CW_MAX_SLOTS_PER_NODE = 1000000 /* of its own traffic */
};

struct cw_slot_link {
    uint32_t link, channel;
};

/* Links that are on air together, for some slots in a row. */
struct cw_link_group {
    CW_LIST(struct cw_slot_link) members;
    uint64_t slots;
};

typedef CW_LIST(struct cw_link_group) cw_link_groups;

struct cw_tdma_schedule {
    cw_link_groups groups; /* in the frame's order; a link has just the slots that it needs */
    uint64_t length;       /* in slots */
    uint64_t bound;        /* no frame is shorter */
    bool stopped;          /* by a limit on time or work */
};

enum cw_scheduler {
    CW_SCHEDULER_COLUMNS, /* column generation, from the greedy frame */
    CW_SCHEDULER_GREEDY,
    CW_SCHEDULER_TDMA, /* one link at a time */
};

/* The slots that each link needs for the packets of `period_s`, one a slot, along these routes. A
 * node's own packets are rounded up. The caller frees them. */
uint64_t *cw_slots_needed(const struct cw_link_graph *graph, const struct cw_route *routes);

/* `needs` is by link. The request's model is the integer programme over the groups that were tried.
 */
struct cw_tdma_schedule cw_tdma_schedule(enum cw_scheduler scheduler,
                                         const struct cw_routing_request *request,
                                         const uint64_t *needs);
void cw_tdma_schedule_free(struct cw_tdma_schedule *schedule);

#endif
