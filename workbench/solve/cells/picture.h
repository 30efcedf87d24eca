/* The map of a plan for `solve cells` and `solve fairness`. */
#ifndef CW_WORKBENCH_SOLVE_CELLS_PICTURE_H
#define CW_WORKBENCH_SOLVE_CELLS_PICTURE_H

#include "common/json.h"
#include "radio/shared_air.h"
#include "solvers/cells/plan.h"
#include "workbench/figures/picture.h"

/* Does nothing without a picture. */
void cw_cells_draw(const char *algorithm, const struct cw_network *network,
                   const struct cw_plan *plan, struct cw_picture *picture);

/* The same on shared air, titled from the result's `cells` section. */
void cw_shared_cells_draw(const json_t *cells, const struct cw_network *network,
                          const struct cw_air_plan *plan, struct cw_picture *picture);

#endif
