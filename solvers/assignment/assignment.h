/* The rectangular assignment problem: match every row or every column, whichever are fewer, at
 * the least total cost. */
#ifndef CW_SOLVERS_ASSIGNMENT_H
#define CW_SOLVERS_ASSIGNMENT_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define CW_FORBIDDEN INFINITY
#define CW_UNMATCHED UINT32_MAX

/* `costs` is row-major; each is finite or CW_FORBIDDEN. Fills in `column_of_row`, with
 * CW_UNMATCHED for rows left over. False if the forbidden pairs leave no full matching.
 * The same costs always give the same answer. */
bool cw_assignment_solve(const double *costs, size_t rows, size_t columns, uint32_t *column_of_row);

#endif
