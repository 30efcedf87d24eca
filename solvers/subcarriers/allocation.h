/* Who is on which cell, and at what power. For use inside solvers/subcarriers. Rates are nats
 * summed over the cells. */
#ifndef CW_SOLVERS_SUBCARRIERS_ALLOCATION_H
#define CW_SOLVERS_SUBCARRIERS_ALLOCATION_H

#include "solvers/cluster/water_filling.h"
#include "solvers/subcarriers/subcarriers.h"

struct cw_uplink_occupant {
    uint32_t node;
    double power_w;
};

/* A node's cells in a slot. */
struct cw_uplink_grant {
    CW_LIST(uint32_t) cells;
    CW_LIST(struct cw_subchannel) subchannels; /* one for each cell, as last measured */
    double budget_w, rate;
    double top_level; /* of the water, at the node's full power */
};

struct cw_uplink_allocation {
    const struct cw_uplink *uplink;
    uint32_t cell_count, room; /* cells are by slot and then subcarrier */
    struct cw_water water;     /* a little above the least ratio, and with no power yet */
    struct cw_uplink_occupant *occupants; /* `room` for each cell */
    uint32_t *counts;
    struct cw_uplink_grant *grants; /* by node, then slot */
};

void cw_uplink_allocation_init(struct cw_uplink_allocation *allocation,
                               const struct cw_uplink *uplink, uint32_t room);
void cw_uplink_allocation_free(struct cw_uplink_allocation *allocation);

static inline struct cw_uplink_grant *cw_uplink_grant(const struct cw_uplink_allocation *allocation,
                                                      uint32_t node, uint32_t slot)
{
    return &allocation->grants[node * allocation->uplink->slots + slot];
}

static inline struct cw_uplink_occupant *
cw_uplink_occupants(const struct cw_uplink_allocation *allocation, uint32_t cell)
{
    return &allocation->occupants[(size_t)cell * allocation->room];
}

/* The node must be on the cell. */
struct cw_uplink_occupant *cw_uplink_occupant(const struct cw_uplink_allocation *allocation,
                                              uint32_t node, uint32_t cell);

/* The power at which a node would have an SINR of 1 on a cell, beside those who are on it. */
double cw_uplink_noise_w(const struct cw_uplink_allocation *allocation, uint32_t node,
                         uint32_t cell);

void cw_uplink_join(struct cw_uplink_allocation *allocation, uint32_t node, uint32_t cell,
                    double power_w);
void cw_uplink_leave(struct cw_uplink_allocation *allocation, uint32_t node, uint32_t cell);

/* Brings a grant's subchannels up to date, on one cell or with CW_NONE on all. */
void cw_uplink_measure(struct cw_uplink_allocation *allocation, uint32_t node, uint32_t slot,
                       uint32_t cell);

/* neighbours.c: by two nodes, whether they may never share a cell. The caller frees it. */
bool *cw_uplink_conflicts(const struct cw_uplink *uplink);

/* neighbours.c: for each node, a bit for each slot in which it may send. The caller frees it. */
uint64_t *cw_uplink_turns(const struct cw_uplink *uplink);

/* allocate.c: hands out the cells. With `is_flat` the powers are final. False if time ran out. */
bool cw_uplink_allocate(struct cw_uplink_allocation *allocation, bool is_flat,
                        struct cw_deadline deadline);

/* proportion.c: sets the powers so that the rates are in proportion, and as high as they can be. */
void cw_uplink_proportion(struct cw_uplink_allocation *allocation);

#endif
