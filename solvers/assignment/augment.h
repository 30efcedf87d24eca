/* The Hungarian method as shortest augmenting paths, in two kinds of arithmetic. Private to
 * solvers/assignment.
 *
 * Rows join the matching one at a time. Each column has a price, such that every matched row holds
 * the column that is cheapest for it after prices. Dijkstra's search from the new row finds the
 * cheapest chain of swaps that ends at a free column, and the prices then move to keep that so.
 * Each step of a search settles a column for good, so no rounding can make it loop. */
#ifndef CW_SOLVERS_ASSIGNMENT_AUGMENT_H
#define CW_SOLVERS_ASSIGNMENT_AUGMENT_H

#include "solvers/assignment/assignment.h"

enum {
    CW_AUGMENT_STACK_COLUMNS = 64 /* no heap up to here */
};

/* Row-major, with 0 < rows <= columns. */
struct cw_augment_matrix {
    const double *costs;
    size_t rows, columns;
};

enum cw_augment_outcome {
    CW_AUGMENT_MATCHED,
    CW_AUGMENT_INFEASIBLE,
    CW_AUGMENT_IMPRECISE, /* rounding or overflow may have decided the answer */
};

/* Both fill in `row_of_column`, with CW_UNMATCHED for columns left over. */
enum cw_augment_outcome cw_augment_rounded(struct cw_augment_matrix matrix,
                                           uint32_t *row_of_column);
enum cw_augment_outcome cw_augment_exact(struct cw_augment_matrix matrix, uint32_t *row_of_column);

#endif
