/* Where a scenario's moving users are as time passes. A mover's path depends on the seed and its
 * own number alone, not on how many others there are or on when anybody asks. Memory does not grow
 * with time. */
#ifndef CW_EMULATOR_WORLD_MOBILITY_MOVERS_H
#define CW_EMULATOR_WORLD_MOBILITY_MOVERS_H

#include "common/time.h"
#include "emulator/scenario/scenario.h"

struct cw_movers;

/* Borrows the scenario. Without a `mobility` section there are no movers. */
struct cw_movers *cw_movers_new(const struct cw_scenario *scenario);
void cw_movers_free(struct cw_movers *movers); /* accepts NULL */

size_t cw_movers_count(const struct cw_movers *movers);

/* Valid by cw_id_is_valid: m0, m1 and so on, or the trace's own. One that is too long for that
 * keeps its start and ends in a hash. */
const char *cw_movers_id(const struct cw_movers *movers, size_t mover);

/* False if the mover is absent. `time` is from 0, and for any one mover never goes back. The cost
 * is constant, plus a step for each turn or fix passed since the last call. */
bool cw_movers_locate(struct cw_movers *movers, size_t mover, cw_time time, struct cw_point *at);

#endif
