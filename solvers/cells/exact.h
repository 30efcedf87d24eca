/* The optimum of Guo's problem (section 5.1.2), or the best plan found and a bound. It starts from
 * the cooperative plan and takes each group of rivals alone: prices bound the group and rule out
 * most of its links, and branch and bound settles the rest. */
#ifndef CW_SOLVERS_CELLS_EXACT_H
#define CW_SOLVERS_CELLS_EXACT_H

#include "solvers/cells/plan.h"
#include "solvers/lp/lp.h"

/* Whether the network is so small that a proof is to be expected at once. */
bool cw_cells_exact_is_practical(const struct cw_network *network);

/* Fills an empty model with the whole problem, in bit/s. Columns are named
 * station:user:channel:level. It is to be freed either way. */
bool cw_cells_exact_model(const struct cw_network *network, struct cw_lp *lp,
                          struct cw_error *error);

#endif
