/* A minimum-cost flow problem in the DIMACS format (docs/reference/solve/assignment-and-flow.md).
 */
#ifndef CW_WORKBENCH_SOLVE_FLOW_DIMACS_H
#define CW_WORKBENCH_SOLVE_FLOW_DIMACS_H

#include "common/error.h"
#include "solvers/flow/flow.h"
#include "workbench/solve/flow/decimal.h"

enum {
    CW_DIMACS_MAX_BYTES = 256 << 20,
    CW_DIMACS_MAX_NODES = 1000000,
    CW_DIMACS_MAX_ARCS = 5000000,
    CW_DIMACS_MAX_DIGITS = 640,     /* to write all costs in one column; likewise the amounts */
    CW_DIMACS_MAX_WORDS = 16000000, /* nodes and arcs, times the words of a number */
};

struct cw_dimacs {
    const char *name;               /* for errors */
    struct cw_flow flow;            /* the file's node 1 is node 0, and its arcs keep their order */
    int cost_places, amount_places; /* the numbers in `flow` are scaled by 10 to these powers */
};

/* Free it whether or not this succeeds. */
bool cw_dimacs_read(const char *path, struct cw_dimacs *dimacs, struct cw_error *error);
void cw_dimacs_free(struct cw_dimacs *dimacs);

/* The nearest doubles, or infinities. */
double cw_dimacs_supply(const struct cw_dimacs *dimacs, uint32_t node);
double cw_dimacs_number(const struct cw_dimacs *dimacs, size_t arc, enum cw_flow_field field);

#endif
