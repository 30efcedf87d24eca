#include "emulator/relay/forwarding.h"

void cw_forwarding_init(struct cw_forwarding *forwarding, const struct cw_stage *stage)
{
    size_t count = stage->world->scenario->nodes.count;
    *forwarding = (struct cw_forwarding){.stage = stage,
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
        uint32_t next = cw_stage_find_node(forwarding->stage, route->hops[i]->node);
        if (next != CW_NONE)
            own->hops[own->hop_count++] = (struct cw_hop){next, route->hops[i]->share};
    }
    forwarding->slots[node] = cw_slots_decode(route->slots, own->hop_count);
    forwarding->changes++;
    forwarding->fallbacks += route->is_backup != 0;
}

bool cw_forwarding_undergo(struct cw_forwarding *forwarding, const struct cw_incident *incident)
{
    bool is_end = incident->kind == CW_INCIDENT_KILL || incident->kind == CW_INCIDENT_LEAVE ||
                  incident->kind == CW_INCIDENT_RESTART;
    if (is_end)
        forwarding->routes[incident->node].hop_count = 0;
    return is_end;
}

static bool is_running(const struct cw_world *world, uint32_t node, enum cw_role_id role)
{
    return world->nodes[node].state == CW_NODE_RUNNING &&
           cw_node_plays(&world->scenario->nodes.items[node], role);
}

static bool can_carry(const struct cw_world *world, uint32_t node, const struct cw_arc *arc)
{
    return is_running(world, arc->to, CW_ROLE_RELAY) && cw_world_link_works(world, node, arc);
}

static bool has_sound_hops(const struct cw_forwarding *forwarding, uint32_t node)
{
    const struct cw_world *world = forwarding->stage->world;
    const struct cw_route *route = &forwarding->routes[node];
    for (uint32_t i = 0; i < route->hop_count; i++) {
        uint32_t arc = cw_world_find_arc(world, node, route->hops[i].node);
        if (arc == CW_NONE || !can_carry(world, node, &world->nodes[node].arcs.items[arc]))
            return false;
    }
    return route->hop_count > 0;
}

bool cw_forwarding_is_complete(const struct cw_forwarding *forwarding)
{
    const struct cw_world *world = forwarding->stage->world;
    bool *is_reached = cw_alloc(world->scenario->nodes.count, sizeof *is_reached),
         is_complete = true;
    cw_positions queue = {0};
    for (uint32_t node = 0; node < world->scenario->nodes.count; node++)
        if ((is_reached[node] = is_running(world, node, CW_ROLE_GATEWAY)))
            CW_PUSH(queue, node);
    for (size_t next = 0; is_complete && next < queue.count; next++) {
        uint32_t node = queue.items[next];
        for (size_t i = 0; i < world->nodes[node].arcs.count; i++) {
            const struct cw_arc *arc = &world->nodes[node].arcs.items[i];
            if (is_reached[arc->to] || !can_carry(world, node, arc) ||
                !cw_scenario_are_in_range(world->scenario, node, arc->to))
                continue;
            is_reached[arc->to] = true;
            is_complete = is_complete && has_sound_hops(forwarding, arc->to);
            CW_PUSH(queue, arc->to);
        }
    }
    free(queue.items);
    free(is_reached);
    return is_complete;
}

static bool leads_back(const struct cw_forwarding *forwarding, uint32_t start, uint64_t *marks)
{
    cw_positions stack = {0};
    bool is_loop = false;
    for (CW_PUSH(stack, start); !is_loop && stack.count > 0;) {
        const struct cw_route *route = &forwarding->routes[stack.items[--stack.count]];
        for (uint32_t i = 0; i < route->hop_count; i++) {
            uint32_t next = route->hops[i].node;
            is_loop |= next == start;
            if (marks[next] != forwarding->changes)
                CW_PUSH(stack, next);
            marks[next] = forwarding->changes;
        }
    }
    free(stack.items);
    return is_loop;
}

uint64_t cw_forwarding_count_loops(const struct cw_stage *stage)
{
    const struct cw_scenario *scenario = stage->world->scenario;
    const struct cw_journal *journal = &stage->observer->journal;
    uint64_t *marks = cw_alloc(scenario->nodes.count, sizeof *marks), loops = 0;
    struct cw_forwarding replay;
    cw_forwarding_init(&replay, stage);
    for (size_t i = 0; i < journal->happenings.count; i++) {
        const struct cw_happening *happening = &journal->happenings.items[i];
        if (happening->kind == CW_HAPPENING_INCIDENT)
            cw_forwarding_undergo(&replay, &scenario->incidents.items[happening->incident]);
        if (happening->kind != CW_HAPPENING_ACTION ||
            journal->actions.list.items[happening->action].role != CW_ROLE_RELAY)
            continue;
        struct cw_arena arena;
        cw_arena_open(&arena);
        const Cw__Relay__Action *action = (const Cw__Relay__Action *)cw_actions_decode(
            &journal->actions, happening->action, &arena);
        if (action && action->route) {
            cw_forwarding_set(&replay, happening->node, action->route);
            loops += leads_back(&replay, happening->node, marks);
        }
        cw_arena_close(&arena);
    }
    cw_forwarding_free(&replay);
    free(marks);
    return loops;
}
