#include "node/core/settings.h"

#include <stddef.h>

const char *const cw_role_names[CW_ROLES + 1] = {
    [CW_ROLE_CELL] = "cell",   [CW_ROLE_RELAY] = "relay",     [CW_ROLE_GATEWAY] = "gateway",
    [CW_ROLE_COVER] = "cover", [CW_ROLE_CLUSTER] = "cluster", NULL,
};

const char *const cw_cell_algorithm_names[CW_CELL_ALGORITHMS + 1] = {
    [CW_CELL_COOPERATIVE] = "cooperative",
    [CW_CELL_GREEDY] = "greedy",
    [CW_CELL_GREEDY_GLOBAL] = "greedy-global",
    NULL,
};

const char *const cw_fairness_names[CW_FAIRNESSES + 1] = {
    [CW_FAIRNESS_NONE] = "none",
    [CW_FAIRNESS_ROUND_ROBIN] = "round-robin",
    NULL,
};

/* Those of solvers/routing, and then of solvers/backhaul. */
const char *const cw_routing_names[CW_ROUTINGS + 1] = {
    "flow",        "plain-flow", "shortest-path",  "2-hear",   "mcfi", "mcfi-approximate",
    "mcfi-single", "mcf-ropt",   "mcf-ropt-exact", "protocol", "ri3m", "etx",
    "ett",         "mic",        "iaware",         "inx",      NULL,
};
