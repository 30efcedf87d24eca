#include "emulator/scenes/cell/scene.h"

#include "emulator/run/safety.h"
#include "emulator/scenes/cell/bound.h"
#include "emulator/scenes/cell/json.h"
#include "emulator/scenes/cell/scenario.h"
#include "emulator/scenes/cell/shared/json.h"
#include "emulator/scenes/cell/shared/scene.h"

extern const struct cw_scene cw_scene_cell;

struct scene {
    const struct cw_run *run;
    size_t *links_of_node, links; /* on air */
    struct cw_cell_audit audit;   /* at the end */
};

static void *open_scene(struct cw_run *run)
{
    struct scene *scene = cw_alloc(1, sizeof *scene);
    scene->run = run;
    scene->links_of_node = cw_alloc(run->world.scenario->nodes.count, sizeof(size_t));
    return scene;
}

static void close_scene(void *context)
{
    struct scene *scene = context;
    cw_cell_audit_free(&scene->audit);
    free(scene->links_of_node);
    free(scene);
}

static bool on_action(void *context, uint32_t node, cw_time time, const ProtobufCMessage *action)
{
    (void)time;
    struct scene *scene = context;
    const Cw__Cell__Action__Transmit *transmit = ((const Cw__Cell__Action *)action)->transmit;
    if (!transmit || (transmit->n_links == 0 && scene->links_of_node[node] == 0))
        return false;
    scene->links += transmit->n_links - scene->links_of_node[node];
    scene->links_of_node[node] = transmit->n_links;
    return true;
}

static void print_progress(const void *context, FILE *stream)
{
    fprintf(stream, "%zu links on air, ", ((const struct scene *)context)->links);
}

static json_t *cells_json(const struct cw_run *run, const struct cw_cell_audit *audit)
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

static json_t *describe(void *context)
{
    struct scene *scene = context;
    const struct cw_run *run = scene->run;
    cw_cell_audit_replay(&scene->audit, run->world.scenario, &run->observer.journal, run->duration);
    return run->world.scenario->spectrum.channels > 0 ? cells_json(run, &scene->audit) : NULL;
}

const struct cw_cell_audit *cw_cell_audit_of(const struct cw_run *run)
{
    return &((const struct scene *)cw_run_find_scene(run, &cw_scene_cell))->audit;
}

/* The result's format has the cells' safety, primary users and timeline outside `cells`. */
static void extend_result(const void *context, json_t *result)
{
    const struct scene *scene = context;
    const struct cw_cell_audit *audit = &scene->audit;
    const struct cw_scenario *scenario = scene->run->world.scenario;
    json_t *own = cw_breaches_json(&audit->breaches, scenario, audit->standing);
    json_object_set_new(own, "sensing_lag_s",
                        json_real(cw_time_to_s(audit->breaches.time[CW_BREACH_SENSING])));
    cw_safety_add(json_object_get(result, "safety"), own);
    json_decref(own);
    json_object_set_new(json_object_get(result, "timeline"), "throughput",
                        cw_cell_audit_timeline(audit));
    if (scenario->spectrum.channels == 0)
        return;
    const struct cw_world *world = &scene->run->world;
    const cw_sites *users = &world->surroundings.sites[CW_PRIMARY_USERS];
    json_auto_t *sums = json_array();
    for (size_t i = 0; i < users->count; i++)
        json_array_append_new(
            sums, json_pack("{ss sf}", "id", users->items[i].id, "interference_w",
                            cw_downlinks_interference_w(world, &audit->plan, &users->items[i])));
    cw_cell_add_primary_users(result, &scenario->spectrum, sums);
}

static void print_primary_users(const json_t *result, FILE *stream)
{
    const json_t *users = json_object_get(result, "primary_users");
    size_t over = json_array_size(json_object_get(users, "over_limit"));
    if (cw_json_number(users, "count") > 0)
        fprintf(stream,
                "             %s%zu of %.0f primary users over the limit with interference summed; "
                "the worst gets %.2f times it\n",
                over > 0 ? "but " : "", over, cw_json_number(users, "count"),
                cw_json_number(users, "worst_ratio"));
}

