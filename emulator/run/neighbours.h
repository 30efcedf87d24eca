/* What stands near what, for the audits. It compares every distance, and so shares no index and no
 * range with the code that tells agents what they sense and who their rivals are: a fault there
 * cannot hide a breach here. */
#ifndef CW_EMULATOR_RUN_NEIGHBOURS_H
#define CW_EMULATOR_RUN_NEIGHBOURS_H

#include "common/kdtree.h"
#include "emulator/scenario/scenario.h"

struct cw_neighbours {
    size_t count;
    double range_m;
    struct cw_point *places;
    cw_positions *found; /* by node; empty until asked for */
};

void cw_neighbours_init(struct cw_neighbours *neighbours, const struct cw_scenario *scenario,
                        double range_m);
void cw_neighbours_free(struct cw_neighbours *neighbours);

/* The nodes within the range of one, ascending, itself included. */
const cw_positions *cw_neighbours_of(struct cw_neighbours *neighbours, uint32_t node);

static inline bool cw_neighbours_are_within(struct cw_point a, struct cw_point b, double range_m)
{
    return cw_point_distance_squared(a, b) <= range_m * range_m;
}

#endif
