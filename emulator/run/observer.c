#include "emulator/run/observer.h"

static void recount(struct cw_observer *observer, uint32_t node)
{
    struct cw_observed_node *seen = &observer->nodes[node];
    enum cw_node_state state = observer->world->nodes[node].state;
    /* A node that is leaving has stopped as far as others can tell, but is not done. */
    bool is_restless = (state != CW_NODE_PAUSED && !seen->is_settled) ||
                       (state == CW_NODE_RUNNING && seen->wrong_beliefs > 0);
    observer->restless += (size_t)is_restless - (size_t)seen->is_restless;
    seen->is_restless = is_restless;
}

static void check_beliefs(struct cw_observer *observer, uint32_t node)
{
    const struct cw_world_node *truth = &observer->world->nodes[node];
    struct cw_observed_node *seen = &observer->nodes[node];
    seen->wrong_beliefs = 0;
    for (size_t i = 0; i < truth->arcs.count; i++)
        seen->wrong_beliefs += (seen->beliefs[i] == CW_LINK_UP) !=
                               cw_world_link_works(observer->world, node, &truth->arcs.items[i]);
    recount(observer, node);
}

void cw_observer_init(struct cw_observer *observer, const struct cw_world *world,
                      const cw_open_scenes *scenes)
{
    const struct cw_scenario *scenario = world->scenario;
    *observer =
        (struct cw_observer){.world = world,
                             .scenes = scenes,
                             .nodes = cw_alloc(scenario->nodes.count, sizeof *observer->nodes)};
    cw_journal_init(&observer->journal);
    cw_traffic_init(&observer->traffic, scenario->nodes.count);
    for (uint32_t i = 0; i < scenario->nodes.count; i++) {
        cw_index_put(&observer->node_of_key, cw_id_key(scenario->nodes.items[i].id), i);
        observer->nodes[i].beliefs =
            cw_alloc(world->nodes[i].arcs.count, sizeof(enum cw_link_state));
        check_beliefs(observer, i);
    }
}

void cw_observer_free(struct cw_observer *observer)
{
    for (size_t i = 0; i < observer->world->scenario->nodes.count; i++)
        free(observer->nodes[i].beliefs);
    free(observer->nodes);
    cw_index_free(&observer->node_of_key);
    cw_traffic_free(&observer->traffic);
    cw_actions_free(&observer->unseen);
    free(observer->actors.items);
    cw_journal_free(&observer->journal);
}

static void see_notice(struct cw_observer *observer, uint32_t node, cw_time time,
                       const struct cw_notice *notice)
{
    uint32_t subject = cw_index_get(&observer->node_of_key, cw_id_key(notice->subject));
    if (subject == CW_NONE)
        return;
    bool is_up = notice->kind == CW_NOTICE_LINK_UP;
    if (is_up || notice->kind == CW_NOTICE_LINK_DOWN) {
        uint32_t arc = cw_world_find_arc(observer->world, node, subject);
        enum cw_link_state *belief = &observer->nodes[node].beliefs[arc];
        bool is_routine = is_up && *belief == CW_LINK_OPENING;
        *belief = is_up ? CW_LINK_UP : CW_LINK_DOWN;
        check_beliefs(observer, node);
        if (is_routine)
            return;
    }
    cw_journal_add(&observer->journal,
                   (struct cw_journal_entry){.time = time,
                                             .kind = CW_JOURNAL_NOTICE,
                                             .node = node,
                                             .notice = {notice->kind, subject}});
}

static struct cw_open_scene scene_of(const struct cw_observer *observer, uint32_t role)
{
    static const struct cw_scene none;
    for (size_t i = 0; i < observer->scenes->count; i++)
        if (observer->scenes->items[i].scene->role == role)
            return observer->scenes->items[i];
    return (struct cw_open_scene){&none, NULL};
}

bool cw_observer_tell_scene(const struct cw_observer *observer, uint32_t node, cw_time time,
                            uint32_t role, struct cw_bytes action)
{
    struct cw_open_scene open = scene_of(observer, role);
    CW_SCOPED_ARENA(arena);
    const ProtobufCMessage *message = cw_action_decode(role, action, &arena);
    return message && open.scene->on_action &&
           open.scene->on_action(open.state, node, time, message);
}

static void see_action(struct cw_observer *observer, uint32_t node, cw_time time, uint32_t role,
                       struct cw_bytes bytes)
{
    struct cw_journal_entry entry = {time, CW_JOURNAL_ACTION, node, .action = {role, bytes}};
    if (!scene_of(observer, role).scene->off_action) {
        cw_actions_add_bytes(&observer->unseen, role, bytes);
        CW_PUSH(observer->actors, (struct cw_actor){node, time});
    } else if (cw_observer_tell_scene(observer, node, time, role, bytes)) {
        entry.action.changes_air = true;
        observer->last_change = CW_MAX(observer->last_change, time);
        observer->has_converged = false;
    }
    cw_journal_add(&observer->journal, entry);
}

