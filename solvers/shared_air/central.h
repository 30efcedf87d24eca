/* Plans a whole network on shared air in one place, from its true gains. */
#ifndef CW_SOLVERS_SHARED_AIR_CENTRAL_H
#define CW_SOLVERS_SHARED_AIR_CENTRAL_H

#include "radio/shared_air.h"
#include "solvers/deadline.h"
#include "solvers/shared_air/objective.h"

struct cw_air_problem {
    const struct cw_air *air;
    enum cw_objective objective;
    uint64_t seed;
    struct cw_deadline deadline;
};

/* The plan harms no primary user, even if an access point has to stay off for that. */
struct cw_air_answer {
    struct cw_air_plan plan;
    bool is_cut_short, is_optimal;
    double bound_bps; /* on the objective's measure, from `exact` alone; or else 0 */
};

struct cw_air_solver {
    const char *name;
    struct cw_air_answer (*solve)(const struct cw_air_problem *problem);
};

/* Groups of stations anneal in turn, as agents do, but longer, and share each primary user's limit
 * as they please. The work follows from the network's size, and never from the clock. */
extern const struct cw_air_solver cw_air_annealing;

/* Branch and bound. At the deadline it gives the best plan so far, and a bound. */
extern const struct cw_air_solver cw_air_exact;

/* The same from a given plan, which it takes over, in place of the annealed one. */
struct cw_air_answer cw_air_prove(const struct cw_air_problem *problem, struct cw_air_plan first);

/* The rules of start.h, under the allowances. */
extern const struct cw_air_solver cw_air_least_used, cw_air_random, cw_air_full_reuse;

/* The default comes first, and NULL last. */
extern const struct cw_air_solver *const cw_air_solvers[];

/* How many access points a plan leaves off, which Wi-Fi does not allow. */
size_t cw_air_count_off(const struct cw_air *air, const struct cw_air_plan *plan);

#endif
