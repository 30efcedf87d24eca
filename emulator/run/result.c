#include "emulator/run/result.h"

#include <string.h>

#include "common/output.h"
#include "emulator/run/safety.h"

static json_t *time_since(cw_time time, cw_time start)
{
    return time == CW_NEVER ? json_null() : json_real(cw_time_to_s(time - start));
}

static json_t *events_json(const struct cw_scenario *scenario, const struct cw_audit *audit)
{
    json_t *events = json_array();
    for (size_t i = 0; i < audit->recoveries.count; i++) {
        const struct cw_incident *incident = &scenario->incidents.items[i];
        struct cw_recovery after = audit->recoveries.items[i];
        json_array_append_new(events,
                              json_pack("{sf ss ss? so so}", "at_s", incident->at_s, "event",
                                        cw_incident_name(incident), "subject",
                                        cw_incident_subject(scenario, incident), "recovery_s",
                                        time_since(after.calm_at, after.time), "last_change_s",
                                        time_since(after.last_change, after.time)));
    }
    return events;
}

json_t *cw_result_json(const struct cw_run *run)
{
    const struct cw_scenario *scenario = run->world.scenario;
    const struct cw_observer *observer = &run->observer;
    const struct cw_audit *audit = &run->audit;
    json_t *result = json_pack(
        "{si ss sI sI sb sf sf}", "format", CW_RESULT_FORMAT, "backend", run->backend->name, "seed",
        (json_int_t)scenario->seed, "agents", (json_int_t)scenario->nodes.count, "converged",
        observer->has_converged, "convergence_s", cw_time_to_s(observer->last_change), "duration_s",
        cw_time_to_s(run->duration));
    json_object_update(result, run->sections);
    json_object_set_new(result, "traffic",
                        cw_traffic_json(&observer->traffic, scenario, run->duration,
                                        cw_observer_idle_time(observer, run->duration)));
    if (run->outcome.interfaces)
        json_object_set(json_object_get(result, "traffic"), "interfaces", run->outcome.interfaces);
    json_object_set_new(result, "safety", cw_safety_json(run));
    json_object_set_new(result, "events", events_json(scenario, audit));
    if (run->outcome.host)
        json_object_set(result, "host", run->outcome.host);
    json_object_set_new(
        result, "timeline",
        json_pack("{so}", "traffic", cw_traffic_timeline(&observer->traffic, run->duration)));
    for (size_t i = 0; i < run->scenes.count; i++)
        if (run->scenes.items[i].scene->extend_result)
            run->scenes.items[i].scene->extend_result(run->scenes.items[i].state, result);
    return result;
}

static const json_t *find_figure(const json_t *result, const char *path)
{
    for (;; path += strcspn(path, ".") + 1) {
        result = json_object_getn(result, path, strcspn(path, "."));
        if (!strchr(path, '.'))
            return result;
    }
}

static void print_scene(const struct cw_scene *scene, const json_t *result, FILE *stream)
{
    const json_t *section = json_object_get(result, scene->name);
    if (section && scene->print) {
        scene->print(section, stream);
        return;
    }
    for (const struct cw_result_figure *row = scene->figures; section && row && row->path; row++) {
        const json_t *value = find_figure(result, row->path);
        if (json_is_number(value))
            fprintf(stream, "%-12s %s: %g\n", scene->name, row->label, json_number_value(value));
    }
}

void cw_result_print(const struct cw_run *run, const json_t *result, FILE *stream)
{
    const json_t *traffic = json_object_get(result, "traffic");
    double agents = cw_json_number(result, "agents");
    fprintf(stream, "agents       %.0f on the %s backend\n", agents,
            cw_json_string(result, "backend"));
    for (size_t i = 0; i < run->scenes.count; i++)
        print_scene(run->scenes.items[i].scene, result, stream);
    if (cw_json_flag(result, "converged"))
        fprintf(stream, "convergence  %.3f s\n", cw_json_number(result, "convergence_s"));
    else
        fprintf(stream, "convergence  not reached in %.3f s\n",
                cw_json_number(result, "duration_s"));
    fprintf(stream, "overhead     %.0f messages, %.1f kB (%.0f and %.1f kB an agent)\n",
            cw_json_number(traffic, "messages"), cw_json_number(traffic, "bytes") / 1e3,
            cw_json_number(traffic, "messages") / agents,
            cw_json_number(traffic, "bytes") / 1e3 / agents);
    if (run->backend->print)
        run->backend->print(result, stream);
    cw_safety_print(run, result, stream);
}
