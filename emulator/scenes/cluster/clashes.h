/* Judges the cluster role's safety after every change, in time order. Two things are clashes: nodes
 * of interfering clusters that have one subcarrier on air, and two that keep it. */
#ifndef CW_EMULATOR_SCENES_CLUSTER_CLASHES_H
#define CW_EMULATOR_SCENES_CLUSTER_CLASHES_H

#include "emulator/run/breaches.h"
#include "emulator/run/neighbours.h"
#include "emulator/scenes/cluster/membership.h"

/* Two nodes have kept the same subcarriers, which explains clashes on them until `until`. */
struct cw_cluster_overlap {
    struct cw_breach breach;
    struct cw_band band;
    cw_time until; /* CW_NEVER while it lasts */
};

struct cw_clashes {
    const struct cw_membership *membership;
    const struct cw_causes *causes; /* at the membership's moment */
    double reach_m;                 /* between the centres of clusters that interfere */
    struct cw_neighbours neighbours;
    CW_LIST(struct cw_cluster_overlap) overlaps;
    struct cw_breaches breaches; /* those that are open are on air */
};

void cw_clashes_init(struct cw_clashes *clashes, const struct cw_membership *membership,
                     const struct cw_causes *causes);
void cw_clashes_free(struct cw_clashes *clashes);

/* Call before the membership changes. */
void cw_clashes_pass_time(struct cw_clashes *clashes, cw_time now);

/* Call after it has. */
void cw_clashes_inspect_air(struct cw_clashes *clashes, uint32_t node);
void cw_clashes_inspect_keep(struct cw_clashes *clashes, uint32_t node);

json_t *cw_clashes_json(const struct cw_clashes *clashes);

#endif
