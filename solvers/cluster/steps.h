/* The stages of the schedulers, each of which works on a resource grid. For use inside
 * solvers/cluster. */
#ifndef CW_SOLVERS_CLUSTER_STEPS_H
#define CW_SOLVERS_CLUSTER_STEPS_H

#include "solvers/cluster/resources.h"

/* turns.c: by link and then slot, whether the link may send there, so that no two rivals do. The
 * caller frees it. */
bool *cw_cluster_take_turns(const struct cw_resources *resources);

/* auction.c: steps 1 and 2, which replace what is on the resource grid. Needs may be left short. */
void cw_cluster_assign(struct cw_resources *resources);

/* auction.c: assigns again and again, with rising prices on the links that are short, and keeps the
 * best. It stops when the allowance is spent, or the prices have settled. */
void cw_cluster_reassign(struct cw_resources *resources);

/* repair.c: step 3. A short link takes cells from those that can spare them. */
void cw_cluster_repair(struct cw_resources *resources, uint32_t link);
void cw_cluster_repair_all(struct cw_resources *resources);

/* search.c: keeps the changes that lower the lack or raise the utility, until none is left or the
 * allowance is spent. Shaking makes a change for the worse first. */
void cw_cluster_descend(struct cw_resources *resources);
void cw_cluster_shake(struct cw_resources *resources, bool stops_when_met);

/* branch.c: leaves the best schedule that meets every need on the resource grid, if it finds one.
 * Returns a bound on the utility of all such, which is -INFINITY if there is none. */
double cw_cluster_branch(struct cw_resources *resources, struct cw_deadline deadline,
                         bool stops_when_met);

/* kkt.c: all of `kkt`, on an empty resource grid. True if it proved that not every demand can be
 * met. */
bool cw_cluster_plan(struct cw_resources *resources);

/* schedule.c */
bool cw_cluster_is_empty(const struct cw_cluster_problem *problem);
struct cw_cluster_schedule cw_cluster_no_schedule(const struct cw_cluster_problem *problem);
struct cw_cluster_schedule cw_cluster_schedule_of(const struct cw_resources *resources);

/* schedule.c: the same from each owned cell's share of its sender's power. */
struct cw_cluster_schedule cw_cluster_schedule_with(const struct cw_resources *resources,
                                                    const double *shares);

#endif
