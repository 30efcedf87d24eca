/* What a role other than the cell role asks of a scenario. A new one is a file that defines a
 * cw_casting, and a row in the table of links.c. */
#ifndef CW_EMULATOR_SCENARIO_RULES_H
#define CW_EMULATOR_SCENARIO_RULES_H

#include "common/kdtree.h"
#include "emulator/scenario/loader.h"

/* Each is called only if some node has the role, once all keys have been read. A list of pairs may
 * be cut short once it is longer than CW_MAX_LINKS, since it is then refused. */
struct cw_casting {
    uint32_t role;

    /* Checks the scenario, and fills in the agents' settings that follow from it. May be NULL. */
    bool (*settle)(const struct cw_place *root, struct cw_scenario *scenario,
                   struct cw_error *error);

    /* Adds the pairs that are linked if `links` is left out. */
    void (*find_neighbours)(const struct cw_scenario *scenario, cw_pairs *pairs);

    /* Adds the pairs that must be within each other's scope. Those with one `a` go together. */
    void (*find_partners)(const struct cw_scenario *scenario, cw_pairs *pairs);

    /* Like `settle`, for work that grows with the partners: it and `find_neighbours` are called
     * only if those are within the limit. May be NULL. */
    bool (*settle_with_partners)(const struct cw_place *root, struct cw_scenario *scenario,
                                 struct cw_error *error);
};

extern const struct cw_casting cw_casting_relay;
extern const struct cw_casting cw_casting_cover;
extern const struct cw_casting cw_casting_cluster;

/* The nodes with a role. The caller frees it. */
struct cw_kdtree cw_casting_tree(const struct cw_scenario *scenario, uint32_t role);

/* Adds the pairs of nodes with a role that stand at most `range_m` apart. */
void cw_casting_find_within(const struct cw_scenario *scenario, uint32_t role, double range_m,
                            cw_pairs *pairs);

#endif
