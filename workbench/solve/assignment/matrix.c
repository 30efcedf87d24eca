#include "workbench/solve/assignment/matrix.h"

#include <ctype.h>
#include <string.h>

#include "common/number.h"
#include "solvers/assignment/assignment.h"

static bool is_one_of(const char *cell, const char *const *words)
{
    for (; *words; words++)
        if (strcasecmp(cell, *words) == 0)
            return true;
    return false;
}

static bool means_forbidden(const char *cell)
{
    static const char *const words[] = {"", "inf", "+inf", "infinity", "+infinity", "∞", NULL};
    return !isdigit((unsigned char)*cell) && is_one_of(cell, words);
}

/* A failed number must not pass for a name, or it would go unreported. */
static bool stands_for_cost(const char *cell)
{
    static const char *const failures[] = {"nan",  "-nan", "-inf", "na", "n/a",
                                           "#n/a", "null", "none", NULL};
    return means_forbidden(cell) || is_one_of(cell, failures);
}

/* Surely a name: it starts with a letter. */
static bool is_name(const char *cell)
{
    unsigned char first = (unsigned char)*cell;
    /* UTF-8 that starts with C2 or E2 is a sign, such as a currency or a minus. */
    bool letter = first < 0x80 ? isalpha(first) : first != 0xC2 && first != 0xE2;
    return letter && !stands_for_cost(cell);
}

static bool is_number(const char *cell)
{
    double value;
    return cw_number_parse(cell, '.', &value) != CW_NUMBER_INVALID ||
           cw_number_parse(cell, ',', &value) != CW_NUMBER_INVALID;
}

static const char *cell_at(const struct cw_cost_matrix *matrix, size_t row, size_t cell)
{
    return cw_csv_cell(&matrix->csv, matrix->csv_rows.items[row], cell);
}

static bool is_comment(const struct cw_csv *csv, size_t row)
{
    const char *first = cw_csv_cell(csv, row, 0);
    return first[0] == '#' && (first[1] == ' ' || first[1] == '\0');
}

static bool is_empty_after_first(const struct cw_csv *csv, size_t row)
{
    for (size_t cell = 1; cell < csv->rows.items[row].cell_count; cell++)
        if (*cw_csv_cell(csv, row, cell))
            return false;
    return true;
}

/* Names of the columns, after a corner that may be empty. "x,x,x" is not one: it more likely
 * stands for forbidden pairs. */
static bool is_header(const struct cw_csv *csv, size_t row, size_t width)
{
    const char *corner = cw_csv_cell(csv, row, 0);
    if (!is_name(corner) && (*corner || width == 1))
        return false;
    while (width > 2 && !*cw_csv_cell(csv, row, width - 1))
        width--;
    for (size_t cell = 1; cell < width; cell++) {
        const char *name = cw_csv_cell(csv, row, cell);
        if (!is_name(name) || strcmp(name, cw_csv_cell(csv, row, cell - 1)) == 0)
            return false;
    }
    return true;
}

/* Looks for a header past any title, and returns the first row that may hold costs. */
static size_t read_preamble(struct cw_cost_matrix *matrix, size_t width)
{
    const struct cw_csv *csv = &matrix->csv;
    size_t start = 0;
    for (size_t row = 0; row < csv->rows.count; row++) {
        if (is_comment(csv, row))
            continue;
        if (is_header(csv, row, width)) {
            matrix->has_header = true;
            matrix->header_row = row;
            return row + 1;
        }
        const char *first = cw_csv_cell(csv, row, 0);
        if ((*first && !is_name(first)) || !is_empty_after_first(csv, row))
            break;
        if (*first && csv->rows.items[row].cell_count == 1 && strchr(first, ' '))
            start = row + 1;
    }
    return start;
}

/* The number of cells in the first row that has several. */
static size_t find_width(const struct cw_csv *csv, uint32_t *line)
{
    for (size_t row = 0; row < csv->rows.count; row++) {
        *line = csv->rows.items[row].line;
        if (csv->rows.items[row].cell_count > 1 && !is_comment(csv, row))
            return csv->rows.items[row].cell_count;
    }
    return 1;
}

static bool find_rows(struct cw_cost_matrix *matrix, struct cw_error *error)
{
    const struct cw_csv *csv = &matrix->csv;
    uint32_t model_line = 0;
    size_t width = find_width(csv, &model_line), end = csv->rows.count;
    while (end > 0 && csv->rows.items[end - 1].cell_count == 0)
        end--;
    for (size_t row = read_preamble(matrix, width); row < end; row++) {
        struct cw_csv_row found = csv->rows.items[row];
        /* With one column, a blank line is how an empty cell is written. */
        if (is_comment(csv, row) || (found.cell_count == 0 && width > 1))
            continue;
        if (width > 1 && found.cell_count != width)
            return cw_fail(error, CW_BAD_INPUT,
                           "%s:%u: this row has %u cell%s, but line %u has %zu; give every row as "
                           "many, with an empty cell for a forbidden pair",
                           csv->name, found.line, found.cell_count,
                           found.cell_count == 1 ? "" : "s", model_line, width);
        CW_PUSH(matrix->csv_rows, row);
    }
    matrix->rows = matrix->csv_rows.count;
    matrix->columns = width;
    return true;
}