/* Either the actions that say what is on air, or the others. */
static void see_actions(struct cw_observer *observer, uint32_t node, cw_time time,
                        const struct cw_actions *actions, bool of_air)
{
    for (size_t i = 0; i < actions->list.count; i++) {
        struct cw_action action = actions->list.items[i];
        if (action.size > 0 &&
            (scene_of(observer, action.role).scene->off_action != NULL) == of_air)
            see_action(observer, node, time, action.role, cw_actions_bytes(actions, i));
    }
}

void cw_observer_see(struct cw_observer *observer, uint32_t node, cw_time time,
                     const struct cw_update *update)
{
    const struct cw_outbox *outbox = &update->outbox;
    see_actions(observer, node, time, &update->actions, true);
    for (size_t i = 0; i < outbox->notices.count; i++)
        see_notice(observer, node, time, &outbox->notices.items[i]);
    see_actions(observer, node, time, &update->actions, false);
    for (size_t i = 0; i < outbox->messages.count; i++)
        cw_traffic_count(&observer->traffic, node, &outbox->messages.items[i], time,
                         observer->is_calm);
    observer->nodes[node].is_settled = update->is_settled;
    observer->nodes[node].is_at_rest = update->is_at_rest;
    recount(observer, node);
}

void cw_observer_unsettle(struct cw_observer *observer, uint32_t node)
{
    observer->nodes[node].is_settled = observer->nodes[node].is_at_rest = false;
    recount(observer, node);
}

void cw_observer_sensed(struct cw_observer *observer, uint32_t node, cw_time time)
{
    cw_journal_add(&observer->journal, (struct cw_journal_entry){
                                           .time = time, .kind = CW_JOURNAL_SENSED, .node = node});
}

void cw_observer_go_off_air(struct cw_observer *observer, uint32_t node, cw_time time)
{
    CW_SCOPED_ARENA(arena);
    for (size_t i = 0; i < observer->scenes->count; i++) {
        const struct cw_scene *scene = observer->scenes->items[i].scene;
        if (scene->off_action)
            see_action(observer, node, time, scene->role,
                       cw_wire_encode(&arena, scene->off_action));
    }
}

void cw_observer_lose(struct cw_observer *observer, uint32_t node, cw_time time)
{
    cw_observer_go_off_air(observer, node, time);
    for (size_t i = 0; i < observer->world->nodes[node].arcs.count; i++)
        observer->nodes[node].beliefs[i] = CW_LINK_OPENING;
    observer->nodes[node].is_settled = observer->nodes[node].is_at_rest = true;
    check_beliefs(observer, node);
}

static void end_calm(struct cw_observer *observer, cw_time now)
{
    observer->calm_before = cw_observer_idle_time(observer, now);
    observer->is_calm = false;
}

void cw_observer_incident(struct cw_observer *observer, uint32_t incident, cw_time time)
{
    const struct cw_scenario *scenario = observer->world->scenario;
    cw_journal_add(
        &observer->journal,
        (struct cw_journal_entry){.time = time, .kind = CW_JOURNAL_INCIDENT, .incident = incident});
    end_calm(observer, time);
    observer->has_converged = false;
    if (!cw_incident_is_of_site(&scenario->incidents.items[incident]))
        for (uint32_t node = 0; node < scenario->nodes.count; node++)
            check_beliefs(observer, node);
}

void cw_observer_judge(struct cw_observer *observer, cw_time now)
{
    if (observer->restless > 0 || observer->has_unsettled_scene) {
        end_calm(observer, now);
        return;
    }
    if (observer->actors.count > 0)
        return;
    if (!observer->is_calm)
        observer->calm_since = now;
    if (!observer->has_converged)
        cw_journal_add(&observer->journal,
                       (struct cw_journal_entry){.time = now, .kind = CW_JOURNAL_CALM});
    observer->is_calm = observer->has_converged = true;
}

void cw_observer_conclude(struct cw_observer *observer)
{
    bool is_at_rest = !observer->has_unsettled_scene;
    for (size_t node = 0; node < observer->world->scenario->nodes.count; node++) {
        const struct cw_observed_node *seen = &observer->nodes[node];
        is_at_rest &= !seen->is_restless || (seen->is_at_rest && seen->wrong_beliefs == 0);
    }
    observer->has_converged |= is_at_rest;
}

cw_time cw_observer_idle_time(const struct cw_observer *observer, cw_time now)
{
    return observer->calm_before + (observer->is_calm ? now - observer->calm_since : 0);
}
