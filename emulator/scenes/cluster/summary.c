#include "emulator/scenes/cluster/summary.h"

#include "common/number.h"
#include "emulator/scenes/cluster/clashes.h"
#include "emulator/scenes/cluster/failovers.h"
#include "emulator/scenes/cluster/frames/json.h"
#include "node/roles/cluster/role.h"

struct replay {
    struct cw_causes causes;
    struct cw_membership membership;
    struct cw_clashes clashes;
    struct cw_failovers failovers;
    struct cw_actions *schedules; /* by node: its last `send` alone */
};

static void replay_incident(struct replay *replay, const struct cw_journal_entry *entry)
{
    const struct cw_incident *incident =
        &replay->causes.world.scenario->incidents.items[entry->incident];
    if (cw_incident_is_of_site(incident))
        return;
    cw_failovers_on_incident(&replay->failovers, incident, entry->time);
    cw_causes_apply(&replay->causes, incident, entry->time);
    if (cw_membership_on_incident(&replay->membership, incident, entry->time))
        cw_clashes_inspect_keep(&replay->clashes, incident->node);
}

static void replay_action(struct replay *replay, const struct cw_journal_entry *entry)
{
    CW_SCOPED_ARENA(arena);
    const Cw__Cluster__Action *action = cw_journal_decode(entry, CW_ROLE_CLUSTER, &arena);
    if (action) {
        cw_membership_see(&replay->membership, entry->node, entry->time, action);
        cw_failovers_see(&replay->failovers, entry->node, entry->time, action);
        if (action->send) {
            struct cw_actions *schedule = &replay->schedules[entry->node];
            cw_actions_clear(schedule);
            cw_actions_add_bytes(schedule, CW_ROLE_CLUSTER, entry->action.bytes);
        }
        (action->send ? cw_clashes_inspect_air : cw_clashes_inspect_keep)(&replay->clashes,
                                                                          entry->node);
    }
}

static void see(void *context, const struct cw_journal_entry *entry)
{
    struct replay *replay = context;
    cw_clashes_pass_time(&replay->clashes, entry->time);
    if (entry->kind == CW_JOURNAL_INCIDENT)
        replay_incident(replay, entry);
    else if (entry->kind == CW_JOURNAL_ACTION)
        replay_action(replay, entry);
}

/* Adds the links that a node has on air at the end. */
static void add_links(const struct replay *replay, uint32_t node, json_t *links)
{
    const struct cw_membership *membership = &replay->membership;
    const struct cw_scenario *scenario = membership->world->scenario;
    if (membership->nodes[node].air.until <= membership->run->now)
        return;
    CW_SCOPED_ARENA(arena);
    const Cw__Cluster__Action *action =
        (const Cw__Cluster__Action *)cw_actions_decode(&replay->schedules[node], 0, &arena);
    CW_SCRATCH cw_cluster_cells cells = {0};
    for (size_t i = 0; action && action->send && i < action->send->n_links; i++) {
        const Cw__Cluster__Link *link = action->send->links[i];
        json_t *list = json_array();
        cw_radios_cells(link, action->send->period_slots,
                        cw_cluster_traffic_of(scenario)->settings.radio.slots, &cells);
        for (size_t k = 0; k < cells.count; k++) {
            double power_w = cells.items[k].power_w, unit = cw_number_digit_unit(power_w, 4);
            json_array_append_new(list, json_pack("[IIf]", (json_int_t)cells.items[k].slot,
                                                  (json_int_t)cells.items[k].subcarrier,
                                                  unit * round(power_w / unit)));
        }
        json_array_append_new(
            links, json_pack("{ss ss sb sb so}", "from", scenario->nodes.items[node].id, "to",
                             link->to, "voice", link->voice, "video", link->video, "cells", list));
    }
}

