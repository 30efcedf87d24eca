/* Nodes of the cluster role must hear of their rivals, and are linked to those close by. */
#include "emulator/scenario/rules.h"
#include "emulator/scenes/cluster/traffic.h"
#include "node/roles/cluster/role.h"

static void find_partners(const struct cw_scenario *scenario, cw_pairs *pairs)
{
    cw_scenario_find_pairs(scenario, CW_ROLE_CLUSTER,
                           cw_cluster_rivalry_m(cw_cluster_settings(&scenario->agent)), pairs);
}

/* Whether a third node is nearer to both than they are to each other. */
static bool is_bridged(const struct cw_kdtree *tree, struct cw_point a, struct cw_point b)
{
    double nearer_m2 = nextafter(cw_point_distance_squared(a, b), -1);
    return cw_kdtree_search(tree, (struct cw_disc){a, nearer_m2}, (struct cw_disc){b, nearer_m2},
                            NULL, NULL);
}

/* Within the radius, so that a founder reaches its members in one hop; and beyond it where no node
 * bridges the gap, so that all rivals have a path. */
static void find_neighbours(const struct cw_scenario *scenario, cw_pairs *pairs)
{
    const struct cw_node *nodes = scenario->nodes.items;
    CW_SCOPED(cw_kdtree) tree = cw_scenario_tree_of_role(scenario, CW_ROLE_CLUSTER);
    CW_SCRATCH cw_pairs rivals = {0};
    find_partners(scenario, &rivals);
    for (size_t i = 0; i < rivals.count; i++) {
        struct cw_point a = nodes[rivals.items[i].a].at, b = nodes[rivals.items[i].b].at;
        if (cw_cluster_is_within(a, b, cw_cluster_settings(&scenario->agent)->radius_m) ||
            !is_bridged(&tree, a, b))
            CW_PUSH(*pairs, rivals.items[i]);
    }
}

const struct cw_role_rules cw_rules_cluster = {
    .section = &cw_section_cluster_traffic,
    .by_distance = "forms its clusters and finds its rivals",
    .senses_exactly = true,
    .find_partners = find_partners,
    .check_with_partners = cw_cluster_traffic_settle,
    .find_neighbours = find_neighbours,
};
