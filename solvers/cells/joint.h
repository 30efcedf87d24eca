/* The joint move: one station, the leader, re-plans its own links and those of its willing rivals
 * together, which finds gains that no station can reach alone.
 *
 * The group is the leader and all its rivals. A rival that is willing to change, a member, sends
 * the leader its room: what the world outside the group leaves it. That is cw_move_room, with the
 * leader and the leader's rivals as the ones inside. The other rivals stay as they
 * are, and so does everyone outside. joint_model.h and joint_search.c tell how the plan is found.
 */
#ifndef CW_SOLVERS_CELLS_JOINT_H
#define CW_SOLVERS_CELLS_JOINT_H

#include "solvers/cells/move.h"

enum {
    CW_JOINT_EFFORT = 16000, /* about a millisecond */
    CW_JOINT_MEMBERS = 15,   /* of more, a move re-plans the nearest */
};

/* Of the rivals marked in `is_member`, leaves only those that a move would re-plan, so that the
 * others need not be asked for their rooms. */
void cw_joint_choose_members(const struct cw_neighbourhood *leader, bool *is_member);

/* It borrows everything. */
struct cw_joint_request {
    const struct cw_neighbourhood *neighbourhood; /* the leader's */
    const uint32_t *const *rooms;                 /* by rival; NULL for one that is no member */
    uint64_t seed;
    uint32_t effort;       /* the most steps of search; a small group needs and takes fewer */
    double least_gain_bps; /* to be won for each station that has to add or raise a link */
};

/* Returns the true gain of the group in bit/s, or 0 if it found none worth a move. `links` has
 * 1 + rival_count lists, which are set to the leader's links and then each rival's, changed or not.
 * They fit beside each other and within the rooms. The same request gives the same answer. */
double cw_move_joint(const struct cw_joint_request *request, cw_links *links);

/* Whether going from `before` to `after` adds or raises a link, and so needs the rivals' leave. */
bool cw_joint_needs_claim(const cw_links *before, const cw_links *after);

#endif
