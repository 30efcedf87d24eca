/* A leader's search for the plan of one joint move. It is a job, and shares nothing with the agent.
 */
#ifndef CW_NODE_ROLES_CELL_SHARED_SEARCH_H
#define CW_NODE_ROLES_CELL_SHARED_SEARCH_H

#include "common/kdtree.h"
#include "node/roles/cell/shared/neighbourhood.h"
#include "solvers/shared_air/objective.h"

struct cw_shared_search {
    struct cw_job job;
    struct cw_spectrum spectrum;
    struct cw_local_air local;
    struct cw_random random;
    enum cw_objective objective;
    double change_cost;
    bool is_repair;
    cw_positions movers;     /* the leader first */
    cw_positions newcomers;  /* those of the movers that are not established */
    struct cw_air_plan plan; /* the answer */
};

/* It takes over `local`, and has no movers yet. */
struct cw_shared_search *cw_shared_search_new(struct cw_shared_station *station,
                                              struct cw_local_air local, bool is_repair);

/* The answer, for the record. */
Cw__Shared__Plan cw_shared_search_plan(const struct cw_shared_search *search,
                                       struct cw_arena *arena);

#endif
