/* Cells to and from the sections of a record. Whatever is decoded has been checked. */
#ifndef CW_NODE_ROLES_CELL_SECTIONS_H
#define CW_NODE_ROLES_CELL_SECTIONS_H

#include "node/roles/cell/cell.pb-c.h"
#include "protocol/wire.h"
#include "solvers/cells/cell.h"

/* Within the role's block. */
enum {
    CW_CELL_PROFILE = 1,
    CW_CELL_HOLDING = 2,
    CW_CELL_JOINT_PLAN = 3,
    CW_CELL_OFF_AIR_KINDS = ((1 << CW_BLOCK_SIZE) - 1) & ~(1 << CW_CELL_HOLDING), /* as bits */
};

/* The messages borrow from their arguments. */
Cw__Cell__Profile *cw_profile_encode(const struct cw_spectrum *spectrum, const struct cw_cell *cell,
                                     struct cw_arena *arena);
Cw__Cell__Holding *cw_holding_encode(const cw_links *links, struct cw_arena *arena);

/* Replaces `cell` with one that has no links. False if it is malformed, or for another spectrum. */
bool cw_profile_decode(const struct cw_spectrum *spectrum, uint64_t key, struct cw_bytes bytes,
                       struct cw_cell *cell, uint64_t *cycle);

/* Replaces `links`. False if they cannot be links of that cell. */
bool cw_holding_decode(const struct cw_spectrum *spectrum, const struct cw_cell *cell,
                       struct cw_bytes bytes, cw_links *links);
bool cw_holding_read(const struct cw_spectrum *spectrum, const struct cw_cell *cell,
                     const Cw__Cell__Holding *holding, cw_links *links);

#endif
