/* Max-min fair plans (Guo's thesis, chapter 3): serve as many users as can be served, and make the
 * smallest of their rates as large as it can be. Unlike in the cell role, interference adds up.
 * A new algorithm is a file that defines a cw_fair_solver, and a row in the table of fairness.c. */
#ifndef CW_SOLVERS_FAIRNESS_H
#define CW_SOLVERS_FAIRNESS_H

#include "solvers/deadline.h"
#include "solvers/fairness/map.h"

struct cw_fair_request {
    const struct cw_fair_map *map;
    uint64_t seed;
    struct cw_deadline deadline;
};

/* Why an algorithm ended before its last step. */
enum cw_fair_stop {
    CW_FAIR_FINISHED,
    CW_FAIR_OUT_OF_TIME,
    CW_FAIR_TOO_LARGE,
    CW_FAIR_ROUNDING,
};

struct cw_fair_answer {
    struct cw_plan plan;   /* the caller frees its links */
    size_t most_served;    /* no plan serves more */
    double bound_bps;      /* no plan that serves as many users has a higher smallest rate */
    double relaxation_bps; /* the chapter's upper bound; NAN if it was not worked out */
    size_t rounds;         /* integer programmes settled in raising the smallest rate */
    enum cw_fair_stop stop;
};

struct cw_fair_solver {
    const char *name;
    /* Always gives a sound plan, if only an empty one. */
    struct cw_fair_answer (*solve)(const struct cw_fair_request *request);
};

extern const struct cw_fair_solver cw_fair_exact, cw_fair_bipa, cw_fair_search;

/* NULL comes last. */
extern const struct cw_fair_solver *const cw_fair_solvers[];

/* The best one that is practical at this size. */
const struct cw_fair_solver *cw_fair_default_solver(const struct cw_fair_map *map);

bool cw_fair_is_optimal(const struct cw_fair_map *map, const struct cw_fair_answer *answer);

#endif
