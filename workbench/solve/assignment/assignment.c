/* cellweave solve assignment */
#include "solvers/assignment/assignment.h"

#include <string.h>

#include "workbench/solve/assignment/matrix.h"
#include "workbench/solve/problem.h"

/* The largest double that still reads back as one after JSON's rounding to 15 digits. */
#define LARGEST_PRINTED 1.79769313486231e308

enum {
    EXACT_COSTS = 100 * 100 /* up to here, exact arithmetic takes no time that a person notices */
};

static const char *const algorithms[] = {"hungarian", "exact", NULL};

/* Says how a file was taken, where its author may have meant something else. */
static void print_notes(const struct cw_cost_matrix *matrix)
{
    const struct cw_csv *csv = &matrix->csv;
    if (matrix->has_header)
        fprintf(stderr, "cellweave: %s:%u: read as the names of the columns\n", csv->name,
                csv->rows.items[matrix->header_row].line);
    if (matrix->first_column)
        fprintf(stderr, "cellweave: %s: the first cell of each row is read as its name\n",
                csv->name);
    if (cw_cost_matrix_looks_indexed(matrix))
        fprintf(stderr,
                "cellweave: %s: the first row and column count 0, 1, 2, yet are read as costs; "
                "if they are an index, remove them\n",
                csv->name);
}

static bool all_forbidden(const double *costs, size_t count, size_t stride)
{
    for (size_t i = 0; i < count; i++)
        if (isfinite(costs[i * stride]))
            return false;
    return true;
}

static bool explain_infeasible(const struct cw_cost_matrix *matrix, struct cw_error *error)
{
    size_t rows = matrix->rows, columns = matrix->columns;
    const struct cw_csv *csv = &matrix->csv;
    for (size_t row = 0; rows <= columns && row < rows; row++)
        if (all_forbidden(matrix->costs + row * columns, columns, 1))
            return cw_fail(error, CW_NO_ANSWER,
                           "%s:%u: infeasible: row %zu (counting from 0) has no usable column",
                           csv->name, csv->rows.items[matrix->csv_rows.items[row]].line, row);
    for (size_t column = 0; columns <= rows && column < columns; column++)
        if (all_forbidden(matrix->costs + column, rows, columns))
            return cw_fail(error, CW_NO_ANSWER,
                           "%s: infeasible: column %zu (counting from 0) has no usable row",
                           csv->name, column);
    return cw_fail(error, CW_NO_ANSWER,
                   "%s: infeasible: the forbidden pairs leave no way to match all %zu %s",
                   csv->name, CW_MIN(rows, columns), rows <= columns ? "rows" : "columns");
}

/* A whole number keeps all its digits. JSON has no infinity, so that is null. */
static json_t *cost_to_json(double cost)
{
    if (fabs(cost) <= 0x1p53 && cost == floor(cost))
        return json_integer((json_int_t)cost);
    return isinf(cost) ? json_null() : json_real(copysign(fmin(fabs(cost), LARGEST_PRINTED), cost));
}

static void add_answer(const struct cw_cost_matrix *matrix, const uint32_t *column_of_row,
                       json_t *result)
{
    json_t *pairs = json_array(), *details = json_array();
    for (size_t row = 0; row < matrix->rows; row++) {
        uint32_t column = column_of_row[row];
        if (column == CW_UNMATCHED)
            continue;
        json_array_append_new(pairs, json_pack("[II]", (json_int_t)row, (json_int_t)column));
        json_array_append_new(details,
                              json_pack("{so ss? ss?}", "cost",
                                        cost_to_json(matrix->costs[row * matrix->columns + column]),
                                        "row_name", cw_cost_matrix_row_name(matrix, row),
                                        "column_name", cw_cost_matrix_column_name(matrix, column)));
    }
    double cost = cw_assignment_cost(matrix->costs, matrix->rows, matrix->columns, column_of_row);
    if (isinf(cost))
        fputs("cellweave: the pairs are the best, but their total is beyond 1.79e308\n", stderr);
    json_object_set_new(result, "assignment",
                        json_pack("{so so}", "cost", cost_to_json(cost), "pairs", pairs));
    json_object_set_new(result, "pair_details", details);
}

