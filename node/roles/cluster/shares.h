/* How clusters share the subcarriers: max-min fairness in subcarriers per unit of demand. Among
 * clusters that all interfere, that is in proportion to demand. */
#ifndef CW_NODE_ROLES_CLUSTER_SHARES_H
#define CW_NODE_ROLES_CLUSTER_SHARES_H

#include "node/roles/cluster/seats.h"

struct cw_share_move {
    struct cw_band taken;   /* by this node; empty for no move */
    struct cw_band cleared; /* what others must give up: that, and the parts of its fellows */
    double bid;
};

/* The next move of a node that has a cluster. It leaves alone what a poorer cluster should take,
 * unless it is `impatient`: that one sees other rivals, and may never do so. */
struct cw_share_move cw_shares_plan(const struct cw_seats *seats, bool is_impatient);

#endif
