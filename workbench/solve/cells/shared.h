/* `solve cells` on scheduled and Wi-Fi air. */
#ifndef CW_WORKBENCH_SOLVE_CELLS_SHARED_H
#define CW_WORKBENCH_SOLVE_CELLS_SHARED_H

#include "workbench/solve/problem.h"

/* Without --time-limit, on any air. */
#define CW_CELLS_EXACT_TIME_LIMIT_S 60

/* As the functions of a cw_problem. */
bool cw_solve_shared_cells(const struct cw_solve_request *request, json_t *result,
                           struct cw_error *error);
void cw_print_shared_cells(const json_t *cells, FILE *stream);

#endif
