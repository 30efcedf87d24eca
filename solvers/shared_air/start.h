/* How a station chooses its radios without planning. These rules are the baselines, and where a
 * planner starts from. */
#ifndef CW_SOLVERS_SHARED_AIR_START_H
#define CW_SOLVERS_SHARED_AIR_START_H

#include "common/random.h"
#include "radio/shared_air.h"

/* Each sends at the top level that it may. The first two choose among the channels where that level
 * is highest, and break ties at random. */
enum cw_start_rule {
    CW_START_LEAST_USED, /* the one channel on which it hears fewest other stations */
    CW_START_RANDOM,     /* any one channel */
    CW_START_FULL_REUSE, /* every channel; on Wi-Fi, the first */
};

/* Sets one station's levels, given the others' in the plan. `ceilings` is by radio, or NULL. A
 * station that no channel allows stays off. */
void cw_air_start_station(const struct cw_air *air, enum cw_start_rule rule, uint32_t station,
                          const uint16_t *ceilings, struct cw_random *random,
                          struct cw_air_plan *plan);

/* Has every user join the loudest station, on whichever of its radios that it hears has fewest
 * users. On scheduled air, radios that are left with none go off, unless their station has other
 * users. */
void cw_air_start_users(const struct cw_air *air, struct cw_air_plan *plan);

/* A whole plan: the stations start in a random order, and then the users. */
struct cw_air_plan cw_air_start(const struct cw_air *air, enum cw_start_rule rule,
                                const uint16_t *ceilings, struct cw_random *random);

#endif
