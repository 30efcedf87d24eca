/* A `subcarriers` section worked out into nodes, routes and gains. */
#ifndef CW_WORKBENCH_SOLVE_SUBCARRIERS_WORLD_H
#define CW_WORKBENCH_SOLVE_SUBCARRIERS_WORLD_H

#include "workbench/solve/subcarriers/section.h"

/* It borrows the section's ids. */
struct cw_uplink_world {
    struct cw_uplink uplink;
    uint32_t receiver_count; /* the station and the relays, which come first */
    const char **ids;
    struct cw_uplink_node *nodes;
    double **gains;
    bool *is_near;
};

void cw_uplink_world_init(struct cw_uplink_world *world, const struct cw_subcarriers *section,
                          uint64_t seed);
void cw_uplink_world_free(struct cw_uplink_world *world);

#endif
