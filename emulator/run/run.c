#include "emulator/run/scenes.h"

struct player {
    struct cw_run *run;
    struct cw_error *error;
    bool *missed_change;  /* by node: its surroundings changed while it was paused */
    cw_positions sensing; /* the nodes whose surroundings the last incident changed */
};

static bool order(struct player *player, enum cw_order order, uint32_t node)
{
    return player->run->backend->order(player->run->backend_state, order, node, player->error);
}

static bool spread_change(struct player *player)
{
    for (size_t i = 0; i < player->sensing.count; i++) {
        uint32_t node = player->sensing.items[i];
        enum cw_node_state state = player->run->world.nodes[node].state;
        player->missed_change[node] = state == CW_NODE_PAUSED;
        if (state == CW_NODE_RUNNING && !order(player, CW_ORDER_SENSE, node))
            return false;
    }
    return true;
}

static bool relink(struct player *player)
{
    const struct cw_world *world = &player->run->world;
    for (uint32_t node = 0; node < world->scenario->nodes.count; node++)
        if (world->nodes[node].state != CW_NODE_STOPPED && !order(player, CW_ORDER_RELINK, node))
            return false;
    return true;
}

static bool resume(struct player *player, uint32_t node)
{
    bool has_missed_change = player->missed_change[node];
    player->missed_change[node] = false;
    return order(player, CW_ORDER_RESUME, node) &&
           (!has_missed_change || order(player, CW_ORDER_SENSE, node));
}

/* Carries out an incident that happens to a node, which was in state `before`. */
static bool act_on(struct player *player, enum cw_incident_kind kind, uint32_t node,
                   enum cw_node_state before)
{
    if (kind == CW_INCIDENT_RESTART)
        return order(player, CW_ORDER_START, node);
    if (kind == CW_INCIDENT_PAUSE)
        return before != CW_NODE_RUNNING || order(player, CW_ORDER_PAUSE, node);
    if (kind != CW_INCIDENT_KILL && before == CW_NODE_PAUSED && !resume(player, node))
        return false;
    return kind != CW_INCIDENT_LEAVE || before == CW_NODE_STOPPED ||
           order(player, CW_ORDER_LEAVE, node);
}

static bool apply_incident(struct player *player, uint32_t position)
{
    struct cw_run *run = player->run;
    const struct cw_incident *incident = &run->world.scenario->incidents.items[position];
    cw_run_advance_scenes(run);
    bool is_of_node = incident->kind <= CW_INCIDENT_RESUME;
    enum cw_node_state before = is_of_node ? run->world.nodes[incident->node].state : 0;
    if ((incident->kind == CW_INCIDENT_KILL || incident->kind == CW_INCIDENT_RESTART) &&
        !order(player, CW_ORDER_KILL, incident->node))
        return false;
    cw_world_apply(&run->world, incident, &player->sensing);
    cw_time now = run->backend->now(run->backend_state);
    cw_observer_incident(&run->observer, position, now);
    if (is_of_node ? !act_on(player, incident->kind, incident->node, before)
                   : !(cw_incident_is_of_site(incident) ? spread_change(player) : relink(player)))
        return false;
    cw_run_tell_scenes(run, incident, now);
    return true;
}

static cw_time end_of(const struct cw_scenario *scenario)
{
    size_t count = scenario->incidents.count;
    if (!isnan(scenario->duration_s))
        return cw_time_from_s(scenario->duration_s);
    return cw_time_from_s((count ? scenario->incidents.items[count - 1].at_s : 0) +
                          scenario->give_up_after_s);
}

static bool play_to_end(struct player *player, cw_progress *progress, void *context)
{
    struct cw_run *run = player->run;
    const struct cw_scenario *scenario = run->world.scenario;
    cw_time end = end_of(scenario);
    for (uint32_t next = 0;;) {
        bool has_more = next < scenario->incidents.count;
        cw_time until = has_more ? cw_time_from_s(scenario->incidents.items[next].at_s) : end;
        cw_time_lower(&until, cw_run_advance_scenes(run));
        if (!run->backend->advance(run->backend_state, until, player->error) ||
            !cw_journal_check(&run->observer.journal, player->error))
            return false;
        run->duration = run->backend->now(run->backend_state);
        if (progress)
            progress(context, run, run->duration);
        if (!has_more &&
            (run->duration >= end || (isnan(scenario->duration_s) && run->observer.has_converged)))
            return true;
        for (; next < scenario->incidents.count &&
               cw_time_from_s(scenario->incidents.items[next].at_s) <= run->duration;
             next++)
            if (!apply_incident(player, next))
                return false;
    }
}

bool cw_run_play(struct cw_run *run, const struct cw_scenario *scenario,
                 const struct cw_scene *const *scenes, const struct cw_backend *backend,
                 cw_progress *progress, void *context, struct cw_error *error)
{
    *run = (struct cw_run){.backend = backend};
    cw_world_init(&run->world, scenario);
    cw_observer_init(&run->observer, &run->world, &run->scenes);
    cw_run_open_scenes(run, scenes);
    run->backend_state = backend->open(&run->world, &run->observer, error);
    if (!run->backend_state)
        return false;
    cw_run_start_scenes(run);
    struct player player = {run, error,
                            .missed_change = cw_alloc(scenario->nodes.count, sizeof(bool))};
    bool is_played = play_to_end(&player, progress, context);
    free(player.missed_change);
    free(player.sensing.items);
    if (is_played)
        cw_run_advance_scenes(run);
    if (is_played && backend->finish)
        backend->finish(run->backend_state, &run->outcome);
    backend->close(run->backend_state);
    run->backend_state = NULL;
    if (!is_played)
        return false;
    if (!isnan(scenario->duration_s))
        cw_observer_conclude(&run->observer);
    cw_audit_replay(&run->audit, scenario, &run->observer.journal);
    run->sections = cw_run_describe_scenes(run);
    for (size_t i = 0; i < run->scenes.count; i++) {
        struct cw_open_scene open = run->scenes.items[i];
        run->observer.has_converged |=
            open.scene->has_kept_up && open.scene->has_kept_up(open.state);
    }
    return cw_journal_check(&run->observer.journal, error);
}

void cw_run_free(struct cw_run *run)
{
    if (run->outcome.capture)
        fclose(run->outcome.capture);
    json_decref(run->outcome.interfaces);
    json_decref(run->outcome.host);
    json_decref(run->sections);
    free(run->audit.recoveries.items);
    cw_run_close_scenes(run);
    cw_observer_free(&run->observer);
    cw_world_free(&run->world);
}
