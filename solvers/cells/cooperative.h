/* What cooperative agents do, played in one place: priced moves until none is left, then passes in
 * which each station leads a joint move, with priced moves after each that gains. */
#ifndef CW_SOLVERS_CELLS_COOPERATIVE_H
#define CW_SOLVERS_CELLS_COOPERATIVE_H

#include "solvers/cells/board.h"
#include "solvers/cells/joint.h"

/* One pass of joint moves. */
struct cw_joint_pass {
    uint64_t seed;
    uint32_t effort;       /* of each move */
    double least_gain_bps; /* as in cw_joint_request */
};

/* Lets a station lead a joint move in which all its rivals are members, and returns the gain.
 * `changed` is set to the stations whose links changed. */
double cw_board_lead(struct cw_board *board, uint32_t leader, struct cw_joint_pass pass,
                     cw_positions *changed);

#endif
