/* The thesis's binary integer programme, on lp_solve. */
#ifndef CW_SOLVERS_COVER_EXACT_H
#define CW_SOLVERS_COVER_EXACT_H

#include <stdio.h>

#include "solvers/cover/cover.h"
#include "solvers/cover/sets.h"

/* Like cw_cover_solve, but it ignores the method and present relays, and goes on until the bound
 * meets the answer or the deadline passes. A sampled cover may end above its bound even so. */
bool cw_cover_solve_exactly(const struct cw_cover_request *request, struct cw_cover *cover);

/* Writes the whole programme as MPS, if a cover exists. False if the candidates would be sampled.
 */
bool cw_cover_write_mps(const struct cw_cover_request *request, FILE *stream);

/* Improves the cover `chosen` of indexed sets to the optimum, or until the deadline. Returns a cost
 * that no cover is below. */
uint64_t cw_sets_solve_exactly(const struct cw_sets *sets, struct cw_deadline deadline,
                               cw_positions *chosen);

#endif
