#include "solvers/lp/relaxation.h"

/* Less than this, in normalised units, proves nothing. */
#define LEAST_PROOF 1e-9

/* A second programme that always has an optimum, which settles a question about the first. */
struct cw_aid {
    struct cw_matrix matrix;
    struct cw_relaxation relaxation;
};

void cw_relaxation_init(struct cw_relaxation *relaxation, const struct cw_matrix *matrix,
                        struct cw_deadline deadline)
{
    *relaxation = (struct cw_relaxation){
        .matrix = matrix,
        .deadline = deadline,
        .simplex = cw_simplex_new(matrix, 0, deadline),
        .values = cw_alloc(matrix->column_count, sizeof(double)),
        .duals = cw_alloc(matrix->row_count, sizeof(double)),
        .reduced_costs = cw_alloc(matrix->column_count, sizeof(double)),
    };
}

static void release(struct cw_relaxation *relaxation)
{
    cw_simplex_free(relaxation->simplex);
    free(relaxation->values);
    free(relaxation->duals);
    free(relaxation->reduced_costs);
}

static void aid_free(struct cw_aid *aid)
{
    if (!aid)
        return;
    release(&aid->relaxation);
    cw_matrix_free(&aid->matrix);
    free(aid);
}

void cw_relaxation_free(struct cw_relaxation *relaxation)
{
    aid_free(relaxation->elastic);
    release(relaxation);
}

static bool is_optimal(struct cw_relaxation *relaxation)
{
    const struct cw_matrix *matrix = relaxation->matrix;
    double *values = relaxation->values;
    for (size_t j = 0; j < matrix->column_count; j++)
        values[j] = fmin(fmax(values[j], matrix->columns[j].lower), matrix->columns[j].upper);
    double cost = cw_matrix_cost(matrix, values);
    relaxation->bound = cw_matrix_bound(matrix, relaxation->duals, relaxation->reduced_costs);
    return cost - relaxation->bound <= cw_matrix_slack(cost) && cw_matrix_admits(matrix, values);
}

/* One try. Only an optimum is checked. */
static enum cw_lp_status attempt(struct cw_relaxation *relaxation, int number)
{
    if (number > 0) {
        cw_simplex_free(relaxation->simplex);
        relaxation->simplex = cw_simplex_new(relaxation->matrix, number - 1, relaxation->deadline);
    }
    enum cw_lp_status status =
        relaxation->matrix->column_count == 0
            ? CW_LP_OPTIMAL
            : cw_simplex_solve(relaxation->simplex, relaxation->values, relaxation->duals);
    return status == CW_LP_OPTIMAL && !is_optimal(relaxation) ? CW_LP_FAILED : status;
}

static bool aid_solve(struct cw_aid *aid)
{
    enum cw_lp_status status = CW_LP_FAILED;
    for (int i = 0; i <= CW_SIMPLEX_STYLES && status != CW_LP_OPTIMAL && status != CW_LP_STOPPED;
         i++)
        status = attempt(&aid->relaxation, i);
    return status == CW_LP_OPTIMAL;
}

static struct cw_lp copy_of(const struct cw_matrix *matrix)
{
    struct cw_lp lp = {0};
    for (size_t i = 0; i < matrix->row_count; i++)
        CW_PUSH(lp.rows, matrix->rows[i]);
    for (size_t j = 0; j < matrix->column_count; j++)
        CW_PUSH(lp.columns, matrix->columns[j]);
    for (size_t t = 0; t < matrix->starts[matrix->column_count]; t++)
        CW_PUSH(lp.terms, matrix->terms[t]);
    return lp;
}

/* Frees `lp`. */
static struct cw_aid *aid_new(struct cw_lp *lp, struct cw_deadline deadline)
{
    struct cw_aid *aid = cw_alloc(1, sizeof *aid);
    cw_matrix_init(&aid->matrix, lp);
    cw_relaxation_init(&aid->relaxation, &aid->matrix, deadline);
    cw_lp_free(lp);
    return aid;
}

/* Rows may be broken, and the cost is by how much. */
static struct cw_aid *elastic_new(const struct cw_matrix *matrix, struct cw_deadline deadline)
{
    struct cw_lp lp = copy_of(matrix);
    for (size_t j = 0; j < lp.columns.count; j++)
        lp.columns.items[j].cost = 0;
    for (uint32_t i = 0; i < matrix->row_count; i++) {
        if (matrix->rows[i].sense != CW_LP_AT_LEAST)
            cw_lp_add_term(&lp, i, cw_lp_add_column(&lp, CW_LP_NONNEGATIVE(1), "over"), -1);
        if (matrix->rows[i].sense != CW_LP_AT_MOST)
            cw_lp_add_term(&lp, i, cw_lp_add_column(&lp, CW_LP_NONNEGATIVE(1), "under"), 1);
    }
    return aid_new(&lp, deadline);
}

/* A bound on how much the rows must be broken; NaN if it is not known. */
static double least_breach(struct cw_relaxation *relaxation)
{
    const struct cw_matrix *matrix = relaxation->matrix;
    if (!relaxation->elastic)
        relaxation->elastic = elastic_new(matrix, relaxation->deadline);
    struct cw_aid *aid = relaxation->elastic;
    for (size_t j = 0; j < matrix->column_count; j++) {
        aid->matrix.columns[j] = matrix->columns[j];
        aid->matrix.columns[j].cost = 0;
    }
    return aid_solve(aid) ? aid->relaxation.bound : NAN;
}

/* Whether some direction lowers the cost for ever without leaving the rows and bounds. */
static bool has_ray(const struct cw_relaxation *relaxation)
{
    struct cw_lp lp = copy_of(relaxation->matrix);
    for (size_t i = 0; i < lp.rows.count; i++)
        lp.rows.items[i].limit = 0;
    for (size_t j = 0; j < lp.columns.count; j++) {
        struct cw_lp_column *column = &lp.columns.items[j];
        column->lower = isinf(column->lower) ? -1 : 0;
        column->upper = isinf(column->upper) ? 1 : 0;
    }
    struct cw_aid *aid = aid_new(&lp, relaxation->deadline);
    bool found = aid_solve(aid) && aid->relaxation.bound < -CW_LP_TOLERANCE;
    aid_free(aid);
    return found;
}

enum cw_lp_status cw_relaxation_solve(struct cw_relaxation *relaxation)
{
    for (size_t j = 0; j < relaxation->matrix->column_count; j++)
        if (relaxation->matrix->columns[j].lower > relaxation->matrix->columns[j].upper)
            return CW_LP_INFEASIBLE;
    for (int i = 0; i <= CW_SIMPLEX_STYLES; i++) {
        enum cw_lp_status status = attempt(relaxation, i);
        if (status == CW_LP_OPTIMAL || status == CW_LP_STOPPED)
            return status;
        double breach = least_breach(relaxation);
        if (breach > LEAST_PROOF)
            return CW_LP_INFEASIBLE;
        if (status == CW_LP_UNBOUNDED && breach <= LEAST_PROOF && has_ray(relaxation))
            return CW_LP_UNBOUNDED;
    }
    return cw_deadline_has_passed(relaxation->deadline) ? CW_LP_STOPPED : CW_LP_FAILED;
}
