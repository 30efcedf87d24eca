/* Judges the cluster role's safety after every change, in time order. Two things are clashes: nodes
 * of interfering clusters that have one subcarrier on air, and two that keep it. */
#ifndef CW_EMULATOR_CLUSTER_CLASHES_H
#define CW_EMULATOR_CLUSTER_CLASHES_H

#include "emulator/cluster/roster.h"
#include "emulator/run/audit.h"
#include "emulator/run/reach.h"

/* Two nodes have kept the same subcarriers, which explains clashes on them until `until`. */
struct cw_cluster_overlap {
    struct cw_breach breach;
    struct cw_band band;
    cw_time until; /* CW_NEVER while it lasts */
};

struct cw_clashes {
    const struct cw_roster *roster;
    struct cw_grid *grid;
    cw_positions near;
    struct cw_reach reach;
    struct cw_index strangers;
    CW_LIST(struct cw_cluster_overlap) overlaps;
    CW_LIST(struct cw_breach) open; /* on air */
    cw_time now;

    size_t count;           /* of those that are the protocol's fault */
    struct cw_breach first; /* likewise */
    cw_time time[CW_BREACH_CAUSES];
};

void cw_clashes_init(struct cw_clashes *clashes, const struct cw_roster *roster);
void cw_clashes_free(struct cw_clashes *clashes);

/* Call before the roster changes. */
void cw_clashes_pass_time(struct cw_clashes *clashes, cw_time now);

/* Call after it has. */
void cw_clashes_inspect_air(struct cw_clashes *clashes, uint32_t node);
void cw_clashes_inspect_keep(struct cw_clashes *clashes, uint32_t node);

json_t *cw_clashes_json(const struct cw_clashes *clashes);

#endif
