/* The map of a plan for `solve cells` and `solve fairness`. */
#ifndef CW_WORKBENCH_SOLVE_CELLS_PICTURE_H
#define CW_WORKBENCH_SOLVE_CELLS_PICTURE_H

#include "solvers/cells/plan.h"
#include "workbench/figures/picture.h"

/* Does nothing without a picture. */
void cw_cells_draw(const char *algorithm, const struct cw_network *network,
                   const struct cw_plan *plan, struct cw_picture *picture);

#endif
