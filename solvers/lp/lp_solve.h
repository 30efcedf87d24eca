/* lp_solve's simplex method on a matrix. What it says here is still unchecked. */
#ifndef CW_SOLVERS_LP_LP_SOLVE_H
#define CW_SOLVERS_LP_LP_SOLVE_H

#include "solvers/lp/matrix.h"

enum {
    CW_SIMPLEX_STYLES = 4
};

struct cw_simplex;

/* Borrows the matrix. Each `style` pivots differently, so one may succeed where another fails. */
struct cw_simplex *cw_simplex_new(const struct cw_matrix *matrix, int style,
                                  struct cw_deadline deadline);
void cw_simplex_free(struct cw_simplex *simplex);

/* Solves within the matrix's present bounds, from the last basis. Never CW_LP_FEASIBLE. */
enum cw_lp_status cw_simplex_solve(struct cw_simplex *simplex, double *values, double *duals);

void cw_simplex_save_basis(struct cw_simplex *simplex, struct cw_lp_answer *answer);
void cw_simplex_load_basis(struct cw_simplex *simplex, const struct cw_lp_answer *answer);

#endif
