#include "emulator/run/run.h"

#include <string.h>

#include "emulator/backends/container/backend.h"

static const struct cw_backend *const backends[] = {&cw_backend_process, &cw_backend_sim,
                                                    &cw_backend_container};

const struct cw_backend *cw_backend_find(const char *name, struct cw_error *error)
{
    char known[128] = "";
    for (size_t i = 0; i < CW_COUNT(backends); i++) {
        if (!name || strcmp(name, backends[i]->name) == 0)
            return backends[i];
        size_t used = strlen(known);
        snprintf(known + used, sizeof known - used, "%s%s", i ? ", " : "", backends[i]->name);
    }
    cw_error_set(error, CW_BAD_INPUT, "there is no backend '%s'; choose from %s", name, known);
    return NULL;
}

struct director {
    struct cw_run *run;
    void *backend;
    struct cw_error *error;
    bool *missed_change; /* by node: its surroundings changed while it was paused */
    cw_positions sensing;
    struct cw_stage stage;
};

static bool order(struct director *director, enum cw_order order, uint32_t node)
{
    return director->run->backend->order(director->backend, order, node, director->error);
}

static bool spread_change(struct director *director)
{
    for (size_t i = 0; i < director->sensing.count; i++) {
        uint32_t node = director->sensing.items[i];
        enum cw_node_state state = director->run->world.nodes[node].state;
        director->missed_change[node] = state == CW_NODE_PAUSED;
        if (state == CW_NODE_RUNNING && !order(director, CW_ORDER_SENSE, node))
            return false;
    }
    return true;
}

static bool relink(struct director *director)
{
    const struct cw_world *world = &director->run->world;
    for (uint32_t node = 0; node < world->scenario->nodes.count; node++)
        if (world->nodes[node].state != CW_NODE_STOPPED && !order(director, CW_ORDER_RELINK, node))
            return false;
    return true;
}

static bool resume(struct director *director, uint32_t node)
{
    bool has_missed_change = director->missed_change[node];
    director->missed_change[node] = false;
    return order(director, CW_ORDER_RESUME, node) &&
           (!has_missed_change || order(director, CW_ORDER_SENSE, node));
}

/* Carries out an incident that happens to a node, which was in state `before`. */
static bool act_on(struct director *director, enum cw_incident_kind kind, uint32_t node,
                   enum cw_node_state before)
{
    if (kind == CW_INCIDENT_RESTART)
        return order(director, CW_ORDER_START, node);
    if (kind == CW_INCIDENT_PAUSE)
        return before != CW_NODE_RUNNING || order(director, CW_ORDER_PAUSE, node);
    if (kind != CW_INCIDENT_KILL && before == CW_NODE_PAUSED && !resume(director, node))
        return false;
    return kind != CW_INCIDENT_LEAVE || before == CW_NODE_STOPPED ||
           order(director, CW_ORDER_LEAVE, node);
}

static bool bring_about(struct director *director, uint32_t position)
{
    struct cw_run *run = director->run;
    const struct cw_incident *incident = &run->world.scenario->incidents.items[position];
    cw_stage_tend(&director->stage, run->duration);
    bool is_of_node = incident->kind <= CW_INCIDENT_RESUME;
    enum cw_node_state before = is_of_node ? run->world.nodes[incident->node].state : 0;
    if ((incident->kind == CW_INCIDENT_KILL || incident->kind == CW_INCIDENT_RESTART) &&
        !order(director, CW_ORDER_KILL, incident->node))
        return false;
    cw_world_apply(&run->world, incident, &director->sensing);
    cw_time now = run->backend->now(director->backend);
    cw_observer_incident(&run->observer, position, now);
    if (is_of_node
            ? !act_on(director, incident->kind, incident->node, before)
            : !(cw_incident_is_of_site(incident) ? spread_change(director) : relink(director)))
        return false;
    cw_stage_undergo(&director->stage, incident, now);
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

static bool direct(struct director *director, cw_progress *progress, void *context)
{
    struct cw_run *run = director->run;
    const struct cw_scenario *scenario = run->world.scenario;
    cw_time end = end_of(scenario);
    for (uint32_t next = 0;;) {
        bool has_more = next < scenario->incidents.count;
        cw_time until = has_more ? cw_time_from_s(scenario->incidents.items[next].at_s) : end;
        cw_time_lower(&until, cw_stage_tend(&director->stage, run->duration));
        if (!run->backend->advance(director->backend, until, director->error) ||
            !cw_journal_check(&run->observer.journal, director->error))
            return false;
        run->duration = run->backend->now(director->backend);
        if (progress)
            progress(context, run, run->duration);
        if (!has_more &&
            (run->duration >= end || (isnan(scenario->duration_s) && run->observer.has_converged)))
            return true;
        for (; next < scenario->incidents.count &&
               cw_time_from_s(scenario->incidents.items[next].at_s) <= run->duration;
             next++)
            if (!bring_about(director, next))
                return false;
    }
}

bool cw_run_play(struct cw_run *run, const struct cw_scenario *scenario,
                 const struct cw_backend *backend, cw_progress *progress, void *context,
                 struct cw_error *error)
{
    *run = (struct cw_run){.backend = backend};
    cw_world_init(&run->world, scenario);
    cw_observer_init(&run->observer, &run->world);
    struct director director = {
        .run = run, .backend = backend->open(&run->world, &run->observer, error), .error = error};
    if (!director.backend)
        return false;
    director.missed_change = cw_alloc(scenario->nodes.count, sizeof(bool));
    director.stage = (struct cw_stage){.world = &run->world,
                                       .observer = &run->observer,
                                       .backend = backend,
                                       .backend_state = director.backend};
    cw_stage_open(&director.stage);
    bool is_played = direct(&director, progress, context);
    if (is_played) {
        cw_stage_tend(&director.stage, run->duration);
        if (!isnan(scenario->duration_s))
            cw_observer_conclude(&run->observer);
        run->scenes = cw_stage_describe(&director.stage);
    }
    cw_stage_close(&director.stage);
    if (backend == &cw_backend_container)
        cw_containers_finish(director.backend, &run->interfaces, &run->capture);
    if (backend->describe_host)
        run->host = backend->describe_host(director.backend);
    backend->close(director.backend);
    free(director.missed_change);
    free(director.sensing.items);
    if (is_played)
        cw_audit_replay(&run->audit, scenario, &run->observer.journal, run->duration);
    return is_played && cw_journal_check(&run->observer.journal, error);
}

void cw_run_free(struct cw_run *run)
{
    if (run->capture)
        fclose(run->capture);
    json_decref(run->interfaces);
    json_decref(run->host);
    json_decref(run->scenes);
    cw_audit_free(&run->audit);
    cw_observer_free(&run->observer);
    cw_world_free(&run->world);
}