static bool is_empty_row(const struct cw_cost_matrix *matrix, size_t row)
{
    return !*cell_at(matrix, row, 0) &&
           is_empty_after_first(&matrix->csv, matrix->csv_rows.items[row]);
}

/* Under a header any text will do for names. With no header they must not look like costs. */
static bool rows_have_names(const struct cw_cost_matrix *matrix)
{
    if (matrix->columns == 1)
        return false;
    if (matrix->has_header && !*cw_csv_cell(&matrix->csv, matrix->header_row, 0))
        return true;
    const char *previous = NULL;
    bool differ = false;
    for (size_t row = 0; row < matrix->rows; row++) {
        const char *cell = cell_at(matrix, row, 0);
        if (is_empty_row(matrix, row))
            continue;
        if (matrix->has_header ? is_number(cell) || stands_for_cost(cell) : !is_name(cell))
            return false;
        differ |= previous && strcmp(cell, previous) != 0;
        previous = cell;
    }
    return differ || (previous && matrix->has_header);
}

static bool is_empty_column(const struct cw_cost_matrix *matrix, size_t cell)
{
    for (size_t row = 0; row < matrix->rows; row++)
        if (*cell_at(matrix, row, cell))
            return false;
    return !*cw_csv_cell(&matrix->csv, matrix->header_row, cell);
}

/* Where the others have names, an empty row or last column without one is only layout. */
static bool drop_layout(struct cw_cost_matrix *matrix, struct cw_error *error)
{
    size_t kept = 0;
    for (size_t row = 0; row < matrix->rows; row++)
        if (!matrix->first_column || !is_empty_row(matrix, row))
            matrix->csv_rows.items[kept++] = matrix->csv_rows.items[row];
    matrix->rows = matrix->csv_rows.count = kept;
    while (matrix->has_header && is_empty_column(matrix, matrix->columns - 1))
        matrix->columns--;
    matrix->columns -= matrix->first_column;
    return matrix->rows > 0 ||
           cw_fail(error, CW_BAD_INPUT, "%s: there are no costs; give rows of them, like 4,1,3",
                   matrix->csv.name);
}

static bool read_cost(struct cw_cost_matrix *matrix, size_t row, size_t column,
                      struct cw_error *error)
{
    double *cost = &matrix->costs[row * matrix->columns + column];
    size_t cell = matrix->first_column + column;
    const char *text = cell_at(matrix, row, cell);
    *cost = CW_FORBIDDEN;
    if (means_forbidden(text) ||
        cw_csv_number(&matrix->csv, matrix->csv_rows.items[row], cell, cost, error))
        return true;
    struct cw_error cause = *error;
    bool spaced = matrix->columns == 1 && strchr(text, ' ');
    return cw_fail(error, cause.status, "%s (row %zu, column %zu, counting from 0); %s",
                   cause.message, row, column,
                   spaced ? "separate cells with commas, semicolons or tabs"
                          : "an empty cell forbids a pair");
}

bool cw_cost_matrix_read(const char *path, struct cw_cost_matrix *matrix, struct cw_error *error)
{
    *matrix = (struct cw_cost_matrix){0};
    if (!cw_csv_read(path, &matrix->csv, error) || !find_rows(matrix, error))
        return false;
    matrix->first_column = rows_have_names(matrix);
    if (!drop_layout(matrix, error))
        return false;
    matrix->costs = cw_alloc(matrix->rows * matrix->columns, sizeof *matrix->costs);
    for (size_t row = 0; row < matrix->rows; row++)
        for (size_t column = 0; column < matrix->columns; column++)
            if (!read_cost(matrix, row, column, error))
                return false;
    return true;
}

void cw_cost_matrix_free(struct cw_cost_matrix *matrix)
{
    free(matrix->costs);
    free(matrix->csv_rows.items);
    cw_csv_free(&matrix->csv);
}

const char *cw_cost_matrix_row_name(const struct cw_cost_matrix *matrix, size_t row)
{
    return matrix->first_column ? cell_at(matrix, row, 0) : NULL;
}

const char *cw_cost_matrix_column_name(const struct cw_cost_matrix *matrix, size_t column)
{
    if (!matrix->has_header)
        return NULL;
    return cw_csv_cell(&matrix->csv, matrix->header_row, matrix->first_column + column);
}

bool cw_cost_matrix_looks_indexed(const struct cw_cost_matrix *matrix)
{
    bool indexed = matrix->rows > 2 && matrix->columns > 2 && isinf(matrix->costs[0]);
    for (size_t column = 1; indexed && column < matrix->columns; column++)
        indexed = matrix->costs[column] == (double)(column - 1);
    for (size_t row = 1; indexed && row < matrix->rows; row++)
        indexed = matrix->costs[row * matrix->columns] == (double)(row - 1);
    return indexed;
}
