#include "emulator/run/stage.h"

/* How closely the moment of convergence is watched. */
#define POLL (10 * CW_MILLISECOND)

static const struct cw_scene *const scenes[] = {
    &cw_scene_relay,
    &cw_scene_cover,
    &cw_scene_cluster,
};

void cw_stage_open(struct cw_stage *stage)
{
    for (size_t i = 0; i < CW_COUNT(scenes); i++)
        if (cw_scenario_has_role(stage->world->scenario, scenes[i]->role))
            stage->scenes[i] = scenes[i]->open(stage);
}

void cw_stage_close(struct cw_stage *stage)
{
    for (size_t i = 0; i < CW_COUNT(scenes); i++)
        if (stage->scenes[i])
            scenes[i]->close(stage->scenes[i]);
}

static void show(struct cw_stage *stage, size_t position)
{
    struct cw_observer *observer = stage->observer;
    const struct cw_actions *actions = &observer->unseen;
    struct cw_actor actor = observer->actors.items[position];
    struct cw_arena arena;
    cw_arena_open(&arena);
    const ProtobufCMessage *action = cw_actions_decode(actions, position, &arena);
    stage->now = CW_MAX(stage->now, actor.time);
    for (size_t i = 0; action && i < CW_COUNT(scenes); i++)
        if (stage->scenes[i] && scenes[i]->role == actions->list.items[position].role &&
            scenes[i]->see(stage->scenes[i], actor.node, stage->now, action) &&
            !observer->has_converged)
            observer->last_change = CW_MAX(observer->last_change, actor.time);
    cw_arena_close(&arena);
}

static void catch_up(struct cw_stage *stage, cw_time now)
{
    struct cw_observer *observer = stage->observer;
    for (size_t i = 0; i < observer->actors.count; i++)
        show(stage, i);
    observer->actors.count = 0;
    cw_actions_clear(&observer->unseen);
    stage->now = CW_MAX(stage->now, now);
}

cw_time cw_stage_tend(struct cw_stage *stage, cw_time now)
{
    struct cw_observer *observer = stage->observer;
    cw_time next = CW_NEVER;
    catch_up(stage, now);
    for (size_t i = 0; i < CW_COUNT(scenes); i++)
        if (stage->scenes[i])
            cw_time_lower(&next, scenes[i]->tend(stage->scenes[i], stage->now));
    catch_up(stage, now);
    observer->has_unsettled_scene = false;
    for (size_t i = 0; i < CW_COUNT(scenes); i++) {
        if (!stage->scenes[i])
            continue;
        observer->has_unsettled_scene |= !scenes[i]->is_settled(stage->scenes[i]);
        if (!observer->has_converged)
            cw_time_lower(&next, now + POLL);
    }
    return next;
}

void cw_stage_undergo(struct cw_stage *stage, const struct cw_incident *incident, cw_time now)
{
    stage->now = CW_MAX(stage->now, now);
    for (size_t i = 0; i < CW_COUNT(scenes); i++)
        if (stage->scenes[i])
            scenes[i]->undergo(stage->scenes[i], incident, stage->now);
}

json_t *cw_stage_describe(struct cw_stage *stage)
{
    json_t *sections = json_object();
    for (size_t i = 0; i < CW_COUNT(scenes); i++)
        if (stage->scenes[i])
            json_object_set_new(sections, scenes[i]->name, scenes[i]->describe(stage->scenes[i]));
    return sections;
}

void cw_stage_print(const json_t *result, FILE *stream)
{
    for (size_t i = 0; i < CW_COUNT(scenes); i++)
        if (json_object_get(result, scenes[i]->name))
            scenes[i]->print(json_object_get(result, scenes[i]->name), stream);
}

void cw_stage_feed(struct cw_stage *stage, uint32_t node, enum cw_role_id role,
                   const ProtobufCMessage *reading)
{
    if (stage->world->nodes[node].state != CW_NODE_RUNNING)
        return;
    struct cw_arena arena;
    cw_arena_open(&arena);
    stage->backend->feed(stage->backend_state, node, role, cw_wire_encode(&arena, reading));
    cw_arena_close(&arena);
}
