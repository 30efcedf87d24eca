/* Splits stations into groups that have nothing to do with each other. */
#ifndef CW_SOLVERS_CELLS_GROUPS_H
#define CW_SOLVERS_CELLS_GROUPS_H

#include "common/kdtree.h"
#include "radio/network.h"

struct cw_groups {
    CW_LIST(cw_positions) members; /* the smallest group first; each in ascending order */
    uint32_t *places;              /* by station: its position in its group */
};

/* The connected components of `count` stations, of which the `ties` join some. */
void cw_groups_init(struct cw_groups *groups, size_t count, const cw_pairs *ties);
void cw_groups_free(struct cw_groups *groups);

#endif
