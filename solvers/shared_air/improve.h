/* The step that agents and the central solver both take on shared air: a few stations choose their
 * channels, powers and users together, and weigh what that does to the users of all the others. */
#ifndef CW_SOLVERS_SHARED_AIR_IMPROVE_H
#define CW_SOLVERS_SHARED_AIR_IMPROVE_H

#include "common/random.h"
#include "radio/shared_air.h"
#include "solvers/deadline.h"
#include "solvers/shared_air/objective.h"

enum {
    CW_MAX_MOVERS = 64,
    CW_MAX_ONLOOKERS = 192,
};

/* Gains and costs are in nats: the logarithm of that mean, times the number of users. So 0.01 is
 * worth 1% of one user's rate. */
struct cw_air_request {
    const struct cw_air *air;
    enum cw_objective objective;
    double error_db; /* the gains' standard error; the search is for the best expected outcome */

    const uint32_t *movers; /* the stations that may change */
    size_t mover_count;
    const uint16_t *ceilings; /* by radio, its top level; NULL for no limit but the primaries' */
    size_t onlookers;         /* how many other stations' users count, the most affected first */

    /* Wi-Fi: what real radios lose and the model does not (docs/design/shared-air.md). */
    double starvation_cost; /* for each user of a radio between two that do not sense each other */
    double capture_cost;    /* for each user that locks on to a hidden radio's frames */

    double change_cost; /* for each user that ends on another channel or station */
    uint64_t steps;     /* of annealing; with 0, users are only placed on the radios as they are */
    double heat;        /* from 0, which takes only steps that gain, to 1, which starts afresh */
    struct cw_random *random;
    struct cw_deadline deadline; /* all zeros for none */
};

/* Changes the movers' radios, and the users that they serve or that have no radio. The plan must
 * keep to the ceilings and the primaries' limits, and still does afterwards. Returns the gain net
 * of costs; if that is 0, the plan is as it was. */
double cw_air_improve(const struct cw_air_request *request, struct cw_air_plan *plan);

#endif