static void draw(const struct cw_cost_matrix *matrix, const uint32_t *column_of_row,
                 struct cw_picture *picture)
{
    picture->x_label = "Column";
    picture->y_label = "Row";
    cw_picture_title(
        picture, "Total cost %.15g",
        cw_assignment_cost(matrix->costs, matrix->rows, matrix->columns, column_of_row));
    cw_picture_add(picture,
                   (struct cw_figure){CW_BOX,
                                      {-0.5, -0.5},
                                      {(double)matrix->columns - 0.5, (double)matrix->rows - 0.5},
                                      CW_GREY,
                                      .weight = 0.1});
    for (size_t row = 0; row < matrix->rows; row++) {
        if (column_of_row[row] == CW_UNMATCHED)
            continue;
        char cost[32];
        snprintf(cost, sizeof cost, "%.15g",
                 matrix->costs[row * matrix->columns + column_of_row[row]]);
        cw_picture_add(picture, (struct cw_figure){CW_SQUARE,
                                                   {column_of_row[row], (double)row},
                                                   .legend = "Matched pair",
                                                   .text = cost});
    }
}

static bool match(const struct cw_cost_matrix *matrix, const struct cw_solve_request *request,
                  json_t *result, struct cw_error *error)
{
    const char *algorithm = request->algorithm;
    bool exactly =
        algorithm ? strcmp(algorithm, "exact") == 0 : matrix->rows * matrix->columns <= EXACT_COSTS;
    CW_SCRATCH uint32_t *column_of_row = cw_alloc(matrix->rows, sizeof *column_of_row);
    bool solved = (exactly ? cw_assignment_solve_exactly : cw_assignment_solve)(
        matrix->costs, matrix->rows, matrix->columns, column_of_row);
    if (solved)
        add_answer(matrix, column_of_row, result);
    if (solved && request->picture)
        draw(matrix, column_of_row, request->picture);
    return solved || explain_infeasible(matrix, error);
}

static bool solve(const struct cw_solve_request *request, json_t *result, struct cw_error *error)
{
    CW_SCOPED(cw_cost_matrix) matrix;
    bool done = cw_cost_matrix_read(request->path, &matrix, error);
    if (done) {
        print_notes(&matrix);
        done = match(&matrix, request, result, error);
    }
    return done;
}

static void print_cost(const json_t *holder, FILE *stream)
{
    const json_t *cost = json_object_get(holder, "cost");
    if (json_is_null(cost))
        fputs("beyond 1.79e308", stream);
    else
        fprintf(stream, "%.*g", json_is_integer(cost) ? 16 : 15, json_number_value(cost));
}

static void print_side(const char *side, const json_t *index, const json_t *name, FILE *stream)
{
    fprintf(stream, "%s %" JSON_INTEGER_FORMAT, side, json_integer_value(index));
    if (json_string_length(name) > 0)
        fprintf(stream, " (%s)", json_string_value(name));
}

static void print(const json_t *result, FILE *stream)
{
    const json_t *answer = json_object_get(result, "assignment");
    const json_t *pairs = json_object_get(answer, "pairs");
    for (size_t i = 0; i < json_array_size(pairs); i++) {
        const json_t *pair = json_array_get(pairs, i);
        const json_t *details = json_array_get(json_object_get(result, "pair_details"), i);
        print_side("row", json_array_get(pair, 0), json_object_get(details, "row_name"), stream);
        print_side(" -> column", json_array_get(pair, 1), json_object_get(details, "column_name"),
                   stream);
        fputs(": ", stream);
        print_cost(details, stream);
        fputc('\n', stream);
    }
    fputs("total cost: ", stream);
    print_cost(answer, stream);
    fputc('\n', stream);
}

const struct cw_problem cw_problem_assignment = {
    .name = "assignment",
    .summary = "match rows to columns at the least cost; FILE is a CSV of costs",
    .algorithms = {CW_ROWS(algorithms)},
    .solve = solve,
    .print = print,
};
