/* From a scenario's positions to the link state that its nodes would gossip. */
#include "node/roles/relay/role.h"
#include "workbench/loader/load.h"
#include "workbench/solve/routing/planning.h"

static const struct cw_planning no_section = {.demand_bps = NAN};

/* Returns how many sites there are then. */
static uint32_t list_users(struct cw_deployment *deployment, const struct cw_scenario *scenario,
                           uint32_t count)
{
    const cw_sites *users = &scenario->surroundings.sites[CW_USERS];
    for (size_t i = 0; i < users->count; i++)
        deployment->sites[count++] =
            (struct cw_deployment_site){users->items[i].id, users->items[i].at, true};
    for (size_t i = 0; i < cw_movers_count(deployment->movers); i++) {
        struct cw_deployment_site site = {cw_movers_id(deployment->movers, i), .is_user = true};
        if (cw_movers_locate(deployment->movers, i, 0, &site.at))
            deployment->sites[count++] = site;
    }
    return count;
}

static uint32_t list_sites(struct cw_deployment *deployment, const struct cw_scenario *scenario,
                           struct cw_routing_node *nodes)
{
    const struct cw_planning *planning = deployment->planning;
    uint32_t stations = 0;
    for (size_t i = 0; i < scenario->nodes.count; i++) {
        const struct cw_node *node = &scenario->nodes.items[i];
        deployment->node_of[i] = cw_node_plays(node, CW_ROLE_RELAY) ? stations : CW_NONE;
        if (deployment->node_of[i] == CW_NONE)
            continue;
        nodes[stations].gateway = cw_node_plays(node, CW_ROLE_GATEWAY);
        deployment->gateway_count += nodes[stations].gateway;
        deployment->sites[stations++] = (struct cw_deployment_site){node->id, node->at, false};
    }
    uint32_t count = list_users(deployment, scenario, stations);
    for (uint32_t node = count > stations ? stations : 0; node < count; node++)
        nodes[node].load_bps = isnan(planning->demand_bps)
                                   ? cw_backhaul_user_load_bps(&scenario->backhaul)
                                   : planning->demand_bps;
    for (size_t i = 0; i < planning->demands.count; i++) {
        struct cw_planned_demand demand = planning->demands.items[i];
        nodes[deployment->node_of[demand.node]].load_bps = demand.demand_bps;
    }
    return count;
}

/* Returns a square table by hearer and sender, which the nodes then point into. */
static struct cw_heard_power *listen(const struct cw_deployment *deployment,
                                     const struct cw_backhaul *radio, struct cw_routing_node *nodes,
                                     uint32_t count)
{
    const struct cw_planning *planning = deployment->planning;
    struct cw_heard_power *table = cw_alloc((size_t)count * count, sizeof *table);
    for (uint32_t hearer = 0; hearer < count; hearer++) {
        struct cw_heard_power *heard = table + (size_t)hearer * count;
        const struct cw_deployment_site *here = &deployment->sites[hearer];
        for (uint32_t sender = 0; sender < count; sender++) {
            const struct cw_deployment_site *there = &deployment->sites[sender];
            double power_w = there->is_user ? radio->user_power_w : radio->relay_power_w;
            heard[sender] = (struct cw_heard_power){
                .node = sender,
                .usable = !there->is_user && (here->is_user || planning->links.count == 0),
                .power_w =
                    power_w * cw_backhaul_gain(radio, CW_TERMINAL_OF(there), CW_TERMINAL_OF(here))};
        }
        nodes[hearer].heard = heard;
        nodes[hearer].heard_count = count;
    }
    for (size_t i = 0; i < planning->links.count; i++) {
        struct cw_planned_link link = planning->links.items[i];
        table[(size_t)deployment->node_of[link.from] * count + deployment->node_of[link.to]]
            .usable = true;
    }
    return table;
}

static bool check_listed_links(const struct cw_deployment *deployment, struct cw_error *error)
{
    const struct cw_link_graph *graph = &deployment->graph;
    for (size_t i = 0; i < deployment->planning->links.count; i++) {
        struct cw_planned_link link = deployment->planning->links.items[i];
        uint32_t from = deployment->node_of[link.from], to = deployment->node_of[link.to];
        if (cw_link_between(graph, from, to) != CW_NONE)
            continue;
        const struct cw_deployment_site *a = &deployment->sites[from], *b = &deployment->sites[to];
        double distance_m = cw_point_distance(a->at, b->at);
        double range_m =
            cw_backhaul_range_m(&graph->radio, cw_backhaul_sensitivity_w(&graph->radio));
        double power_w = graph->radio.relay_power_w *
                         cw_backhaul_gain(&graph->radio, CW_TERMINAL_OF(a), CW_TERMINAL_OF(b));
        if (power_w > cw_backhaul_sensitivity_w(&graph->radio))
            return cw_fail(error, CW_BAD_INPUT,
                           "planning.links[%zu]: '%s' has more than %u links; raise "
                           "planning.links_per_node",
                           i, a->id, graph->settings.links_per_node);
        if (graph->radio.propagation)
            return cw_fail(
                error, CW_BAD_INPUT,
                "planning.links[%zu]: '%s' is too faint at '%s'; raise backhaul.relay_power_w", i,
                a->id, b->id);
        return cw_fail(error, CW_BAD_INPUT,
                       "planning.links[%zu]: '%s' is %.1f m from '%s', and a relay reaches %.1f m; "
                       "move them closer, or raise backhaul.relay_power_w",
                       i, a->id, distance_m, b->id, range_m);
    }
    return true;
}

bool cw_deployment_init(struct cw_deployment *deployment, const struct cw_scenario *scenario,
                        struct cw_error *error)
{
    const struct cw_planning *planning = cw_scenario_section(scenario, &cw_section_planning);
    struct cw_movers *movers = cw_movers_new(scenario);
    size_t most = scenario->nodes.count + scenario->surroundings.sites[CW_USERS].count +
                  cw_movers_count(movers);
    *deployment =
        (struct cw_deployment){.movers = movers,
                               .sites = cw_alloc(most, sizeof *deployment->sites),
                               .node_of = cw_alloc(scenario->nodes.count, sizeof(uint32_t)),
                               .planning = planning ? planning : &no_section};
    CW_SCRATCH struct cw_routing_node *nodes = cw_alloc(most, sizeof *nodes);
    uint32_t count = list_sites(deployment, scenario, nodes);
    bool sound = false;
    if (count == 0 || deployment->sites[0].is_user) {
        cw_error_set(error, CW_BAD_INPUT,
                     "nodes: none is a relay or a gateway; give them `roles: [relay]`, and at "
                     "least one `roles: [gateway]`");
    } else if (count > CW_DEPLOYMENT_MAX_NODES) {
        cw_error_set(error, CW_BAD_INPUT,
                     "there are %u relays, gateways and users, and the limit is %d", count,
                     CW_DEPLOYMENT_MAX_NODES);
    } else {
        CW_SCRATCH struct cw_heard_power *table =
            listen(deployment, &scenario->backhaul, nodes, count);
        deployment->graph = cw_link_graph_make(
            &scenario->backhaul, planning ? &planning->settings : &cw_link_defaults, nodes, count);
        sound = check_listed_links(deployment, error);
    }
    if (!sound)
        cw_deployment_free(deployment);
    return sound;
}

void cw_deployment_free(struct cw_deployment *deployment)
{
    cw_link_graph_free(&deployment->graph);
    cw_movers_free(deployment->movers);
    free(deployment->sites);
    free(deployment->node_of);
    *deployment = (struct cw_deployment){0};
}