/* Each link is a position in the history's `users`, a channel, a power level and a rate, which
 * revise() fills in. */
static bool record(const void *context, const ProtobufCMessage *action, cw_track_numbers *numbers)
{
    const struct cw_index *users = &((const struct scene *)context)->audit.users.of_key;
    const Cw__Cell__Action__Transmit *transmit = ((const Cw__Cell__Action *)action)->transmit;
    for (size_t i = 0; transmit && i < transmit->n_links; i++) {
        CW_PUSH(*numbers, cw_index_get(users, cw_id_key(transmit->links[i]->user)));
        CW_PUSH(*numbers, transmit->links[i]->channel);
        CW_PUSH(*numbers, transmit->links[i]->power_level);
        CW_PUSH(*numbers, 0);
    }
    return transmit != NULL;
}

static bool revise(const void *context, const struct cw_world *world, uint32_t node,
                   cw_track_numbers *numbers)
{
    const struct cw_served_users *users = &((const struct scene *)context)->audit.users;
    const struct cw_spectrum *spectrum = &world->scenario->spectrum;
    struct cw_terminal station = CW_TERMINAL_OF(&world->scenario->nodes.items[node]);
    bool has_changed = false;
    for (size_t i = 0; i < numbers->count; i += 4) {
        int64_t *link = &numbers->items[i];
        const struct cw_site *user =
            link[0] == CW_NONE ? NULL
                               : cw_world_site(world, CW_USERS, users->list.items[link[0]].key);
        if (!user)
            continue;
        double gain = cw_spectrum_gain(spectrum, station, CW_TERMINAL_OF(user));
        int64_t rate_bps = llround(cw_radio_rate_bps(spectrum, gain, (uint32_t)link[2]));
        has_changed |= rate_bps != link[3];
        link[3] = rate_bps;
    }
    return has_changed;
}

static void extend_history(const void *context, json_t *history)
{
    const struct scene *scene = context;
    json_t *users = json_array();
    for (size_t i = 0; i < scene->audit.users.list.count; i++)
        json_array_append_new(users, json_string(scene->audit.users.list.items[i].id));
    json_object_set_new(history, "users", users);
    if (scene->run->world.scenario->spectrum.channels > 0)
        json_object_set_new(history, "bound", cw_bound_json(&scene->run->world));
}

static const struct cw_map_layer layers[] = {
    {"moving", CW_MAP_USERS, .inner = "users"},
    {"links", CW_MAP_SERVICE, "cell_link", .from = "station", .to = "user"},
    {0},
};

static const struct cw_result_figure figures[] = {
    {"cells.throughput_bps", "Throughput", "throughput_bps"},
    {"cells.sinr_throughput_bps", "Throughput by SINR", NULL},
    {"cells.users_served", "Users served", NULL},
    {"cells.fairness_index", "Jain's fairness index", NULL},
    {"cells.round_robin.throughput_bps", "Throughput over all turns", NULL},
    {"safety.primary_users_over_limit", "Primary users over the limit", NULL},
    {0},
};

static const Cw__Cell__Action__Transmit no_links = CW__CELL__ACTION__TRANSMIT__INIT;
static const Cw__Cell__Action off_air = {PROTOBUF_C_MESSAGE_INIT(&cw__cell__action__descriptor),
                                         .transmit = (Cw__Cell__Action__Transmit *)&no_links};

/* It is always played, since every result has a timeline of throughput, and events.jsonl has an
 * empty `transmit` for every node that stops. */
const struct cw_scene cw_scene_cell = {
    .name = "cells",
    .role = CW_ROLE_CELL,
    .rules = &cw_rules_cell,
    .is_always_played = true,
    .variant = &cw_scene_shared_cell,
    .is_for_variant = cw_scenario_has_shared_cells,
    .open = open_scene,
    .close = close_scene,
    .on_action = on_action,
    .off_action = &off_air.base,
    .print_progress = print_progress,
    .describe = describe,
    .extend_result = extend_result,
    .print = cw_cells_print_summary,
    .print_safety = print_primary_users,
    .figures = figures,
    .layers = layers,
    .shares_spectrum = true,
    .track = "links",
    .record = record,
    .revise = revise,
    .extend_history = extend_history,
};
