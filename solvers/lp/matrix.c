#include "solvers/lp/matrix.h"

/* What is left of a zero after pivoting, among numbers near 1. */
#define NOISE 1e-9

/* A stable counting sort of `from` into `to`, by row or by column. */
static void distribute(const struct cw_lp_term *from, struct cw_lp_term *to, size_t count,
                       size_t keys, bool by_row)
{
    CW_SCRATCH size_t *next = cw_alloc(keys + 1, sizeof *next);
    for (size_t i = 0; i < count; i++)
        next[(by_row ? from[i].row : from[i].column) + 1]++;
    for (size_t key = 0; key < keys; key++)
        next[key + 1] += next[key];
    for (size_t i = 0; i < count; i++)
        to[next[by_row ? from[i].row : from[i].column]++] = from[i];
}

static void gather_terms(struct cw_matrix *matrix, const struct cw_lp *lp)
{
    size_t count = lp->terms.count, kept = 0, i = 0;
    struct cw_lp_term *by_row = cw_alloc(count, sizeof *by_row), *terms = matrix->terms;
    distribute(lp->terms.items, by_row, count, matrix->row_count, true);
    distribute(by_row, terms, count, matrix->column_count, false);
    free(by_row);
    for (size_t column = 0; column < matrix->column_count; column++) {
        while (i < count && terms[i].column == column) {
            struct cw_lp_term sum = terms[i++];
            while (i < count && terms[i].column == column && terms[i].row == sum.row)
                sum.factor += terms[i++].factor;
            if (sum.factor != 0)
                terms[kept++] = sum;
        }
        matrix->starts[column + 1] = kept;
    }
}

void cw_matrix_init(struct cw_matrix *matrix, const struct cw_lp *lp)
{
    size_t rows = lp->rows.count, columns = lp->columns.count;
    *matrix = (struct cw_matrix){
        .row_count = rows,
        .column_count = columns,
        .rows = cw_clone(lp->rows.items, rows, sizeof *matrix->rows),
        .columns = cw_clone(lp->columns.items, columns, sizeof *matrix->columns),
        .terms = cw_alloc(lp->terms.count, sizeof *matrix->terms),
        .starts = cw_alloc(columns + 1, sizeof *matrix->starts),
        .row_units = cw_alloc(rows, sizeof(double)),
        .column_units = cw_alloc(columns, sizeof(double)),
        .cost_unit = lp->maximises ? -1 : 1,
    };
    for (size_t i = 0; i < rows; i++)
        matrix->row_units[i] = 1;
    for (size_t j = 0; j < columns; j++) {
        matrix->column_units[j] = 1;
        matrix->columns[j].cost *= matrix->cost_unit;
    }
    gather_terms(matrix, lp);
}

void cw_matrix_free(struct cw_matrix *matrix)
{
    free(matrix->rows);
    free(matrix->columns);
    free(matrix->terms);
    free(matrix->starts);
    free(matrix->row_units);
    free(matrix->column_units);
}

static double unit_near(double size)
{
    return size > 0 && isfinite(size) ? ldexp(1, ilogb(size)) : 1;
}

static void normalise_rows(struct cw_matrix *matrix)
{
    struct cw_lp_term *terms = matrix->terms, *end = terms + matrix->starts[matrix->column_count];
    CW_SCRATCH double *units = cw_alloc(matrix->row_count, sizeof *units);
    for (const struct cw_lp_term *term = terms; term < end; term++)
        units[term->row] = fmax(units[term->row], fabs(term->factor));
    for (size_t i = 0; i < matrix->row_count; i++) {
        units[i] = unit_near(units[i] > 0 ? units[i] : fabs(matrix->rows[i].limit));
        matrix->rows[i].limit /= units[i];
        matrix->row_units[i] *= units[i];
    }
    for (struct cw_lp_term *term = terms; term < end; term++)
        term->factor /= units[term->row];
}

static void scale_column(struct cw_matrix *matrix, size_t j, double unit)
{
    for (size_t t = matrix->starts[j]; t < matrix->starts[j + 1]; t++)
        matrix->terms[t].factor *= unit;
    matrix->columns[j].cost *= unit;
    matrix->columns[j].lower /= unit;
    matrix->columns[j].upper /= unit;
    matrix->column_units[j] *= unit;
}

