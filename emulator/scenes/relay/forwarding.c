#include "emulator/scenes/relay/forwarding.h"
#include "emulator/scenes/relay/scenario.h"
#include "node/roles/relay/role.h"

void cw_forwarding_init(struct cw_forwarding *forwarding, const struct cw_run *run,
                        const struct cw_world *world)
{
    size_t count = world->scenario->nodes.count;
    *forwarding = (struct cw_forwarding){.run = run,
                                         .world = world,
                                         .routes = cw_alloc(count, sizeof *forwarding->routes),
                                         .slots = cw_alloc(count, sizeof *forwarding->slots)};
}

void cw_forwarding_free(struct cw_forwarding *forwarding)
{
    free(forwarding->routes);
    free(forwarding->slots);
}

void cw_forwarding_set(struct cw_forwarding *forwarding, uint32_t node,
                       const Cw__Relay__Action__Route *route)
{
    struct cw_route *own = &forwarding->routes[node];
    own->hop_count = 0;
    for (size_t i = 0; i < route->n_hops && i < CW_MAX_NEXT_HOPS; i++) {
        uint32_t next = cw_run_find_node(forwarding->run, route->hops[i]->node);
        if (next != CW_NONE)
            own->hops[own->hop_count++] = (struct cw_hop){next, route->hops[i]->share};
    }
    forwarding->slots[node] = cw_slots_decode(route->slots, own->hop_count);
    forwarding->changes++;
    forwarding->fallbacks += route->is_backup != 0;
}

bool cw_forwarding_on_incident(struct cw_forwarding *forwarding, const struct cw_incident *incident)
{
    bool is_end = cw_incident_ends_life(incident);
    if (is_end)
        forwarding->routes[incident->node].hop_count = 0;
    return is_end;
}

static bool is_running(const struct cw_world *world, uint32_t node, uint32_t role)
{
    return world->nodes[node].state == CW_NODE_RUNNING &&
           cw_node_plays(&world->scenario->nodes.items[node], role);
}

static bool can_carry(const struct cw_world *world, uint32_t node, const struct cw_arc *arc)
{
    return is_running(world, arc->to, CW_ROLE_RELAY) && cw_world_link_works(world, node, arc);
}

bool cw_forwarding_has_sound_hops(const struct cw_forwarding *forwarding, uint32_t node)
{
    const struct cw_world *world = forwarding->world;
    const struct cw_route *route = &forwarding->routes[node];
    for (uint32_t i = 0; i < route->hop_count; i++) {
        uint32_t arc = cw_world_find_arc(world, node, route->hops[i].node);
        if (arc == CW_NONE || !can_carry(world, node, &world->nodes[node].arcs.items[arc]))
            return false;
    }
    return route->hop_count > 0;
}

bool *cw_forwarding_find_connected(const struct cw_world *world)
{
    bool *is_reached = cw_alloc(world->scenario->nodes.count, sizeof *is_reached);
    CW_SCRATCH cw_positions queue = {0};
    for (uint32_t node = 0; node < world->scenario->nodes.count; node++)
        if ((is_reached[node] = is_running(world, node, CW_ROLE_GATEWAY)))
            CW_PUSH(queue, node);
    size_t gateways = queue.count;
    for (size_t next = 0; next < queue.count; next++) {
        uint32_t node = queue.items[next];
        for (size_t i = 0; i < world->nodes[node].arcs.count; i++) {
            const struct cw_arc *arc = &world->nodes[node].arcs.items[i];
            if (is_reached[arc->to] || !can_carry(world, node, arc) ||
                !cw_scenario_are_in_range(world->scenario, node, arc->to))
                continue;
            is_reached[arc->to] = true;
            CW_PUSH(queue, arc->to);
        }
    }
    for (size_t i = 0; i < gateways; i++)
        is_reached[queue.items[i]] = false;
    return is_reached;
}

bool cw_forwarding_is_complete(const struct cw_forwarding *forwarding)
{
    bool *is_connected = cw_forwarding_find_connected(forwarding->world), is_complete = true;
    for (uint32_t node = 0; is_complete && node < forwarding->world->scenario->nodes.count; node++)
        is_complete = !is_connected[node] || cw_forwarding_has_sound_hops(forwarding, node);
    free(is_connected);
    return is_complete;
}
