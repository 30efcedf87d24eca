/* The linear relaxation of a matrix, solved again and again as its bounds move. Each verdict comes
 * with a proof that is checked here; without one, the solve is repeated in another style. */
#ifndef CW_SOLVERS_LP_RELAXATION_H
#define CW_SOLVERS_LP_RELAXATION_H

#include "solvers/lp/lp_solve.h"

struct cw_relaxation {
    const struct cw_matrix *matrix;
    struct cw_deadline deadline;
    struct cw_simplex *simplex;
    struct cw_aid *elastic; /* made when infeasibility first needs a proof */
    /* These hold after CW_LP_OPTIMAL. */
    double *values, *duals, *reduced_costs;
    double bound;
};

/* Borrows the matrix. */
void cw_relaxation_init(struct cw_relaxation *relaxation, const struct cw_matrix *matrix,
                        struct cw_deadline deadline);
void cw_relaxation_free(struct cw_relaxation *relaxation);

/* Never CW_LP_FEASIBLE. */
enum cw_lp_status cw_relaxation_solve(struct cw_relaxation *relaxation);

#endif
