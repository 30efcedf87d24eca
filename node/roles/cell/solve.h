/* A station's searches for a move, within the step or as a job. */
#ifndef CW_NODE_ROLES_CELL_SOLVE_H
#define CW_NODE_ROLES_CELL_SOLVE_H

#include "node/roles/cell/station.h"
#include "solvers/cells/joint.h"

struct cw_cell_question {
    cw_move_finder *find_move; /* NULL for a joint move */
    struct cw_joint_request
        request;    /* a single move needs only the neighbourhood, which is the station's latest */
    uint64_t claim; /* the number of the claim that collected the rooms */
    bool is_quick;  /* never worth a job */
};

/* False while a job is out. Else it sets the gain and `links`: one list for a single move, and for
 * a joint one those that cw_move_joint sets. */
bool cw_cell_solve(struct cw_station *station, const struct cw_cell_question *question,
                   cw_links *links, double *gain_bps);

#endif
