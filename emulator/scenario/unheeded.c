/* Warnings of keys that describe the world, but that no role of the scenario can honour. */
#include "emulator/scenario/rules.h"

static bool uses_spectrum(const struct cw_scenario *scenario, const struct cw_node *node)
{
    for (uint32_t role = 0; role < CW_MAX_ROLES; role++)
        if (scenario->parts.rules[role] && scenario->parts.rules[role]->uses_spectrum &&
            cw_node_plays(node, role))
            return true;
    return false;
}

static void warn_of_role(const struct cw_scenario *scenario, uint32_t role, FILE *stream)
{
    const struct cw_role_rules *rules = scenario->parts.rules[role];
    if (!scenario->radio_map || !rules || !cw_scenario_has_role(scenario, role))
        return;
    struct cw_propagation propagation = cw_backhaul_propagation(&scenario->backhaul);
    if (rules->by_distance && !cw_gain_follows_distance(&propagation))
        fprintf(stream, "warning: the %s role %s by distance, whatever the gains\n",
                cw_role_names[role], rules->by_distance);
    if (rules->senses_exactly && scenario->sensing.error_db > 0)
        fprintf(stream, "warning: sensing.error_db has no effect on the %s role\n",
                cw_role_names[role]);
}

void cw_scenario_warn_of_radio(const struct cw_scenario *scenario, FILE *stream)
{
    const cw_sites *users = &scenario->surroundings.sites[CW_USERS];
    size_t sharing = 0, idle_powers = 0, demands = 0;
    for (size_t i = 0; i < scenario->nodes.count; i++) {
        const struct cw_node *node = &scenario->nodes.items[i];
        bool shares = scenario->spectrum.air != CW_AIR_EXCLUSIVE && uses_spectrum(scenario, node);
        sharing += shares;
        idle_powers += !shares && node->max_power_w > 0;
    }
    for (size_t i = 0; i < users->count; i++)
        demands += users->items[i].demand_bps > 0;
    cw_model_warn(scenario, stream);
    for (uint32_t role = 0; role < CW_MAX_ROLES; role++)
        warn_of_role(scenario, role, stream);
    if (idle_powers > 0)
        fprintf(stream,
                "warning: max_power_w has no effect on %zu of the nodes: only a cell on scheduled "
                "or wifi air has a power of its own\n",
                idle_powers);
    if (sharing == 0 && demands > 0)
        fprintf(stream,
                "warning: demand_bps has no effect on %zu of the users: only cells on scheduled or "
                "wifi air heed it\n",
                demands);
    if (sharing == 0 && scenario->sensing.reporting < 1)
        fputs(
            "warning: sensing.reporting has no effect: it is for cells on scheduled or wifi air\n",
            stream);
}
