#include "emulator/run/result.h"

#include <string.h>

#include "common/output.h"
#include "emulator/run/safety.h"
#include "emulator/scenes/cell/json.h"
#include "node/roles/cell/role.h"

enum {
    TIMELINE_POINTS = 1000
};

static json_t *cells_json(const struct cw_run *run, const struct cw_audit *audit)
{
    const struct cw_plan *plan = &audit->plan;
    const struct cw_scenario *scenario = run->world.scenario;
    struct cw_network network = cw_scenario_network(scenario);
    network.surroundings = run->world.surroundings;
    struct cw_plan by_station = {0};
    uint32_t node = 0, station = 0;
    for (size_t i = 0; i < plan->links.count; i++) {
        struct cw_plan_link link = plan->links.items[i];
        for (; node < link.station; node++)
            station += scenario->nodes.items[node].roles >> CW_ROLE_CELL & 1;
        link.station = station;
        CW_PUSH(by_station.links, link);
    }
    json_t *cells =
        cw_cells_json(cw_cell_algorithm_names[cw_cell_settings(&scenario->agent)->cell_algorithm],
                      &network, &by_station);
    if (cw_cell_settings(&scenario->agent)->fairness == CW_FAIRNESS_ROUND_ROBIN)
        json_object_set_new(cells, "round_robin",
                            cw_round_robin_json(&network, audit->mean_rates_bps));
    free(by_station.links.items);
    free(network.stations.items);
    return cells;
}

static json_t *time_since(cw_time time, cw_time start)
{
    return time == CW_NEVER ? json_null() : json_real(cw_time_to_s(time - start));
}

static json_t *events_json(const struct cw_scenario *scenario, const struct cw_audit *audit)
{
    json_t *events = json_array();
    for (size_t i = 0; i < audit->aftermaths.count; i++) {
        const struct cw_incident *incident = &scenario->incidents.items[i];
        struct cw_aftermath after = audit->aftermaths.items[i];
        json_array_append_new(events,
                              json_pack("{sf ss ss? so so}", "at_s", incident->at_s, "event",
                                        cw_incident_name(incident), "subject",
                                        cw_incident_subject(scenario, incident), "recovery_s",
                                        time_since(after.calm_at, after.time), "last_change_s",
                                        time_since(after.last_change, after.time)));
    }
    return events;
}

/* Keeps every sample of a short run, and evenly many of a long one. */
struct timeline {
    json_t *rows;
    cw_time long_gap;
    size_t most_skipped, skipped;
    cw_time time; /* of the sample whose gap is not known yet; CW_NEVER before the first */
    double throughput_bps;
};

static void judge_sample(struct timeline *timeline, cw_time gap)
{
    if (gap > timeline->long_gap || (++timeline->skipped > timeline->most_skipped && gap > 0)) {
        timeline->skipped = 0;
        json_array_append_new(timeline->rows, json_pack("[ff]", cw_time_to_s(timeline->time),
                                                        round(timeline->throughput_bps)));
    }
}

static bool take_sample(void *context, cw_time time, const void *record, size_t size)
{
    (void)size;
    struct timeline *timeline = context;
    if (timeline->time != CW_NEVER)
        judge_sample(timeline, time - timeline->time);
    timeline->time = time;
    timeline->throughput_bps = *(const double *)record;
    return true;
}

static json_t *throughput_timeline(const struct cw_audit *audit)
{
    struct timeline timeline = {.rows = json_array(),
                                .long_gap = audit->sampled_at / TIMELINE_POINTS,
                                .most_skipped = cw_spool_count(audit->samples) / TIMELINE_POINTS,
                                .time = CW_NEVER};
    cw_spool_read(audit->samples, take_sample, &timeline);
    judge_sample(&timeline, CW_NEVER);
    return timeline.rows;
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
    if (scenario->spectrum.channels > 0)
        json_object_set_new(result, "cells", cells_json(run, audit));
    json_object_update(result, run->scenes);
    json_object_set_new(result, "traffic",
                        cw_traffic_json(&observer->traffic, scenario, run->duration,
                                        cw_observer_idle_time(observer, run->duration)));
    if (run->interfaces)
        json_object_set(json_object_get(result, "traffic"), "interfaces", run->interfaces);
    cw_safety_add(run, result);
    json_object_set_new(result, "events", events_json(scenario, audit));
    if (run->host)
        json_object_set(result, "host", run->host);
    json_object_set_new(result, "timeline",
                        json_pack("{so so}", "throughput", throughput_timeline(audit), "traffic",
                                  cw_traffic_timeline(&observer->traffic, run->duration)));
    return result;
}

static void print_containers(const json_t *host, const json_t *interfaces, FILE *stream)
{
    fprintf(stream, "interfaces   %.0f packets, %.1f kB of IP; %.0f packets delivered\n",
            cw_json_number(interfaces, "sent_packets"),
            cw_json_number(interfaces, "sent_bytes") / 1e3,
            cw_json_number(interfaces, "received_packets"));
    fprintf(stream, "containers   %s, with delay %s\n", cw_json_string(host, "runtime"),
            strcmp(cw_json_string(host, "delay"), "netem") == 0
                ? "through netem"
                : "in the transport, not through netem");
}

void cw_result_print(const json_t *result, FILE *stream)
{
    const json_t *traffic = json_object_get(result, "traffic");
    double agents = cw_json_number(result, "agents");
    fprintf(stream, "agents       %.0f on the %s backend\n", agents,
            cw_json_string(result, "backend"));
    if (json_object_get(result, "cells"))
        cw_cells_print_summary(json_object_get(result, "cells"), stream);
    cw_stage_print(result, stream);
    if (json_is_true(json_object_get(result, "converged")))
        fprintf(stream, "convergence  %.3f s\n", cw_json_number(result, "convergence_s"));
    else
        fprintf(stream, "convergence  not reached in %.3f s\n",
                cw_json_number(result, "duration_s"));
    fprintf(stream, "overhead     %.0f messages, %.1f kB (%.0f and %.1f kB an agent)\n",
            cw_json_number(traffic, "messages"), cw_json_number(traffic, "bytes") / 1e3,
            cw_json_number(traffic, "messages") / agents,
            cw_json_number(traffic, "bytes") / 1e3 / agents);
    if (json_object_get(traffic, "interfaces"))
        print_containers(json_object_get(result, "host"), json_object_get(traffic, "interfaces"),
                         stream);
    cw_safety_print(result, stream);
}
