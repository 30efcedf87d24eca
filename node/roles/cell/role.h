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
    CW_CELL_LEAST_USED, /* this and the rest are the baselines of shared air */
    CW_CELL_RANDOM,
    CW_CELL_FULL_REUSE,
    CW_CELL_ALGORITHMS,
    CW_CELL_EXCLUSIVE_ALGORITHMS = CW_CELL_LEAST_USED,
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

    /* For shared air. Zero is the default of each. */
    uint32_t objective;      /* a position in cw_objective_names */
    uint32_t primary_shares; /* the parts into which a limit is cut if there is no database */
    double change_cost;      /* of an established station's change of channel, for each user */
} CW_ROLE_SETTINGS;

#define CW_USUAL_PRIMARY_SHARES 16
#define CW_USUAL_CHANGE_COST 0.05

extern const struct cw_role cw_role_cell;
extern const struct cw_field cw_keys_cell[];

/* It has only the methods that take a role's state. */
extern const struct cw_role cw_cell_on_exclusive_air;

/* Fails if the settings, which are at `place`, are for another kind of air. */
bool cw_cell_settings_check(const struct cw_place *place, const struct cw_settings *settings,
                            const struct cw_spectrum *spectrum, struct cw_error *error);

static inline struct cw_cell_settings *cw_cell_settings(const struct cw_settings *settings)
{
    return cw_settings_of(settings, CW_ROLE_CELL);
}

#endif
