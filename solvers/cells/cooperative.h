/* What cooperative agents do, played in one place: priced moves until none is left, then passes in
 * which each station leads a joint move, with priced moves after each that gains.
 *
 * Effort is counted, not timed, so a seed always gives the same plan. Small networks get several
 * passes and large ones a single one. A deadline cuts the joint moves short; the priced moves
 * run to their end, or to the cutoff. */
#ifndef CW_SOLVERS_CELLS_COOPERATIVE_H
#define CW_SOLVERS_CELLS_COOPERATIVE_H

#include "solvers/cells/central.h"
#include "solvers/cells/joint.h"

/* One pass of joint moves. */
struct cw_joint_pass {
    uint64_t seed;
    uint32_t effort;       /* of each move */
    double least_gain_bps; /* as in cw_joint_request */
};

/* Lets a station lead a joint move in which all its rivals are members. Sets `changed` to the
 * stations whose links changed, and returns how many of them added or raised one. */
size_t cw_central_lead(struct cw_central *central, uint32_t leader, struct cw_joint_pass pass,
                       cw_positions *changed);

/* Plays the whole algorithm on a central state with no links. */
void cw_central_cooperate(struct cw_central *central, const struct cw_cells_request *request);

#endif
