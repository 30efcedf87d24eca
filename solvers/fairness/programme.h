/* The steps that `exact` and `bipa` have in common. */
#ifndef CW_SOLVERS_FAIRNESS_PROGRAMME_H
#define CW_SOLVERS_FAIRNESS_PROGRAMME_H

#include "solvers/fairness/fairness.h"
#include "solvers/fairness/model.h"

struct cw_fair_outcome {
    enum cw_fair_stop stop; /* if finished, the plan is the best, or is empty because none exists */
    struct cw_plan plan;    /* the caller frees its links */
    double bound;           /* on the goal's objective */
};

/* Solves a goal in whichever form suits its size. */
struct cw_fair_outcome cw_fair_programme_solve(const struct cw_fair_request *request,
                                               struct cw_fair_goal goal);

/* Searches for a plan, and settles how many users can be served. If it finishes, the plan serves
 * that many, and the answer holds the relaxation's bound unless that was too large or slow. */
struct cw_fair_answer cw_fair_programme_begin(const struct cw_fair_request *request);

#endif
