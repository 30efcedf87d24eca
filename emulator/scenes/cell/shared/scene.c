#include "emulator/scenes/cell/shared/scene.h"

#include "emulator/run/safety.h"
#include "emulator/scenes/cell/shared/feeder.h"
#include "emulator/scenes/cell/shared/json.h"
#include "emulator/scenes/cell/shared/report.h"

/* Of the users: among many that move, a few are between radios at any moment. */
#define MOST_UNSERVED 0.01

struct scene {
    const struct cw_run *run;
    struct cw_air_feeder *feeder;
    struct cw_shared_audit audit; /* at the end */
};

static void *open_scene(struct cw_run *run)
{
    struct scene *scene = cw_alloc(1, sizeof *scene);
    run->world.hides_sites = true;
    scene->run = run;
    scene->feeder = cw_air_feeder_new(run);
    return scene;
}

static void close_scene(void *context)
{
    struct scene *scene = context;
    cw_shared_audit_free(&scene->audit);
    cw_air_feeder_free(scene->feeder);
    free(scene);
}

static cw_time advance(void *scene, cw_time now)
{
    return cw_air_feeder_advance(((struct scene *)scene)->feeder, now);
}

static bool on_action(void *scene, uint32_t node, cw_time time, const ProtobufCMessage *action)
{
    (void)time;
    const Cw__Cell__Action__TransmitShared *transmit =
        ((const Cw__Cell__Action *)action)->transmit_shared;
    return transmit && cw_air_feeder_see_transmit(((struct scene *)scene)->feeder, node, transmit);
}

static void on_incident(void *scene, const struct cw_incident *incident, cw_time now)
{
    cw_air_feeder_see_incident(((struct scene *)scene)->feeder, incident, now);
}

static bool is_settled(void *scene)
{
    return cw_air_feeder_is_settled(((struct scene *)scene)->feeder);
}

static void print_progress(const void *scene, FILE *stream)
{
    fprintf(stream, "%zu stations on air, ",
            cw_air_feeder_count_on_air(((const struct scene *)scene)->feeder));
}

static json_t *moving_json(const struct cw_shared_audit *audit, cw_time duration)
{
    double score_bps = 0, throughput_bps = 0;
    for (size_t i = 0; i < audit->samples.count; i++) {
        const struct cw_air_sample *sample = &audit->samples.items[i];
        cw_time end = i + 1 < audit->samples.count ? sample[1].time : duration;
        double share = fmax((double)(end - sample->time), 0) / (double)duration;
        score_bps += share * sample->score_bps;
        throughput_bps += share * sample->throughput_bps;
    }
    const cw_sites *sites = &audit->network.surroundings.sites[CW_USERS];
    json_t *users = json_array();
    for (size_t i = audit->fixed_users; i < sites->count; i++)
        json_array_append_new(users,
                              json_pack("{ss sf sf}", "id", sites->items[i].id, "x_m",
                                        sites->items[i].at.x_m, "y_m", sites->items[i].at.y_m));
    return json_pack("{sf sf so}", "mean_score_bps", score_bps, "mean_throughput_bps",
                     throughput_bps, "users", users);
}

/* A primary user that is over its limit at the end is counted as that, and not as a clash. */
static json_t *safety_json(const struct cw_shared_audit *audit, const struct cw_scenario *scenario)
{
    json_t *safety = cw_breaches_json(&audit->breaches, scenario, 0);
    json_object_del(safety, "standing");
    json_object_del(safety, "clashes_at_end");
    json_object_del(safety, "uncoordinated_clash_s");
    json_object_del(safety, "reclaim_clash_s");
    json_object_update_new(safety, json_pack("{sf sI}", "sensing_lag_s",
                                             cw_time_to_s(audit->breaches.time[CW_BREACH_SENSING]),
                                             "users_unserved", (json_int_t)audit->unserved.count));
    return safety;
}

static json_t *describe(void *context)
{
    struct scene *scene = context;
    struct cw_shared_audit *audit = &scene->audit;
    const struct cw_run *run = scene->run;
    const struct cw_scenario *scenario = run->world.scenario;
    cw_shared_audit_replay(audit, scenario, &run->observer.journal, run->duration, NULL);
    json_t *cells = cw_shared_cells_json(
        cw_cell_algorithm_names[cw_cell_settings(&scenario->agent)->cell_algorithm],
        &audit->network, &audit->air, &audit->plan);
    if (scenario->mobility.count > 0)
        json_object_set_new(cells, "moving", moving_json(audit, run->duration));
    json_object_set_new(cells, "safety", safety_json(audit, scenario));
    return cells;
}

