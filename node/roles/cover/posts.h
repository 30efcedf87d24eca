/* Who goes where: the fewest posts that cover the busy squares, reached with the least travel. */
#ifndef CW_NODE_ROLES_COVER_POSTS_H
#define CW_NODE_ROLES_COVER_POSTS_H

#include "node/roles/cover/sections.h"

/* The plan comes with its squares, and a posting for each relay that says what it does now. `at` is
 * where each is. With too few relays, it covers as many squares as it can. Those that get no post
 * and are no lookouts are left to wait. */
void cw_posts_assign(struct cw_fleet_plan *plan, struct cw_cover_scale scale,
                     const struct cw_point *at);

/* The same, as a job if that is long, for the claim with this number. False while the job is out.
 */
bool cw_posts_solve(struct cw_job_slot *jobs, uint64_t claim, struct cw_fleet_plan *plan,
                    struct cw_cover_scale scale, const struct cw_point *at);

#endif
