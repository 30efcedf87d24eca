#include "solvers/assignment/assignment.h"

#include "common/memory.h"
#include "solvers/assignment/augment.h"
#include "solvers/assignment/wide.h"

enum {
    STACK_COSTS = 2048,
    TILE_ROWS = 16, /* transposed together, so that each cache line is fetched once */
};

static bool match(struct cw_augment_matrix matrix, bool exactly, uint32_t *row_of_column)
{
    enum cw_augment_outcome outcome =
        exactly ? CW_AUGMENT_IMPRECISE : cw_augment_rounded(matrix, row_of_column);
    if (outcome == CW_AUGMENT_IMPRECISE)
        outcome = cw_augment_exact(matrix, row_of_column);
    return outcome == CW_AUGMENT_MATCHED;
}

static bool solve_tall(const double *costs, size_t rows, size_t columns, bool exactly,
                       uint32_t *column_of_row)
{
    double stack[STACK_COSTS];
    bool small = rows * columns <= STACK_COSTS;
    double *transposed = small ? stack : cw_resize(NULL, rows * columns, sizeof *transposed);
    for (size_t first = 0; first < rows; first += TILE_ROWS)
        for (size_t column = 0; column < columns; column++)
            for (size_t row = first; row < CW_MIN(first + TILE_ROWS, rows); row++)
                transposed[column * rows + row] = costs[row * columns + column];
    bool solved =
        match((struct cw_augment_matrix){transposed, columns, rows}, exactly, column_of_row);
    if (!small)
        free(transposed);
    return solved;
}

static bool solve_wide(struct cw_augment_matrix matrix, bool exactly, uint32_t *column_of_row)
{
    uint32_t stack[CW_AUGMENT_STACK_COLUMNS];
    bool small = matrix.columns <= CW_AUGMENT_STACK_COLUMNS;
    uint32_t *row_of_column = small ? stack : cw_alloc(matrix.columns, sizeof *row_of_column);
    bool solved = match(matrix, exactly, row_of_column);
    for (uint32_t column = 0; solved && column < matrix.columns; column++)
        if (row_of_column[column] != CW_UNMATCHED)
            column_of_row[row_of_column[column]] = column;
    if (!small)
        free(row_of_column);
    return solved;
}

static bool solve(const double *costs, size_t rows, size_t columns, bool exactly,
                  uint32_t *column_of_row)
{
    for (size_t row = 0; row < rows; row++)
        column_of_row[row] = CW_UNMATCHED;
    if (rows == 0 || columns == 0)
        return true;
    if (rows > columns)
        return solve_tall(costs, rows, columns, exactly, column_of_row);
    return solve_wide((struct cw_augment_matrix){costs, rows, columns}, exactly, column_of_row);
}

bool cw_assignment_solve(const double *costs, size_t rows, size_t columns, uint32_t *column_of_row)
{
    return solve(costs, rows, columns, false, column_of_row);
}

bool cw_assignment_solve_exactly(const double *costs, size_t rows, size_t columns,
                                 uint32_t *column_of_row)
{
    return solve(costs, rows, columns, true, column_of_row);
}

double cw_assignment_cost(const double *costs, size_t rows, size_t columns,
                          const uint32_t *column_of_row)
{
    uint64_t total[CW_WIDE_MAX_WORDS] = {0}, term[CW_WIDE_MAX_WORDS];
    for (size_t row = 0; row < rows; row++) {
        if (column_of_row[row] == CW_UNMATCHED)
            continue;
        cw_wide_set(term, cw_wide_split(costs[row * columns + column_of_row[row]]),
                    CW_WIDE_MAX_WORDS);
        cw_wide_add(total, total, term, CW_WIDE_MAX_WORDS);
    }
    return cw_wide_to_double(total);
}
