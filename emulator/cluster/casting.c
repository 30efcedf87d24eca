/* Nodes of the cluster role must hear of their rivals, and are linked to those close by. */
#include "emulator/scenario/casting.h"
#include "emulator/cluster/traffic.h"

static void find_partners(const struct cw_scenario *scenario, cw_pairs *pairs)
{
    cw_casting_find_within(scenario, CW_ROLE_CLUSTER,
                           cw_cluster_rivalry_m(&scenario->agent.cluster), pairs);
}

/* Whether a third node is nearer to both than they are to each other. */
static bool is_bridged(const struct cw_node *nodes, const cw_positions *near, uint32_t a,
                       uint32_t b)
{
    double apart_m2 = cw_point_distance_squared(nodes[a].at, nodes[b].at);
    for (size_t i = 0; i < near->count; i++) {
        const struct cw_node *third = &nodes[near->items[i]];
        if (cw_point_distance_squared(third->at, nodes[a].at) < apart_m2 &&
            cw_point_distance_squared(third->at, nodes[b].at) < apart_m2 &&
            cw_node_plays(third, CW_ROLE_CLUSTER))
            return true;
    }
    return false;
}

/* Within the radius, so that a founder reaches its members in one hop; and beyond it where no node
 * bridges the gap, so that all rivals have a path. */
static void find_neighbours(const struct cw_scenario *scenario, cw_pairs *pairs)
{
    const struct cw_cluster_settings *settings = &scenario->agent.cluster;
    const struct cw_node *nodes = scenario->nodes.items;
    struct cw_grid *grid = cw_cluster_grid(scenario);
    cw_positions near = {0};
    for (uint32_t a = 0; a < scenario->nodes.count && pairs->count <= CW_MAX_LINKS; a++) {
        if (!cw_node_plays(&nodes[a], CW_ROLE_CLUSTER))
            continue;
        cw_grid_find(grid, nodes[a].at, cw_cluster_rivalry_m(settings), &near);
        for (size_t i = 0; i < near.count; i++) {
            uint32_t b = near.items[i];
            if (a < b && cw_node_plays(&nodes[b], CW_ROLE_CLUSTER) &&
                (cw_cluster_is_within(nodes[a].at, nodes[b].at, settings->radius_m) ||
                 !is_bridged(nodes, &near, a, b)))
                CW_PUSH(*pairs, (struct cw_pair){a, b});
        }
    }
    free(near.items);
    cw_grid_free(grid);
}

const struct cw_casting cw_casting_cluster = {CW_ROLE_CLUSTER, cw_cluster_traffic_settle,
                                              find_neighbours, find_partners};
