/* A spatial TDMA frame for the hops that a routing has chosen. */
#include "node/roles/relay/gateway/plan.h"
#include "solvers/schedule/schedule.h"

/* Links fade, so those that share a slot must be this much quieter than the threshold asks. */
#define FADING_MARGIN_DB 10.0

static bool has_hop(const struct cw_route *route, uint32_t node)
{
    for (uint32_t i = 0; i < route->hop_count; i++)
        if (route->hops[i].node == node)
            return true;
    return false;
}

/* Its links are just the hops. Noise is taken low enough that even the weakest is one of them. */
static struct cw_link_graph net_of_hops(const struct cw_gateway_plan *plan)
{
    const struct cw_survey *survey = &plan->survey;
    CW_SCRATCH struct cw_routing_node *nodes =
        cw_clone(survey->nodes, survey->count, sizeof *nodes);
    CW_SCRATCH struct cw_heard_power *all =
        cw_clone(survey->heard, (size_t)survey->count * CW_MAX_HEARD, sizeof *all);
    double weakest_w = 2 * cw_backhaul_sensitivity_w(&plan->radio);
    for (uint32_t node = 0; node < survey->count; node++) {
        struct cw_heard_power *heard = &all[(size_t)node * CW_MAX_HEARD];
        nodes[node].heard = heard;
        for (size_t i = 0; i < nodes[node].heard_count; i++) {
            heard[i].usable = has_hop(&plan->routes[node], heard[i].node);
            if (heard[i].power_w > 0 &&
                (heard[i].usable || has_hop(&plan->routes[heard[i].node], node)))
                weakest_w = fmin(weakest_w, heard[i].power_w);
        }
    }
    struct cw_backhaul radio = plan->radio;
    radio.sinr_threshold_db += FADING_MARGIN_DB;
    radio.noise_w = weakest_w / 2 / cw_backhaul_threshold(&radio);
    struct cw_link_settings settings = cw_link_defaults;
    settings.channels = 1;
    settings.links_per_node = 2 * CW_MAX_NEXT_HOPS;
    settings.effort = plan->settings.routing_effort;
    return cw_link_graph_make(&radio, &settings, nodes, survey->count);
}

/* Each relay starts one packet a frame, and as many again are dealt by load, so that frames are
 * short and a user who comes unforeseen is still served. The caller frees the needs. */
static uint64_t *slots_needed(const struct cw_link_graph *graph, const struct cw_route *routes)
{
    double total_bps = 0, *packets = cw_alloc(graph->node_count, sizeof *packets);
    CW_SCRATCH double *carried = cw_alloc(graph->link_count, sizeof *carried);
    uint64_t *needs = cw_alloc(graph->link_count, sizeof *needs);
    for (uint32_t node = 0; node < graph->node_count; node++)
        total_bps += graph->nodes[node].load_bps;
    for (uint32_t node = 0; node < graph->node_count; node++)
        packets[node] =
            routes[node].hop_count == 0
                ? 0
                : 1 + round(graph->nodes[node].load_bps * graph->node_count / fmax(total_bps, 1));
    cw_routes_carry(graph, routes, packets, true, carried);
    for (uint32_t link = 0; link < graph->link_count; link++)
        needs[link] = (uint64_t)carried[link];
    free(packets);
    return needs;
}

static void give(struct cw_gateway_plan *plan, struct cw_radio_link link, uint32_t first,
                 uint32_t count)
{
    struct cw_slots *slots = &plan->slots[link.from];
    uint32_t hop = 0;
    while (plan->routes[link.from].hops[hop].node != link.to)
        hop++;
    struct cw_slot_run *last = slots->count ? &slots->runs[slots->count - 1] : NULL;
    if (last && last->hop == hop && last->first + last->count == first)
        last->count += count;
    else if (slots->count < CW_MAX_SLOT_RUNS)
        slots->runs[slots->count++] = (struct cw_slot_run){first, count, hop};
}

void cw_gateway_add_slots(struct cw_gateway_plan *plan)
{
    CW_SCOPED(cw_link_graph) graph = net_of_hops(plan);
    CW_SCRATCH uint64_t *needs = slots_needed(&graph, plan->routes);
    CW_SCOPED(cw_tdma_schedule)
    schedule = cw_tdma_schedule(CW_SCHEDULER_COLUMNS, &(struct cw_routing_request){.graph = &graph},
                                needs);
    uint32_t first = 0;
    for (size_t i = 0; i < schedule.groups.count; i++) {
        const struct cw_link_group *group = &schedule.groups.items[i];
        for (size_t k = 0; k < group->members.count; k++)
            give(plan, graph.links[group->members.items[k].link], first, (uint32_t)group->slots);
        first += (uint32_t)group->slots;
    }
    for (uint32_t node = 0; node < graph.node_count; node++)
        plan->slots[node].frame = plan->slots[node].count ? first : 0;
}