/* The cluster of a node: those from it on that have its centre and its head. */
static json_t *cluster_json(const struct replay *replay, uint32_t first, bool *is_listed)
{
    const struct cw_membership *membership = &replay->membership;
    const struct cw_scenario *scenario = membership->world->scenario;
    const struct cw_member_state *model = &membership->nodes[first];
    json_t *members = json_array(), *links = json_array(), *subcarriers = json_array();
    struct cw_band band = {0};
    double demand_bps = 0;
    for (uint32_t node = first; node < scenario->nodes.count; node++) {
        const struct cw_member_state *it = &membership->nodes[node];
        if (!it->has_joined || it->head != model->head ||
            !cw_point_equal(it->kept.centre, model->kept.centre))
            continue;
        is_listed[node] = true;
        band = cw_band_either(band, it->kept.band);
        demand_bps += it->demand_bps;
        json_array_append_new(members, json_string(scenario->nodes.items[node].id));
        add_links(replay, node, links);
    }
    uint32_t list[CW_BAND_SIZE];
    for (uint32_t i = 0, count = cw_band_list(band, list); i < count; i++)
        json_array_append_new(subcarriers, json_integer(list[i]));
    return json_pack("{ss? sf sf so sf so so}", "head",
                     model->head == CW_NONE ? NULL : scenario->nodes.items[model->head].id, "x_m",
                     model->kept.centre.x_m, "y_m", model->kept.centre.y_m, "members", members,
                     "demand_bps", demand_bps, "subcarriers", subcarriers, "links", links);
}

static json_t *clusters_json(const struct replay *replay)
{
    const struct cw_membership *membership = &replay->membership;
    size_t count = membership->world->scenario->nodes.count;
    CW_SCRATCH bool *is_listed = cw_alloc(count, sizeof *is_listed);
    json_t *clusters = json_array();
    for (uint32_t node = 0; node < count; node++)
        if (membership->nodes[node].has_joined && !is_listed[node])
            json_array_append_new(clusters, cluster_json(replay, node, is_listed));
    return clusters;
}

static json_t *traffic_json(const struct cw_radios *radios)
{
    struct cw_frame_report report = cw_frames_report(radios->player, CW_NONE);
    json_t *traffic = cw_frames_json(&report);
    for (uint32_t kind = 0; kind < CW_DATA; kind++) {
        json_int_t asked = 0, admitted = 0;
        for (size_t i = 0; i < radios->traffic->flows.count; i++) {
            asked += radios->calls[i].ever_offered >> kind & 1;
            admitted += radios->calls[i].ever_admitted >> kind & 1;
        }
        json_object_update_new(json_object_get(traffic, kind == CW_VOICE ? "voice" : "video"),
                               json_pack("{sI sI}", "calls", asked, "admitted", admitted));
    }
    json_object_update_new(
        traffic, json_pack("{sI sI sI sO}", "cells", (json_int_t)report.cells, "deaf_cells",
                           (json_int_t)report.deaf_cells, "interfered_cells",
                           (json_int_t)report.interfered_cells, "timeline", radios->timeline));
    return traffic;
}

json_t *cw_cluster_summary_json(const struct cw_radios *radios)
{
    const struct cw_run *run = radios->run;
    const struct cw_scenario *scenario = run->world.scenario;
    const struct cw_cluster_settings *settings = cw_cluster_settings(&scenario->agent);
    struct replay replay = {.schedules = cw_alloc(scenario->nodes.count, sizeof *replay.schedules)};
    cw_causes_init(&replay.causes, scenario, &scenario->uncoordinated[CW_ROLE_CLUSTER]);
    cw_membership_init(&replay.membership, run, &replay.causes.world);
    cw_clashes_init(&replay.clashes, &replay.membership, &replay.causes);
    cw_failovers_init(&replay.failovers, &replay.membership);
    cw_journal_replay(&run->observer.journal, see, &replay);
    cw_clashes_pass_time(&replay.clashes, CW_MAX(run->now, replay.clashes.breaches.now));

    json_t *section = json_pack(
        "{ss ss sI sI sf sf}", "scheduler", cw_cluster_scheduler_names[settings->scheduler],
        "utility", cw_cluster_utility_names[settings->utility], "subcarriers",
        (json_int_t)settings->radio.subcarriers, "slots", (json_int_t)settings->radio.slots,
        "radius_m", settings->radius_m, "reach_m", cw_cluster_reach_m(settings));
    json_object_update_new(section, traffic_json(radios));
    json_object_set_new(section, "safety", cw_clashes_json(&replay.clashes));
    json_object_set_new(section, "failovers", cw_failovers_json(&replay.failovers));
    json_object_set_new(section, "clusters", clusters_json(&replay));
    for (size_t node = 0; node < scenario->nodes.count; node++)
        cw_actions_free(&replay.schedules[node]);
    free(replay.schedules);
    cw_failovers_free(&replay.failovers);
    cw_clashes_free(&replay.clashes);
    cw_membership_free(&replay.membership);
    cw_causes_free(&replay.causes);
    return section;
}
