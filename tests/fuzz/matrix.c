/* A CSV of costs: it reads back from plain CSV, and both solvers agree on whether it has an answer.
 */
#include "workbench/solve/assignment/matrix.h"
#include "solvers/assignment/assignment.h"
#include "tests/fuzz/reader.h"

static void check_name(const char *name)
{
    assert_true(!name || fuzz_is_utf8(name, strlen(name)));
}

static void check_written_back(const struct cw_cost_matrix *matrix)
{
    struct cw_memory_file file;
    FILE *stream = cw_memory_file_open(&file);
    size_t count = matrix->rows * matrix->columns;
    for (size_t i = 0; i < count; i++)
        fprintf(stream, "%.17e%c", matrix->costs[i], (i + 1) % matrix->columns ? ',' : '\n');
    char *text = cw_memory_file_close(&file);
    struct cw_cost_matrix again;
    struct cw_error error;
    require(cw_cost_matrix_read(fuzz_file((struct cw_bytes){(uint8_t *)text, file.size}), &again,
                                &error),
            "%s", error.message);
    assert_int_equal(again.rows, matrix->rows);
    assert_int_equal(again.columns, matrix->columns);
    assert_memory_equal(again.costs, matrix->costs, count * sizeof *again.costs);
    cw_cost_matrix_free(&again);
    free(text);
}

static void check_solvers(const struct cw_cost_matrix *matrix)
{
    const double *costs = matrix->costs;
    size_t rows = matrix->rows, columns = matrix->columns;
    uint32_t *fast = cw_alloc(2 * rows, sizeof *fast), *exact = fast + rows;
    bool is_feasible = cw_assignment_solve_exactly(costs, rows, columns, exact);
    assert_int_equal(cw_assignment_solve(costs, rows, columns, fast), is_feasible);
    assert_true(!is_feasible || cw_assignment_cost(costs, rows, columns, exact) <=
                                    cw_assignment_cost(costs, rows, columns, fast));
    free(fast);
}

static void check_matrix(const struct cw_cost_matrix *matrix)
{
    require(matrix->rows > 0 && matrix->columns > 0, "an empty matrix was accepted");
    for (size_t i = 0; i < matrix->rows * matrix->columns; i++)
        assert_true(isfinite(matrix->costs[i]) || matrix->costs[i] == CW_FORBIDDEN);
    for (size_t row = 0; row < matrix->rows; row++)
        check_name(cw_cost_matrix_row_name(matrix, row));
    for (size_t column = 0; column < matrix->columns; column++)
        check_name(cw_cost_matrix_column_name(matrix, column));
    assert_true(!cw_cost_matrix_looks_indexed(matrix) || matrix->costs[0] == CW_FORBIDDEN);
    check_solvers(matrix);
    check_written_back(matrix);
}

static void run(struct cw_bytes input)
{
    struct cw_cost_matrix matrix;
    struct cw_error error;
    if (cw_cost_matrix_read(fuzz_file(input), &matrix, &error))
        check_matrix(&matrix);
    else
        fuzz_check_refusal(&error);
    cw_cost_matrix_free(&matrix);
}

const struct fuzz_target fuzz_matrix = {"matrix", run, NULL};
