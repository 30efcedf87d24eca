#include "node/settings.h"

#include <stddef.h>

const char *const cw_role_names[CW_ROLES + 1] = {[CW_ROLE_CELL] = "cell", NULL};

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
