/* Round-robin fairness (Guo's thesis, section 5.1.3), planned in one place. Each round is a plan
 * for the users that no earlier round has served, so the subsets are those that go well together.
 */
#ifndef CW_SOLVERS_CELLS_ROUNDS_H
#define CW_SOLVERS_CELLS_ROUNDS_H

#include "solvers/cells/plan.h"

/* All zeros is an empty one. */
struct cw_rounds {
    CW_LIST(struct cw_plan) plans;
    bool is_cut_short; /* a later round was, or the cutoff left users without a turn */
};

/* Adds rounds after a first plan, until the solver can serve nobody new. Where the solver gives up
 * on users that could be served, the greedy algorithm takes over, so none of those is left out. */
bool cw_rounds_plan(struct cw_rounds *rounds, const struct cw_plan *first,
                    const struct cw_cells_solver *solver, const struct cw_cells_request *request,
                    struct cw_error *error);
void cw_rounds_free(struct cw_rounds *rounds);

/* Each user's rate, averaged over rounds of equal length. The caller frees it. */
double *cw_rounds_rates_bps(const struct cw_rounds *rounds, const struct cw_network *network);

#endif
