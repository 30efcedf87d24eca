/* The one file that sees lp_solve. Its arrays count from 1, and row 0 is the objective. */
#include "solvers/lp/lp_solve.h"

#include <lpsolve/lp_lib.h>

#define ENDLESS 1e30 /* lp_solve's infinity */

enum place {
    AT_LOWER,
    AT_UPPER,
    IN_BASIS,
};

struct cw_simplex {
    const struct cw_matrix *matrix;
    lprec *lp; /* NULL if it could not be loaded */
    struct cw_lp_column *loaded;
    struct cw_deadline deadline;
    COUNTER pivot_limit;
};

static int should_stop(lprec *lp, void *context)
{
    const struct cw_simplex *simplex = context;
    return get_total_iter(lp) > simplex->pivot_limit || cw_deadline_has_passed(simplex->deadline);
}

static bool load(struct cw_simplex *simplex)
{
    static const int senses[] = {[CW_LP_AT_MOST] = LE, [CW_LP_AT_LEAST] = GE, [CW_LP_EQUAL] = EQ};
    const struct cw_matrix *matrix = simplex->matrix;
    bool is_loaded = resize_lp(simplex->lp, (int)matrix->row_count, (int)matrix->column_count);
    for (size_t i = 0; is_loaded && i < matrix->row_count; i++)
        is_loaded = set_constr_type(simplex->lp, (int)i + 1, senses[matrix->rows[i].sense]) &&
                    set_rh(simplex->lp, (int)i + 1, matrix->rows[i].limit);
    CW_SCRATCH double *factors = cw_alloc(matrix->row_count + 1, sizeof *factors);
    CW_SCRATCH int *rows = cw_alloc(matrix->row_count + 1, sizeof *rows);
    for (size_t j = 0; is_loaded && j < matrix->column_count; j++) {
        int count = 1;
        rows[0] = 0;
        factors[0] = matrix->columns[j].cost;
        for (size_t t = matrix->starts[j]; t < matrix->starts[j + 1]; t++, count++) {
            rows[count] = (int)matrix->terms[t].row + 1;
            factors[count] = matrix->terms[t].factor;
        }
        simplex->loaded[j] = CW_LP_NONNEGATIVE(0);
        is_loaded = add_columnex(simplex->lp, count, factors, rows) &&
                    !(j % 256 == 0 && cw_deadline_has_passed(simplex->deadline));
    }
    return is_loaded;
}

static bool load_bounds(struct cw_simplex *simplex)
{
    for (size_t j = 0; j < simplex->matrix->column_count; j++) {
        struct cw_lp_column column = simplex->matrix->columns[j], *loaded = &simplex->loaded[j];
        if ((column.lower != loaded->lower || column.upper != loaded->upper) &&
            !set_bounds(simplex->lp, (int)j + 1, fmax(column.lower, -ENDLESS),
                        fmin(column.upper, ENDLESS)))
            return false;
        *loaded = column;
    }
    return true;
}

struct cw_simplex *cw_simplex_new(const struct cw_matrix *matrix, int style,
                                  struct cw_deadline deadline)
{
    struct cw_simplex *simplex = cw_alloc(1, sizeof *simplex);
    lprec *lp = make_lp((int)matrix->row_count, 0);
    /* Far more pivots than a solve needs: beyond them it is going round in circles. */
    *simplex = (struct cw_simplex){
        matrix, lp, cw_alloc(matrix->column_count, sizeof *simplex->loaded), deadline,
        10000 + 50 * (COUNTER)(matrix->row_count + matrix->column_count)};
    if (!lp)
        return simplex;
    set_verbose(lp, NEUTRAL);
    set_outputfile(lp, "");
    put_abortfunc(lp, should_stop, simplex);
    set_anti_degen(lp, ANTIDEGEN_NONE); /* its perturbations are seeded from the clock */
    set_scaling(lp, style % 2 ? SCALE_GEOMETRIC | SCALE_EQUILIBRATE | SCALE_POWER2 : SCALE_NONE);
    if (style >= 2) /* not SIMPLEX_PRIMAL_PRIMAL, which can crash on a badly scaled model */
        set_pivoting(lp, PRICER_DANTZIG | PRICE_ADAPTIVE);
    if (!load(simplex) || !load_bounds(simplex)) {
        delete_lp(lp);
        simplex->lp = NULL;
    }
    return simplex;
}

