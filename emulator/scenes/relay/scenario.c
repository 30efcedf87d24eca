/* Relays are linked if they can carry each other's packets, and every gateway hears of them all. */
#include "emulator/scenes/relay/scenario.h"

#include "emulator/world/measurement.h"

bool cw_scenario_are_in_range(const struct cw_scenario *scenario, uint32_t a, uint32_t b)
{
    const struct cw_backhaul *backhaul = &scenario->backhaul;
    const struct cw_node *nodes = scenario->nodes.items;
    /* Agents gossip powers as floats. */
    return (float)(backhaul->relay_power_w *
                   cw_backhaul_gain(backhaul, CW_TERMINAL_OF(&nodes[a]),
                                    CW_TERMINAL_OF(&nodes[b])) *
                   cw_sensing_error(scenario, nodes[a].id, nodes[b].id)) >=
           cw_backhaul_sensitivity_w(backhaul);
}

static void find_neighbours(const struct cw_scenario *scenario, cw_pairs *pairs)
{
    const struct cw_backhaul *backhaul = &scenario->backhaul;
    const struct cw_node *nodes = scenario->nodes.items;
    struct cw_hearing *hearing =
        cw_scenario_hear_nodes(scenario, cw_backhaul_propagation(backhaul));
    double least_gain = cw_backhaul_sensitivity_w(backhaul) / backhaul->relay_power_w * (1 - 1e-6);
    cw_heard_list heard = {0};
    for (uint32_t a = 0; a < scenario->nodes.count && pairs->count <= CW_MAX_LINKS; a++) {
        if (!cw_node_plays(&nodes[a], CW_ROLE_RELAY))
            continue;
        cw_hearing_find(hearing, CW_TERMINAL_OF(&nodes[a]), least_gain, &heard);
        for (size_t i = 0; i < heard.count; i++) {
            uint32_t b = heard.items[i].position;
            if (a < b && cw_node_plays(&nodes[b], CW_ROLE_RELAY))
                CW_PUSH(*pairs, (struct cw_pair){a, b});
        }
    }
    free(heard.items);
    cw_hearing_free(hearing);
}

static void find_partners(const struct cw_scenario *scenario, cw_pairs *pairs)
{
    const struct cw_node *nodes = scenario->nodes.items;
    /* With no gateway, relays still pass models to those around them. */
    if (!cw_scenario_has_role(scenario, CW_ROLE_GATEWAY))
        find_neighbours(scenario, pairs);
    for (uint32_t a = 0; a < scenario->nodes.count && pairs->count <= CW_MAX_LINKS; a++)
        for (uint32_t b = 0; cw_node_plays(&nodes[a], CW_ROLE_GATEWAY) && b < scenario->nodes.count;
             b++)
            if (cw_node_plays(&nodes[b], CW_ROLE_RELAY) &&
                (a < b || !cw_node_plays(&nodes[b], CW_ROLE_GATEWAY)))
                CW_PUSH(*pairs, (struct cw_pair){a, b});
}

static void warn(const struct cw_scenario *scenario, FILE *stream)
{
    if (cw_scenario_has_role(scenario, CW_ROLE_RELAY) &&
        !cw_scenario_has_role(scenario, CW_ROLE_GATEWAY))
        fputs("warning: no node has the gateway role, so relays will have no routes\n", stream);
    if (scenario->mobility.count > 0 && !cw_scenario_has_role(scenario, CW_ROLE_RELAY) &&
        scenario->spectrum.air == CW_AIR_EXCLUSIVE)
        fputs("warning: no node has the relay role, so nobody serves the moving users\n", stream);
}

const struct cw_role_rules cw_rules_relay = {
    .serves_users = true,
    .find_partners = find_partners,
    .find_neighbours = find_neighbours,
    .warn = warn,
};
