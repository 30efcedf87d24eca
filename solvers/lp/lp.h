/* Linear and mixed-integer programmes. Build one in any units, then solve it or write it as MPS.
 *
 * lp_solve does the pivoting and nothing else, on a normalised copy. None of its verdicts is taken
 * on trust: a solution is checked against every row, an optimum against the bound that its duals
 * give, and infeasibility and unboundedness against a certificate. It prints nothing. It is not
 * thread-safe. */
#ifndef CW_SOLVERS_LP_H
#define CW_SOLVERS_LP_H

#include <stdio.h>

#include "common/error.h"
#include "common/memory.h"
#include "solvers/deadline.h"

/* "Optimal" means within this share of the bound. Rows hold to this share of their terms' size. */
#define CW_LP_TOLERANCE 1e-7

struct cw_lp_column {
    double cost;
    double lower, upper; /* either may be infinite */
    bool is_integer;
};

#define CW_LP_BINARY(cost) ((struct cw_lp_column){(cost), 0, 1, true})
#define CW_LP_NONNEGATIVE(cost) ((struct cw_lp_column){(cost), 0, INFINITY, false})

enum cw_lp_sense {
    CW_LP_AT_MOST,
    CW_LP_AT_LEAST,
    CW_LP_EQUAL,
};

struct cw_lp_row {
    enum cw_lp_sense sense;
    double limit;
};

struct cw_lp_term {
    uint32_t row, column;
    double factor;
};

/* All zeros is an empty one that minimises. Between solves it may grow, and its costs, bounds and
 * limits may be changed in place. Costs, limits and factors are finite. */
struct cw_lp {
    bool maximises;
    CW_LIST(struct cw_lp_column) columns;
    CW_LIST(struct cw_lp_row) rows;
    CW_LIST(struct cw_lp_term) terms;
    CW_LIST(char *) column_names, row_names;
};

void cw_lp_free(struct cw_lp *lp);

/* These return the position, from 0. `name` is a printf format; only MPS shows it. */
uint32_t cw_lp_add_column(struct cw_lp *lp, struct cw_lp_column column, const char *name, ...)
    CW_PRINTF(3, 4);
uint32_t cw_lp_add_row(struct cw_lp *lp, enum cw_lp_sense sense, double limit, const char *name,
                       ...) CW_PRINTF(4, 5);

/* Terms may come in any order. Those of the same row and column add up. */
void cw_lp_add_term(struct cw_lp *lp, uint32_t row, uint32_t column, double factor);

/* Free MPS. Solvers disagree on how it says "maximise", so such a model is written as minimising
 * the negated costs. Names lose their odd characters, and get a suffix where they would repeat. */
void cw_lp_write_mps(const struct cw_lp *lp, const char *title, FILE *stream);

/* All zeros solves to the end. */
struct cw_lp_options {
    struct cw_deadline deadline;
    uint64_t node_limit; /* a limit that does not depend on the machine; 0 for none */
    bool relaxes;        /* lets integer columns take fractions */
    const double *start; /* a value for each column, to be beaten; ignored unless feasible */
    bool has_cutoff;     /* only solutions better than `cutoff` count as feasible */
    double cutoff;
};

enum cw_lp_status {
    CW_LP_OPTIMAL,
    CW_LP_FEASIBLE, /* stopped at a limit, with a solution */
    CW_LP_STOPPED,  /* stopped at a limit, without one */
    CW_LP_INFEASIBLE,
    CW_LP_UNBOUNDED, /* with integer columns: the relaxation is */
    CW_LP_FAILED,    /* numerical trouble; `values`, if any, and `bound` still hold */
};

/* All zeros is an empty one. */
struct cw_lp_answer {
    enum cw_lp_status status;
    double *values;   /* by column, integers exact; NULL if no solution is known */
    double objective; /* of `values` */
    double bound;     /* no solution is better, whatever the status; may be infinite */
    /* By row, the objective's change per unit of limit, so that a column's reduced cost is its cost
     * less the sum of dual * factor. NULL unless optimal, with no integer columns or `relaxes`. */
    double *duals;
    uint64_t nodes;
    CW_LIST(uint8_t) row_basis, column_basis;
};

/* Replaces `answer`. If that held an answer to the same model before it grew or changed, the solve
 * starts from its basis, which is what makes column generation and added cuts cheap. */
enum cw_lp_status cw_lp_solve(const struct cw_lp *lp, const struct cw_lp_options *options,
                              struct cw_lp_answer *answer);
void cw_lp_answer_free(struct cw_lp_answer *answer);

#endif
