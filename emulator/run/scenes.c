#include "emulator/run/scenes.h"

/* How closely the moment of convergence is watched. */
#define POLL (10 * CW_MILLISECOND)

void cw_run_open_scenes(struct cw_run *run, const struct cw_scene *const *scenes)
{
    const struct cw_scenario *scenario = run->world.scenario;
    for (const struct cw_scene *scene; (scene = *scenes); scenes++) {
        if (scene->variant && scene->is_for_variant(scenario))
            scene = scene->variant;
        if (scene->is_always_played || cw_scenario_has_role(scenario, scene->role))
            CW_PUSH(run->scenes, (struct cw_open_scene){scene, scene->open(run)});
    }
}

void cw_run_start_scenes(struct cw_run *run)
{
    for (size_t i = 0; i < run->scenes.count; i++)
        if (run->scenes.items[i].scene->start)
            run->scenes.items[i].scene->start(run->scenes.items[i].state);
}

void cw_run_close_scenes(struct cw_run *run)
{
    for (size_t i = 0; i < run->scenes.count; i++)
        run->scenes.items[i].scene->close(run->scenes.items[i].state);
    free(run->scenes.items);
}

/* Scenes may feed agents meanwhile, and so lengthen the queue. */
static void hand_over_actions(struct cw_run *run)
{
    struct cw_observer *observer = &run->observer;
    for (size_t i = 0; i < observer->actors.count; i++) {
        struct cw_actor actor = observer->actors.items[i];
        run->now = CW_MAX(run->now, actor.time);
        if (cw_observer_tell_scene(observer, actor.node, run->now,
                                   observer->unseen.list.items[i].role,
                                   cw_actions_bytes(&observer->unseen, i)) &&
            !observer->has_converged)
            observer->last_change = CW_MAX(observer->last_change, actor.time);
    }
    observer->actors.count = 0;
    cw_actions_clear(&observer->unseen);
    run->now = CW_MAX(run->now, run->duration);
}

cw_time cw_run_advance_scenes(struct cw_run *run)
{
    struct cw_observer *observer = &run->observer;
    const struct cw_open_scene *open = run->scenes.items;
    cw_time next = CW_NEVER;
    hand_over_actions(run);
    for (size_t i = 0; i < run->scenes.count; i++)
        if (open[i].scene->advance)
            cw_time_lower(&next, open[i].scene->advance(open[i].state, run->now));
    hand_over_actions(run);
    observer->has_unsettled_scene = false;
    for (size_t i = 0; i < run->scenes.count; i++) {
        if (open[i].scene->is_settled)
            observer->has_unsettled_scene |= !open[i].scene->is_settled(open[i].state);
        if (!observer->has_converged && (open[i].scene->is_settled || !open[i].scene->off_action))
            cw_time_lower(&next, run->duration + POLL);
    }
    return next;
}

void cw_run_tell_scenes(struct cw_run *run, const struct cw_incident *incident, cw_time now)
{
    run->now = CW_MAX(run->now, now);
    for (size_t i = 0; i < run->scenes.count; i++)
        if (run->scenes.items[i].scene->on_incident)
            run->scenes.items[i].scene->on_incident(run->scenes.items[i].state, incident, run->now);
}

json_t *cw_run_describe_scenes(struct cw_run *run)
{
    json_t *sections = json_object();
    for (size_t i = 0; i < run->scenes.count; i++) {
        struct cw_open_scene open = run->scenes.items[i];
        json_t *section = open.scene->describe(open.state);
        if (section)
            json_object_set_new(sections, open.scene->name, section);
    }
    return sections;
}

void *cw_run_find_scene(const struct cw_run *run, const struct cw_scene *scene)
{
    for (size_t i = 0; i < run->scenes.count; i++)
        if (run->scenes.items[i].scene == scene)
            return run->scenes.items[i].state;
    return NULL;
}

void cw_run_feed(struct cw_run *run, uint32_t node, uint32_t role, const ProtobufCMessage *reading)
{
    if (run->world.nodes[node].state != CW_NODE_RUNNING)
        return;
    CW_SCOPED_ARENA(arena);
    run->backend->feed(run->backend_state, node, role, cw_wire_encode(&arena, reading));
}
