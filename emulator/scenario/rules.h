/* What a role asks of a scenario. Its scene holds these rules. */
#ifndef CW_EMULATOR_SCENARIO_RULES_H
#define CW_EMULATOR_SCENARIO_RULES_H

#include "common/kdtree.h"
#include "emulator/scenario/loader.h"

struct cw_world;

/* Everything is optional. But for `warn`, the functions are called only if some node has the role,
 * once all keys have been read. A list of pairs may be cut short once it is longer than
 * CW_MAX_LINKS, since it is then refused. */
struct cw_role_rules {
    const struct cw_field *section; /* its top-level key: see section.h */

    bool uses_spectrum; /* its nodes need `spectrum`, and are configured with the sites around */
    bool serves_users;  /* with it, `users` need no `spectrum` */

    /* What it decides by distance whatever the gains, as in "forms its clusters"; or NULL. */
    const char *by_distance;
    bool senses_exactly; /* it takes no account of sensing.error_db */

    /* Checks the scenario, and fills in the agents' settings that follow from it. */
    bool (*check)(const struct cw_place *root, struct cw_scenario *scenario,
                  struct cw_error *error);

    /* Adds the pairs that must be within each other's scope. Those with one `a` go together. */
    void (*find_partners)(const struct cw_scenario *scenario, cw_pairs *pairs);
    const char *partners_noun;     /* in warnings, if not "nodes" */
    const char *too_many_partners; /* the end of "more than the limit of N pairs ..." */

    /* Like `check`, for work that grows with the partners: it and `find_neighbours` are called
     * only if those are within the limit. */
    bool (*check_with_partners)(const struct cw_place *root, struct cw_scenario *scenario,
                                struct cw_error *error);

    /* Adds the pairs that are linked if `links` is left out. Without it, partners are. */
    void (*find_neighbours)(const struct cw_scenario *scenario, cw_pairs *pairs);

    /* Sets, by node, the readings that exported configurations state in place of the sites around.
     * The caller frees each. False if the sites are what its nodes need. */
    bool (*state_readings)(const struct cw_world *world, struct cw_bytes *readings);

    /* Writes a line for each thing that is probably not meant, even if no node has the role. */
    void (*warn)(const struct cw_scenario *scenario, FILE *stream);
};

/* The nodes with a role. The caller frees it. */
struct cw_kdtree cw_scenario_tree_of_role(const struct cw_scenario *scenario, uint32_t role);

/* Adds the pairs of nodes with a role that stand at most `range_m` apart. */
void cw_scenario_find_pairs(const struct cw_scenario *scenario, uint32_t role, double range_m,
                            cw_pairs *pairs);

#endif
