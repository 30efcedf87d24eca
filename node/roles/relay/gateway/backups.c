/* Any relays may fall back at once, so hops and backups together must have no loop. */
#include "node/roles/relay/gateway/plan.h"

enum {
    BEST_MERIT = 4,
    MOST_LEEWAY = 3, /* by which a backup's rank may pass that of the main hop */
};

struct search {
    const struct cw_route *routes;
    uint32_t *marks, mark;
    CW_LIST(uint32_t) stack;
};

/* Whether hops lead from one node to another, with or without backups. */
static bool leads_to(struct search *search, uint32_t from, uint32_t to, bool takes_backups)
{
    search->mark++;
    search->stack.count = 0;
    for (CW_PUSH(search->stack, from); search->stack.count > 0;) {
        uint32_t node = search->stack.items[--search->stack.count];
        if (node == to)
            return true;
        for (uint32_t i = 0; i < search->routes[node].hop_count; i++) {
            struct cw_hop hop = search->routes[node].hops[i];
            if (search->marks[hop.node] != search->mark && (takes_backups || hop.share > 0)) {
                search->marks[hop.node] = search->mark;
                CW_PUSH(search->stack, hop.node);
            }
        }
    }
    return false;
}

/* Higher is better, and 0 will not do. It matters most to avoid the main hop, which may be dead. */
static int merit_of(struct search *search, uint32_t node, uint32_t candidate, uint32_t wish)
{
    const struct cw_route *route = &search->routes[node];
    uint32_t main_hop = route->hops[0].node;
    if (candidate == main_hop || leads_to(search, candidate, node, true))
        return 0;
    bool avoids_main_hop =
        search->routes[main_hop].rank == 0 || !leads_to(search, candidate, main_hop, false);
    return 1 + (candidate == wish) + 2 * avoids_main_hop;
}

static uint32_t choose(struct search *search, const struct cw_gateway_plan *plan, uint32_t node,
                       uint32_t wish, uint32_t highest_rank)
{
    const struct cw_routing_node *own = &plan->survey.nodes[node];
    struct cw_heard_power best = {.node = CW_NONE};
    int best_merit = 1;
    for (size_t i = 0; i < own->heard_count; i++) {
        struct cw_heard_power heard = own->heard[i];
        if (!heard.usable || plan->routes[heard.node].rank > highest_rank ||
            !(heard.power_w >= cw_backhaul_sensitivity_w(&plan->radio)))
            continue;
        int merit = merit_of(search, node, heard.node, wish);
        if (merit > best_merit || (merit == best_merit && heard.power_w > best.power_w)) {
            best = heard;
            best_merit = merit;
        }
    }
    return best.node;
}

void cw_gateway_add_backups(struct cw_gateway_plan *plan, const uint32_t *wishes)
{
    uint32_t count = plan->survey.count;
    struct search search = {.routes = plan->routes, .marks = cw_alloc(count, sizeof *search.marks)};
    for (uint32_t node = 0; node < count; node++) {
        struct cw_route *route = &plan->routes[node];
        uint32_t wish = wishes[node];
        if (route->hop_count == 1 && wish != CW_NONE && plan->routes[wish].rank <= route->rank &&
            merit_of(&search, node, wish, wish) == BEST_MERIT)
            route->hops[route->hop_count++] = (struct cw_hop){wish, 0};
    }
    /* A backup that leads away from the gateways rules out others, so those are chosen last. */
    for (uint32_t leeway = 0; leeway <= MOST_LEEWAY; leeway++) {
        for (uint32_t node = 0; node < count; node++) {
            struct cw_route *route = &plan->routes[node];
            uint32_t backup = route->hop_count == 1 ? choose(&search, plan, node, wishes[node],
                                                             route->rank - 1 + leeway)
                                                    : CW_NONE;
            if (backup != CW_NONE)
                route->hops[route->hop_count++] = (struct cw_hop){backup, 0};
        }
    }
    free(search.stack.items);
    free(search.marks);
}
