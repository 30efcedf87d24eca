#include "emulator/scenes/cell/scenario.h"

#include "emulator/scenes/cell/shared/fixes.h"
#include "emulator/scenes/cell/shared/partners.h"
#include "emulator/scenes/cell/shared/readings.h"
#include "emulator/scenes/cell/shared/stations.h"
#include "node/roles/relay/role.h"

struct cw_network cw_scenario_network(const struct cw_scenario *scenario)
{
    return (struct cw_network){.spectrum = scenario->spectrum,
                               .stations = cw_station_sites(scenario),
                               .surroundings = scenario->surroundings};
}

bool cw_scenario_has_shared_cells(const struct cw_scenario *scenario)
{
    return scenario->spectrum.air != CW_AIR_EXCLUSIVE &&
           cw_scenario_has_role(scenario, CW_ROLE_CELL);
}

size_t cw_scenario_users_in_reach(const struct cw_scenario *scenario)
{
    struct cw_network network = cw_scenario_network(scenario);
    size_t reached = cw_network_users_in_reach(&network);
    free(network.stations.items);
    return reached;
}

/* Rivals are found over every place that a user ever takes. */
static void find_rivals(const struct cw_scenario *scenario, cw_pairs *rivals)
{
    struct cw_network network = cw_scenario_network(scenario);
    cw_sites *users = &network.surroundings.sites[CW_USERS];
    *users = (cw_sites){cw_clone(users->items, users->count, sizeof *users->items), users->count,
                        users->count};
    for (size_t i = 0; i < scenario->incidents.count; i++) {
        const struct cw_incident *incident = &scenario->incidents.items[i];
        if ((incident->kind == CW_INCIDENT_ADD || incident->kind == CW_INCIDENT_MOVE) &&
            incident->site_kind == CW_USERS)
            CW_PUSH(*users, incident->site);
    }
    cw_network_rivals(&network, CW_MAX_LINKS, rivals);
    uint32_t *node_of = cw_alloc(network.stations.count, sizeof *node_of);
    for (uint32_t node = 0, station = 0; node < scenario->nodes.count; node++)
        if (cw_node_plays(&scenario->nodes.items[node], CW_ROLE_CELL))
            node_of[station++] = node;
    for (size_t i = 0; i < rivals->count; i++)
        rivals->items[i] =
            (struct cw_pair){node_of[rivals->items[i].a], node_of[rivals->items[i].b]};
    free(node_of);
    free(users->items);
    free(network.stations.items);
}

static bool check(const struct cw_place *root, struct cw_scenario *scenario, struct cw_error *error)
{
    return cw_roles_check_settings(root, &scenario->agent, &scenario->spectrum, error) &&
           (scenario->mobility.count == 0 || !cw_scenario_has_shared_cells(scenario) ||
            cw_fixes_check_ids(root, scenario, error));
}

static void find_partners(const struct cw_scenario *scenario, cw_pairs *pairs)
{
    if (cw_scenario_has_shared_cells(scenario))
        cw_shared_find_partners(scenario, pairs);
    else
        find_rivals(scenario, pairs);
}

static void find_neighbours(const struct cw_scenario *scenario, cw_pairs *pairs)
{
    const cw_pairs *rivals = &scenario->partners[CW_ROLE_CELL];
    if (cw_scenario_has_shared_cells(scenario))
        cw_shared_find_neighbours(scenario, pairs);
    else
        for (size_t i = 0; i < rivals->count; i++)
            CW_PUSH(*pairs, rivals->items[i]);
}

static void warn(const struct cw_scenario *scenario, FILE *stream)
{
    /* On exclusive air rivals contend for a user, so with any of them there is no need to look. */
    if ((scenario->partners[CW_ROLE_CELL].count == 0 || cw_scenario_has_shared_cells(scenario)) &&
        (cw_scenario_has_role(scenario, CW_ROLE_CELL) ||
         !cw_scenario_has_role(scenario, CW_ROLE_RELAY)) &&
        scenario->surroundings.sites[CW_USERS].count > 0 &&
        cw_scenario_users_in_reach(scenario) == 0)
        fputs("warning: no user starts within reach of a station; check the units of the positions "
              "and powers\n",
              stream);
}

const struct cw_role_rules cw_rules_cell = {
    .uses_spectrum = true,
    .check = check,
    .find_partners = find_partners,
    .find_neighbours = find_neighbours,
    .partners_noun = "rivals",
    .too_many_partners = "are rivals; spread them out, or lower spectrum.max_power_w",
    .state_readings = cw_shared_state_readings,
    .warn = warn,
};
