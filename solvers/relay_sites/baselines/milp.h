/* The paper's own mixed-integer programme, eqs. 12-22 with the cut of eq. 25. Its relaxation is
 * weak, so it serves as a cross-check on small cases. */
#ifndef CW_SOLVERS_RELAY_SITES_BASELINES_MILP_H
#define CW_SOLVERS_RELAY_SITES_BASELINES_MILP_H

#include "solvers/lp/lp.h"
#include "solvers/relay_sites/placement.h"

/* The first columns say which sites are open. The objective is in bit/s. */
struct cw_lp cw_placement_model(const struct cw_placement_table *table);

/* Where the programme has no solution, the sites are the heuristic's. */
cw_placement_solver cw_placement_milp;

#endif