static bool has_kept_up(const void *context)
{
    const struct scene *scene = context;
    const struct cw_shared_audit *audit = &scene->audit;
    return scene->run->world.scenario->mobility.count > 0 && audit->breaches.open.count == 0 &&
           audit->access_points_off == 0 &&
           (double)audit->unserved.count <= MOST_UNSERVED * (double)audit->air.users.count;
}

const struct cw_shared_audit *cw_shared_audit_of(const struct cw_run *run)
{
    const struct scene *scene = cw_run_find_scene(run, &cw_scene_shared_cell);
    return scene ? &scene->audit : NULL;
}

static void add_timelines(const struct cw_shared_audit *audit, json_t *timeline)
{
    json_t *throughput = json_array(), *score = json_array(), *served = json_array();
    for (size_t i = 0; i < audit->samples.count; i++) {
        struct cw_air_sample sample = audit->samples.items[i];
        double time_s = cw_time_to_s(sample.time);
        json_array_append_new(throughput, json_pack("[ff]", time_s, round(sample.throughput_bps)));
        json_array_append_new(score, json_pack("[ff]", time_s, round(sample.score_bps)));
        json_array_append_new(served, json_pack("[fI]", time_s, (json_int_t)sample.users_served));
    }
    json_object_update_new(timeline, json_pack("{so so so}", "throughput", throughput, "score",
                                               score, "users_served", served));
}

static void extend_result(const void *context, json_t *result)
{
    const struct cw_shared_audit *audit = &((const struct scene *)context)->audit;
    const struct cw_spectrum *spectrum = &audit->network.spectrum;
    add_timelines(audit, json_object_get(result, "timeline"));
    cw_cell_add_primary_users(result, spectrum,
                              json_object_get(json_object_get(result, "cells"), "primary_users"));
    if (spectrum->air == CW_AIR_WIFI)
        json_object_update_new(json_object_get(result, "safety"),
                               json_pack("{sI sf}", "access_points_off",
                                         (json_int_t)audit->access_points_off, "off_air_s",
                                         cw_time_to_s(audit->off_air)));
}

static void print_safety(const json_t *result, FILE *stream)
{
    double off = cw_json_number(json_object_get(result, "safety"), "access_points_off");
    if (off > 0)
        fprintf(stream, "             but %.0f running access points are off air\n", off);
}

static void extend_history(const void *context, json_t *history)
{
    const struct scene *scene = context;
    json_object_set_new(history, "air", cw_air_report_json(scene->run, &scene->audit));
}

static const struct cw_result_figure figures[] = {
    {"cells.throughput_bps", "Throughput", "throughput_bps"},
    {"cells.score_bps", "Score", "score_bps"},
    {"cells.least_rate_bps", "Rate of the slowest user", NULL},
    {"cells.users_served", "Users served", NULL},
    {"cells.fairness_index", "Jain's fairness index", NULL},
    {"cells.moving.mean_score_bps", "Score over the whole run", NULL},
    {"safety.primary_users_over_limit", "Primary users over the limit", NULL},
    {"safety.users_unserved", "Reachable users without a link", NULL},
    {0},
};

static const struct cw_safety_count safety_counts[] = {
    {"users_unserved", "reachable users without a link"},
    {0},
};

static const Cw__Cell__Action__TransmitShared no_radios = CW__CELL__ACTION__TRANSMIT_SHARED__INIT;
static const Cw__Cell__Action off_air = {PROTOBUF_C_MESSAGE_INIT(&cw__cell__action__descriptor),
                                         .transmit_shared =
                                             (Cw__Cell__Action__TransmitShared *)&no_radios};

const struct cw_scene cw_scene_shared_cell = {
    .name = "cells",
    .role = CW_ROLE_CELL,
    .open = open_scene,
    .close = close_scene,
    .advance = advance,
    .on_action = on_action,
    .off_action = &off_air.base,
    .on_incident = on_incident,
    .is_settled = is_settled,
    .has_kept_up = has_kept_up,
    .print_progress = print_progress,
    .describe = describe,
    .extend_result = extend_result,
    .print = cw_shared_cells_print_summary,
    .print_safety = print_safety,
    .figures = figures,
    .safety_counts = safety_counts,
    .extend_history = extend_history,
};
