/* The scene of the cluster role: calls and data cross the links that beacons have scheduled. */
#include "emulator/scenes/cluster/membership.h"
#include "emulator/scenes/cluster/summary.h"
#include "emulator/scenes/cluster/traffic.h"
#include "emulator/world/reach.h"
#include "node/roles/cluster/role.h"

struct scene {
    struct cw_radios radios;
    struct cw_membership
        membership;        /* as actions arrive; the result comes from a replay in time order */
    struct cw_reach reach; /* only as things stand */
    cw_time changed_at;    /* the last change so far, or of a flow that is still to come */
};

static void *open_scene(struct cw_run *run)
{
    struct scene *scene = cw_alloc(1, sizeof *scene);
    cw_radios_init(&scene->radios, run);
    cw_membership_init(&scene->membership, run, &run->world);
    cw_reach_note(&scene->reach, &run->world, 0, CW_NONE);
    const struct cw_scenario *scenario = run->world.scenario;
    for (size_t i = 0; i < cw_cluster_traffic_of(scenario)->flows.count; i++) {
        const struct cw_cluster_flow *flow = &cw_cluster_traffic_of(scenario)->flows.items[i];
        const double times_s[] = {flow->start_s, flow->stop_s};
        for (size_t k = 0; k < CW_COUNT(times_s); k++)
            if (times_s[k] < cw_given_or(scenario->duration_s, INFINITY))
                scene->changed_at = CW_MAX(scene->changed_at, cw_time_from_s(times_s[k]));
    }
    return scene;
}

static void close_scene(void *context)
{
    struct scene *scene = context;
    cw_reach_free(&scene->reach);
    cw_membership_free(&scene->membership);
    cw_radios_free(&scene->radios);
    free(scene);
}

static cw_time advance_scene(void *context, cw_time now)
{
    return cw_radios_advance(&((struct scene *)context)->radios, now);
}

static bool on_action(void *context, uint32_t node, cw_time time, const ProtobufCMessage *message)
{
    struct scene *scene = context;
    const Cw__Cluster__Action *action = (const Cw__Cluster__Action *)message;
    if (action->send) {
        cw_radios_send(&scene->radios, node, time, action->send);
        return false;
    }
    cw_membership_see(&scene->membership, node, time, action);
    scene->changed_at = CW_MAX(scene->changed_at, time);
    return true;
}

static void on_incident(void *context, const struct cw_incident *incident, cw_time now)
{
    struct scene *scene = context;
    if (cw_membership_on_incident(&scene->membership, incident, now))
        cw_radios_reset(&scene->radios, incident->node, now);
    cw_reach_free(&scene->reach);
    scene->reach = (struct cw_reach){0};
    cw_reach_note(&scene->reach, scene->membership.world, now, CW_NONE);
    scene->changed_at = CW_MAX(scene->changed_at, now);
}

/* Polls never stop, so news on its way cannot be told from them: nothing may have changed for a
 * lease, and every node must have a head that it can reach. */
static bool is_settled(void *context)
{
    const struct scene *scene = context;
    const struct cw_membership *membership = &scene->membership;
    const struct cw_scenario *scenario = membership->world->scenario;
    if (membership->run->now <
        scene->changed_at + cw_cluster_lease(cw_cluster_settings(&scenario->agent)))
        return false;
    const uint32_t *components = scene->reach.epochs.items->components;
    for (uint32_t node = 0; node < scenario->nodes.count; node++) {
        uint32_t head = membership->nodes[node].head;
        if (cw_node_plays(&scenario->nodes.items[node], CW_ROLE_CLUSTER) &&
            cw_membership_is_running(membership, node) &&
            (head == CW_NONE || components[head] != components[node]))
            return false;
    }
    return true;
}

static json_t *describe(void *context)
{
    return cw_cluster_summary_json(&((struct scene *)context)->radios);
}

/* A node's head, or -1, and the cluster's centre in centimetres. */
static bool record(const void *context, const ProtobufCMessage *action, cw_track_numbers *numbers)
{
    const Cw__Cluster__Action__Join *join = ((const Cw__Cluster__Action *)action)->join;
    if (!join)
        return false;
    uint32_t head = cw_run_find_node(((const struct scene *)context)->radios.run, join->head);
    CW_PUSH(*numbers, head == CW_NONE ? -1 : (int64_t)head);
    CW_PUSH(*numbers, llround(100 * join->x_m));
    CW_PUSH(*numbers, llround(100 * join->y_m));
    return true;
}

static const struct cw_map_layer layers[] = {
    {"clusters", CW_MAP_GROUPS, .from = "head", .to = "members"},
    {"clusters", CW_MAP_LINES, "cluster_link", "from", "to", .inner = "links", .counted = "cells"},
    {0},
};

static const struct cw_result_figure figures[] = {
    {"cluster.throughput_bps", "Throughput of the clusters", NULL},
    {"cluster.voice.delay_ms", "Voice delay", NULL},
    {"cluster.voice.drop_rate", "Share of voice dropped", NULL},
    {"cluster.video.drop_rate", "Share of video dropped", NULL},
    {"cluster.clusters.count", "Clusters", NULL},
    {"cluster.safety.clashes", "Clashes between clusters", NULL},
    {0},
};

const struct cw_scene cw_scene_cluster = {
    .name = "cluster",
    .role = CW_ROLE_CLUSTER,
    .rules = &cw_rules_cluster,
    .open = open_scene,
    .close = close_scene,
    .advance = advance_scene,
    .on_action = on_action,
    .on_incident = on_incident,
    .is_settled = is_settled,
    .describe = describe,
    .print = cw_cluster_summary_print,
    .figures = figures,
    .layers = layers,
    .shares_spectrum = true,
    .track = "clusters",
    .record = record,
};
