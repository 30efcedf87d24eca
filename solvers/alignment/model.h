/* The linear programmes that the algorithms are made of. Objectives are in bit/s. */
#ifndef CW_SOLVERS_ALIGNMENT_MODEL_H
#define CW_SOLVERS_ALIGNMENT_MODEL_H

#include "solvers/alignment/alignment.h"
#include "solvers/lp/lp.h"

/* Eqs. 6.7-6.14 with no time on air yet. Row `link` is that link's capacity, the row after those is
 * the time, and the columns are a plan's flows. */
struct cw_lp cw_align_flow_model(const struct cw_align_request *request);

/* Adds a column for a set's share of the time, at these `freedoms` by member. */
void cw_align_add_turn(struct cw_lp *lp, const struct cw_link_sets *sets, uint32_t set,
                       const double *freedoms);

/* Adds a column for each set's share, and then one for each member's airtime, which stands for the
 * share times the member's freedom. Nothing ties the two together yet. */
void cw_align_add_airtimes(struct cw_lp *lp, const struct cw_link_sets *sets);

/* Adds a row for each group of a set: its members' columns, `offset` past their positions, add up
 * to at most its allowance. The offset may have wrapped round. */
void cw_align_add_groups(struct cw_lp *lp, const struct cw_link_sets *sets, uint32_t set,
                         uint32_t offset);

/* From `size` to twice that, and different for each row. With nearly every limit at 0 the simplex
 * method stalls for thousands of pivots, which loosening the rows by this prevents. */
static inline double cw_align_jitter(double size, size_t row)
{
    return size * (1 + fmod((double)row * M_SQRT2, 1));
}

/* The whole problem as one programme. */
struct cw_lp cw_align_exact_model(const struct cw_align_request *request);

/* Solves, and counts a step. False, with the reason in the plan, if there is no optimum; a
 * programme with no solution is no reason to stop. */
bool cw_align_solve(const struct cw_align_request *request, const struct cw_lp *lp,
                    struct cw_lp_answer *answer, struct cw_align_plan *plan);

/* Copies the flows and throughput to the plan, and returns the columns after the flows. */
const double *cw_align_take_flows(const struct cw_align_request *request,
                                  const struct cw_lp_answer *answer, struct cw_align_plan *plan);

#endif