void cw_simplex_free(struct cw_simplex *simplex)
{
    if (!simplex)
        return;
    if (simplex->lp)
        delete_lp(simplex->lp);
    free(simplex->loaded);
    free(simplex);
}

enum cw_lp_status cw_simplex_solve(struct cw_simplex *simplex, double *values, double *duals)
{
    int verdict = simplex->lp && load_bounds(simplex) ? solve(simplex->lp) : NOMEMORY;
    double *found = NULL, *prices = NULL;
    if (verdict != OPTIMAL && cw_deadline_has_passed(simplex->deadline))
        return CW_LP_STOPPED;
    if (verdict == INFEASIBLE || verdict == UNBOUNDED)
        return verdict == INFEASIBLE ? CW_LP_INFEASIBLE : CW_LP_UNBOUNDED;
    if (verdict != OPTIMAL || !get_ptr_variables(simplex->lp, &found) ||
        !get_ptr_sensitivity_rhs(simplex->lp, &prices, NULL, NULL))
        return CW_LP_FAILED;
    for (size_t i = 0; i < simplex->matrix->row_count; i++)
        duals[i] = prices[i];
    for (size_t j = 0; j < simplex->matrix->column_count; j++) {
        /* A column that is in no row is sent to "infinity" and called optimal. */
        if (fabs(found[j]) >= ENDLESS)
            return CW_LP_UNBOUNDED;
        values[j] = found[j];
    }
    return CW_LP_OPTIMAL;
}

/* lp_solve lists the basic variables and then the rest: rows before columns in the numbering, and
 * negated if at the lower bound. */
void cw_simplex_save_basis(struct cw_simplex *simplex, struct cw_lp_answer *answer)
{
    size_t rows = simplex->matrix->row_count, columns = simplex->matrix->column_count;
    CW_SCRATCH int *list = cw_alloc(1 + rows + columns, sizeof *list);
    if (simplex->lp && get_basis(simplex->lp, list, TRUE)) {
        CW_RESERVE(answer->row_basis, answer->row_basis.count = rows);
        CW_RESERVE(answer->column_basis, answer->column_basis.count = columns);
        for (size_t k = 1; k <= rows + columns; k++) {
            size_t at = (size_t)abs(list[k]) - 1;
            *(at < rows ? &answer->row_basis.items[at] : &answer->column_basis.items[at - rows]) =
                k <= rows ? IN_BASIS : (list[k] < 0 ? AT_LOWER : AT_UPPER);
        }
    }
}

static enum place saved_place(const struct cw_matrix *matrix, const struct cw_lp_answer *answer,
                              size_t at)
{
    if (at < matrix->row_count)
        return at < answer->row_basis.count ? answer->row_basis.items[at] : IN_BASIS;
    at -= matrix->row_count;
    enum place place = at < answer->column_basis.count ? answer->column_basis.items[at] : AT_LOWER;
    return place == AT_UPPER && isinf(matrix->columns[at].upper) ? AT_LOWER : place;
}

void cw_simplex_load_basis(struct cw_simplex *simplex, const struct cw_lp_answer *answer)
{
    size_t rows = simplex->matrix->row_count, total = rows + simplex->matrix->column_count;
    size_t basic = 0, last = total;
    CW_SCRATCH int *list = cw_alloc(1 + total, sizeof *list);
    for (size_t at = 0; at < total; at++) {
        enum place place = saved_place(simplex->matrix, answer, at);
        list[place == IN_BASIS ? ++basic : last--] = (place == AT_UPPER ? 1 : -1) * ((int)at + 1);
    }
    if (simplex->lp && answer->column_basis.count > 0 && basic == rows)
        set_basis(simplex->lp, list, TRUE);
}
