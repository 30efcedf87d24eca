/* A model in the form that is solved and checked: by columns, and always minimising. */
#ifndef CW_SOLVERS_LP_MATRIX_H
#define CW_SOLVERS_LP_MATRIX_H

#include "solvers/lp/lp.h"

struct cw_matrix {
    size_t row_count, column_count;
    struct cw_lp_row *rows;
    struct cw_lp_column *columns; /* a search narrows their bounds in place */
    struct cw_lp_term *terms;     /* by column, then row; no zeros and no repeats */
    size_t *starts;               /* column j has the terms from starts[j] to starts[j + 1] */
    /* A quantity here, times its unit, is the model's. */
    double *row_units, *column_units, cost_unit;
};

void cw_matrix_init(struct cw_matrix *matrix, const struct cw_lp *lp);
void cw_matrix_free(struct cw_matrix *matrix);

/* Brings the greatest factor of each row and each continuous column near 1, and the costs around 1.
 * Units are powers of two, so nothing is rounded. */
void cw_matrix_normalise(struct cw_matrix *matrix);

double cw_matrix_cost(const struct cw_matrix *matrix, const double *values);

/* Whether the values keep every row and bound. */
bool cw_matrix_admits(const struct cw_matrix *matrix, const double *values);

/* The least cost that any solution can have, by weak duality: valid for any `duals`, which are
 * first given the signs that their rows allow. Fills in each column's reduced cost. */
double cw_matrix_bound(const struct cw_matrix *matrix, double *duals, double *reduced_costs);

/* How far apart two costs near this one may be and still count as equal. */
static inline double cw_matrix_slack(double cost)
{
    return isfinite(cost) ? CW_LP_TOLERANCE * fmax(fabs(cost), 1e-2) : 0;
}

#endif
