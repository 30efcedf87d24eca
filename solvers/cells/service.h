/* Whom a plan serves, and how evenly. */
#ifndef CW_SOLVERS_CELLS_SERVICE_H
#define CW_SOLVERS_CELLS_SERVICE_H

#include "solvers/cells/plan.h"

struct cw_service {
    double throughput_bps;
    size_t served;
    size_t reachable; /* served, or could be if no other station were on air */
    /* Jain's index of the users' rates, over all users and over the reachable ones: 1 if all get
     * the same, 1/n if one of n gets everything, and NaN if nobody gets anything. */
    double fairness, fairness_of_reachable;
};

/* `rates_bps` goes by user. */
struct cw_service cw_service_of(const struct cw_network *network, const double *rates_bps);
struct cw_service cw_plan_service(const struct cw_network *network, const struct cw_plan *plan);

#endif
