/* The cost matrix of `solve assignment`, read from CSV. docs/reference/solve/assignment-and-flow.md
 * gives the rules. */
#ifndef CW_WORKBENCH_SOLVE_ASSIGNMENT_MATRIX_H
#define CW_WORKBENCH_SOLVE_ASSIGNMENT_MATRIX_H

#include "common/input/csv.h"

struct cw_cost_matrix {
    size_t rows, columns; /* of costs, without names; at least one of each */
    double *costs;        /* row-major; CW_FORBIDDEN for an empty cell */

    struct cw_csv csv;
    CW_LIST(size_t) csv_rows; /* where each row of costs is in `csv` */
    size_t first_column;      /* 1 if rows have names, else 0 */
    bool has_header;
    size_t header_row; /* in `csv` */
};

/* `matrix` is to be freed either way. */
bool cw_cost_matrix_read(const char *path, struct cw_cost_matrix *matrix, struct cw_error *error);
void cw_cost_matrix_free(struct cw_cost_matrix *matrix);

/* NULL if the file gives no names on that side. */
const char *cw_cost_matrix_row_name(const struct cw_cost_matrix *matrix, size_t row);
const char *cw_cost_matrix_column_name(const struct cw_cost_matrix *matrix, size_t column);

/* Whether the first row and column count 0, 1, 2, ... after an empty corner, as the index of a
 * data frame does. They are valid costs, and were read as such. */
bool cw_cost_matrix_looks_indexed(const struct cw_cost_matrix *matrix);

#endif
