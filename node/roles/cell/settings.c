#include "node/roles/cell/role.h"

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

const struct cw_field cw_keys_cell[] = {
    {CW_KEY(struct cw_cell_settings, cell_algorithm, enum), .names = cw_cell_algorithm_names,
     .fallback = "cooperative"},
    {CW_KEY(struct cw_cell_settings, joint_moves, integer), .most = 100, .fallback = "1"},
    {CW_KEY(struct cw_cell_settings, fairness, enum), .names = cw_fairness_names,
     .fallback = "none"},
    {CW_KEY(struct cw_cell_settings, turn_s, number), .least = 0.1, .most = CW_MAX_TIME_S,
     .fallback = "2"},
    {0},
};
