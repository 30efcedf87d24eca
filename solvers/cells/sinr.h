/* What a plan carries when interference adds up. The planning model weighs each interferer alone
 * against a threshold and then ignores it; a real receiver hears the sum of them all. */
#ifndef CW_SOLVERS_CELLS_SINR_H
#define CW_SOLVERS_CELLS_SINR_H

#include "radio/interference.h"
#include "solvers/cells/plan.h"

/* Each link's Shannon rate beside all other links and primary stations on its channel. The caller
 * frees the list. */
double *cw_plan_sinr_rates_bps(const struct cw_network *network, const struct cw_plan *plan);

#endif
