/* The most traffic that some sessions can carry over several hops, when concurrent link sets take
 * turns and align their interference (Guo's chapter 6). See docs/reference/solve/backhaul.md. */
#ifndef CW_SOLVERS_ALIGNMENT_ALIGNMENT_H
#define CW_SOLVERS_ALIGNMENT_ALIGNMENT_H

#include "solvers/alignment/sets.h"
#include "solvers/deadline.h"

/* Two different nodes. */
struct cw_align_session {
    uint32_t from, to;
};

struct cw_align_request {
    const struct cw_link_sets *sets;
    const struct cw_align_session *sessions;
    uint32_t session_count;
    double epsilon;        /* the branch and bound stops within this share of its bound, */
    uint32_t max_branches; /* or after this many relaxations */
    struct cw_deadline deadline;
};

enum cw_align_stop {
    CW_ALIGN_FINISHED,
    CW_ALIGN_TIME_LIMIT,
    CW_ALIGN_BRANCH_LIMIT,
    CW_ALIGN_NUMERICAL_TROUBLE,
};

struct cw_align_plan {
    double *shares;    /* of the time, by set: the chapter's lambda */
    double *freedoms;  /* by member: its beta */
    double *flows_bps; /* [session * links + link] */
    double throughput_bps;
    double bound_bps; /* no plan carries more */
    enum cw_align_stop stop;
    uint32_t steps; /* linear programmes solved over the whole network */
};

/* One that carries nothing, with the bound that each source has a single radio. */
struct cw_align_plan cw_align_plan_make(const struct cw_align_request *request);
void cw_align_plan_free(struct cw_align_plan *plan);

/* Each improves a plan from cw_align_plan_make. */
typedef void cw_align_solver(const struct cw_align_request *request, struct cw_align_plan *plan);

cw_align_solver cw_align_exact;
cw_align_solver cw_align_greedy; /* section 6.4.3 */
cw_align_solver cw_align_branch; /* table 6.1 */

/* Table 6.2: from the plan's freedoms, it finds the best shares and the best freedoms in turn. */
cw_align_solver cw_align_alternate;

/* Removes from a session's flows, by link, a path with the fewest hops. It writes the links, of
 * which there are fewer than nodes, and returns their number: 0 when no path is left. */
uint32_t cw_align_take_path(const struct cw_link_graph *graph, struct cw_align_session session,
                            double *flows_bps, uint32_t *links, double *rate_bps);

#endif
