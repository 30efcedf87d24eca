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
 * The same costs always give the same answer, on any machine.
 *
 * Time is at most shorter^2 * longer steps. Up to 2,048 costs and 64 on a side, it uses no heap.
 * It works in doubles, unless their rounding could swallow the smaller costs, as when a cost of
 * 1e308 cannot be avoided: then the answer is that of cw_assignment_solve_exactly. */
bool cw_assignment_solve(const double *costs, size_t rows, size_t columns, uint32_t *column_of_row);

/* The same with no rounding at all, so that the last bit of a cost counts. Several times slower. */
bool cw_assignment_solve_exactly(const double *costs, size_t rows, size_t columns,
                                 uint32_t *column_of_row);

/* The total cost of an answer, rounded once. Infinite if the total is beyond a double. */
double cw_assignment_cost(const double *costs, size_t rows, size_t columns,
                          const uint32_t *column_of_row);

#endif