static void normalise_columns(struct cw_matrix *matrix)
{
    for (size_t j = 0; j < matrix->column_count; j++) {
        const struct cw_lp_column *column = &matrix->columns[j];
        double greatest = 0, reach = fmax(fabs(column->lower), fabs(column->upper));
        for (size_t t = matrix->starts[j]; t < matrix->starts[j + 1]; t++)
            greatest = fmax(greatest, fabs(matrix->terms[t].factor));
        /* A unit beyond the column's bounds would lose it in the tolerances. */
        if (!column->is_integer)
            scale_column(matrix, j, unit_near(fmin(1 / unit_near(greatest), reach)));
    }
}

static void normalise_costs(struct cw_matrix *matrix)
{
    double least = INFINITY, greatest = 0;
    for (size_t j = 0; j < matrix->column_count; j++) {
        double size = fabs(matrix->columns[j].cost);
        greatest = fmax(greatest, size);
        least = size > 0 ? fmin(least, size) : least;
    }
    /* Between the extremes, so that one huge penalty does not drown the other costs. */
    double unit = unit_near(fmax(sqrt(least) * sqrt(greatest), greatest * 1e-6));
    for (size_t j = 0; j < matrix->column_count; j++)
        matrix->columns[j].cost /= unit;
    matrix->cost_unit *= unit;
}

void cw_matrix_normalise(struct cw_matrix *matrix)
{
    for (int pass = 0; pass < 2; pass++) {
        normalise_rows(matrix);
        normalise_columns(matrix);
    }
    normalise_costs(matrix);
}

double cw_matrix_cost(const struct cw_matrix *matrix, const double *values)
{
    double cost = 0;
    for (size_t j = 0; j < matrix->column_count; j++)
        cost += matrix->columns[j].cost * values[j];
    return cost;
}

bool cw_matrix_admits(const struct cw_matrix *matrix, const double *values)
{
    struct {
        double sum, size;
    } *totals = cw_alloc(matrix->row_count, sizeof *totals);
    bool holds = true;
    for (size_t j = 0; holds && j < matrix->column_count; j++) {
        holds = values[j] >= matrix->columns[j].lower && values[j] <= matrix->columns[j].upper;
        for (size_t t = matrix->starts[j]; values[j] != 0 && t < matrix->starts[j + 1]; t++) {
            double part = matrix->terms[t].factor * values[j];
            totals[matrix->terms[t].row].sum += part;
            totals[matrix->terms[t].row].size += fabs(part);
        }
    }
    for (size_t i = 0; holds && i < matrix->row_count; i++) {
        struct cw_lp_row row = matrix->rows[i];
        double excess = totals[i].sum - row.limit, slack = NOISE + CW_LP_TOLERANCE * totals[i].size;
        holds = (row.sense == CW_LP_AT_LEAST || excess <= slack) &&
                (row.sense == CW_LP_AT_MOST || excess >= -slack);
    }
    free(totals);
    return holds;
}

double cw_matrix_bound(const struct cw_matrix *matrix, double *duals, double *reduced_costs)
{
    double bound = 0;
    for (size_t i = 0; i < matrix->row_count; i++) {
        if (matrix->rows[i].sense != CW_LP_EQUAL)
            duals[i] = (matrix->rows[i].sense == CW_LP_AT_MOST ? fmin : fmax)(duals[i], 0);
        bound += duals[i] * matrix->rows[i].limit;
    }
    for (size_t j = 0; j < matrix->column_count; j++) {
        const struct cw_lp_column *column = &matrix->columns[j];
        double reduced = column->cost, size = fabs(reduced);
        for (size_t t = matrix->starts[j]; t < matrix->starts[j + 1]; t++) {
            double part = duals[matrix->terms[t].row] * matrix->terms[t].factor;
            reduced -= part;
            size += fabs(part);
        }
        double best = reduced > 0 ? column->lower : column->upper;
        if (fabs(best) > 1e3 && fabs(reduced) <= NOISE + CW_LP_TOLERANCE * size)
            reduced = 0;
        else
            bound += reduced * best;
        reduced_costs[j] = reduced;
    }
    return isnan(bound) ? -INFINITY : bound;
}
