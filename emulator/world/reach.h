/* Who could reach whom, and when: the ground truth for judging verdicts and reclaims. */
#ifndef CW_EMULATOR_WORLD_REACH_H
#define CW_EMULATOR_WORLD_REACH_H

#include "emulator/world/world.h"

/* Agents take a moment to learn that a path is back, and may miss one that is back only briefly. */
#define CW_REACH_GRACE (10 * CW_SECOND)

struct cw_epoch {
    cw_time start;
    uint32_t *components; /* by node; CW_NONE for one that is not running */
};

/* All zeros is an empty one. */
struct cw_reach {
    CW_LIST(struct cw_epoch) epochs;
};

void cw_reach_free(struct cw_reach *reach);

/* Notes how the world stands from `time` on. `absent`, unless CW_NONE, counts as not running. */
void cw_reach_note(struct cw_reach *reach, const struct cw_world *world, cw_time time,
                   uint32_t absent);

/* For how long two nodes have had no path between them, over the latest outages that lie within
 * the grace of `now` and of each other. Negative if there is none. */
cw_time cw_reach_outage(const struct cw_reach *reach, uint32_t a, uint32_t b, cw_time now);

#endif
