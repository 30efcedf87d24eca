#include "emulator/scenes/relay/audit.h"

#include "emulator/scenes/relay/forwarding.h"
#include "emulator/scenes/relay/scenario.h"
#include "node/roles/relay/role.h"

struct replay {
    struct cw_world world;
    struct cw_forwarding forwarding;
    cw_positions told;
    cw_time now;

    uint64_t *marks, search; /* by node: the last search for a loop that passed it */
    cw_positions looping;    /* a node of each loop that there is */
    bool *needs_hops;        /* by node */
    size_t unrouted;         /* of those, how many have none that work */

    uint64_t loops, hops_out_of_range;
    cw_time loop_time, unrouted_time;
};

static bool leads_back(struct replay *replay, uint32_t start)
{
    CW_SCRATCH cw_positions stack = {0};
    bool is_loop = false;
    replay->search++;
    for (CW_PUSH(stack, start); !is_loop && stack.count > 0;) {
        const struct cw_route *route = &replay->forwarding.routes[stack.items[--stack.count]];
        for (uint32_t i = 0; i < route->hop_count; i++) {
            uint32_t next = route->hops[i].node;
            is_loop |= next == start;
            if (replay->marks[next] != replay->search)
                CW_PUSH(stack, next);
            replay->marks[next] = replay->search;
        }
    }
    return is_loop;
}

/* After the hops of a node have changed. */
static void find_loops(struct replay *replay, uint32_t node)
{
    cw_positions *looping = &replay->looping;
    size_t kept = 0;
    for (size_t i = 0; i < looping->count; i++)
        if (looping->items[i] != node && leads_back(replay, looping->items[i]))
            looping->items[kept++] = looping->items[i];
    looping->count = kept;
    if (leads_back(replay, node)) {
        CW_PUSH(*looping, node);
        replay->loops++;
    }
}

static bool is_unrouted(const struct replay *replay, uint32_t node)
{
    return replay->needs_hops[node] && !cw_forwarding_has_sound_hops(&replay->forwarding, node);
}

static void count_unrouted(struct replay *replay)
{
    free(replay->needs_hops);
    replay->needs_hops = cw_forwarding_find_connected(&replay->world);
    replay->unrouted = 0;
    for (uint32_t node = 0; node < replay->world.scenario->nodes.count; node++)
        replay->unrouted += is_unrouted(replay, node);
}

static void see_route(struct replay *replay, uint32_t node, const Cw__Relay__Action__Route *route)
{
    const struct cw_scenario *scenario = replay->world.scenario;
    replay->unrouted -= is_unrouted(replay, node);
    cw_forwarding_set(&replay->forwarding, node, route);
    replay->unrouted += is_unrouted(replay, node);
    find_loops(replay, node);
    for (size_t i = 0; i < route->n_hops; i++) {
        uint32_t next = cw_run_find_node(replay->forwarding.run, route->hops[i]->node);
        replay->hops_out_of_range += next == CW_NONE ||
                                     !cw_node_plays(&scenario->nodes.items[next], CW_ROLE_RELAY) ||
                                     !cw_scenario_are_in_range(scenario, node, next);
    }
}

static void see_incident(struct replay *replay, const struct cw_incident *incident)
{
    if (cw_incident_is_of_site(incident))
        return;
    cw_world_apply(&replay->world, incident, &replay->told);
    if (cw_forwarding_on_incident(&replay->forwarding, incident))
        find_loops(replay, incident->node);
    count_unrouted(replay);
}

static void pass_time(struct replay *replay, cw_time now)
{
    replay->loop_time += replay->looping.count > 0 ? now - replay->now : 0;
    replay->unrouted_time += replay->unrouted > 0 ? now - replay->now : 0;
    replay->now = now;
}

static void see(void *context, const struct cw_journal_entry *entry)
{
    struct replay *replay = context;
    pass_time(replay, entry->time);
    if (entry->kind == CW_JOURNAL_INCIDENT)
        see_incident(replay, &replay->world.scenario->incidents.items[entry->incident]);
    CW_SCOPED_ARENA(arena);
    const Cw__Relay__Action *action = cw_journal_decode(entry, CW_ROLE_RELAY, &arena);
    if (action && action->route)
        see_route(replay, entry->node, action->route);
}

json_t *cw_relay_audit_json(const struct cw_run *run)
{
    const struct cw_scenario *scenario = run->world.scenario;
    struct replay replay = {.marks = cw_alloc(scenario->nodes.count, sizeof *replay.marks)};
    cw_world_init(&replay.world, scenario);
    cw_forwarding_init(&replay.forwarding, run, &replay.world);
    count_unrouted(&replay);
    cw_journal_replay(&run->observer.journal, see, &replay);
    pass_time(&replay, CW_MAX(run->now, replay.now));
    json_t *safety = json_pack("{sI sf sI sf sI}", "routing_loops", (json_int_t)replay.loops,
                               "loop_s", cw_time_to_s(replay.loop_time), "hops_out_of_range",
                               (json_int_t)replay.hops_out_of_range, "unrouted_s",
                               cw_time_to_s(replay.unrouted_time), "unrouted_at_end",
                               (json_int_t)replay.unrouted);
    free(replay.marks);
    free(replay.looping.items);
    free(replay.needs_hops);
    free(replay.told.items);
    cw_forwarding_free(&replay.forwarding);
    cw_world_free(&replay.world);
    return safety;
}
