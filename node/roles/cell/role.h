/* The cell role: a station that gives its users channels and powers, in turn with its rivals. */
#ifndef CW_NODE_ROLES_CELL_ROLE_H
#define CW_NODE_ROLES_CELL_ROLE_H

#include "node/core/role.h"
#include "node/roles/cell/cell.pb-c.h"

enum {
    CW_ROLE_CELL = 0
};

enum cw_cell_algorithm {
    CW_CELL_COOPERATIVE,
    CW_CELL_GREEDY,
    CW_CELL_GREEDY_GLOBAL,
    CW_CELL_ALGORITHMS,
};

enum cw_fairness {
    CW_FAIRNESS_NONE,
    CW_FAIRNESS_ROUND_ROBIN,
    CW_FAIRNESSES,
};

/* As files spell them, each list ending in NULL. */
extern const char *const cw_cell_algorithm_names[CW_CELL_ALGORITHMS + 1];
extern const char *const cw_fairness_names[CW_FAIRNESSES + 1];

struct cw_cell_settings {
    uint32_t cell_algorithm; /* a cw_cell_algorithm */
    uint32_t joint_moves;    /* cooperative: how many a station leads after it starts */
    uint32_t fairness;       /* a cw_fairness */
    double turn_s;           /* round-robin: how long a user is served at a time */
} CW_ROLE_SETTINGS;

extern const struct cw_role cw_role_cell;
extern const struct cw_field cw_keys_cell[];

static inline struct cw_cell_settings *cw_cell_settings(const struct cw_settings *settings)
{
    return cw_settings_of(settings, CW_ROLE_CELL);
}

#endif
