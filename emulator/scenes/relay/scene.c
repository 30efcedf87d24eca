/* The scene of relays and gateways: users move, and their packets cross the hops in use. */
#include "emulator/scenes/relay/scenario.h"
#include "emulator/scenes/relay/summary.h"
#include "emulator/world/measurement.h"

/* A relay measures the power of those that it receives at this share of the noise, or more. */
#define FAINTEST 0.05

struct scene {
    struct cw_run *run;
    const struct cw_scenario *scenario;
    struct cw_attachment attachment;
    struct cw_forwarding forwarding;
    struct cw_packets *packets; /* with one more node, never up, that stands for any cut off */
    cw_time fix_at;
    bool is_judged, is_complete;
};

static void feed_powers(struct scene *scene, uint32_t node)
{
    const struct cw_backhaul *backhaul = &scene->scenario->backhaul;
    struct cw_node *nodes = scene->scenario->nodes.items;
    if (!cw_node_plays(&nodes[node], CW_ROLE_RELAY))
        return;
    double faintest_w = fmin(FAINTEST * backhaul->noise_w, cw_backhaul_sensitivity_w(backhaul) / 2);
    CW_SCRATCH cw_heard_list near = {0};
    cw_hearing_find(scene->attachment.hearing, CW_TERMINAL_OF(&nodes[node]),
                    faintest_w / backhaul->relay_power_w, &near);
    CW_SCOPED_ARENA(arena);
    Cw__Relay__Reading reading = CW__RELAY__READING__INIT;
    reading.heard = cw_arena_take(&arena, near.count, sizeof *reading.heard);
    for (size_t i = 0; i < near.count; i++) {
        struct cw_node *other = &nodes[near.items[i].position];
        if (other == &nodes[node] || !cw_node_plays(other, CW_ROLE_RELAY))
            continue;
        Cw__Relay__Reading__Heard *heard = cw_arena_take(&arena, 1, sizeof *heard);
        cw__relay__reading__heard__init(heard);
        heard->node = other->id;
        heard->power_w = backhaul->relay_power_w * near.items[i].gain *
                         cw_sensing_error(scene->scenario, nodes[node].id, other->id);
        reading.heard[reading.n_heard++] = heard;
    }
    cw_run_feed(scene->run, node, CW_ROLE_RELAY, &reading.base);
}

static void *open_scene(struct cw_run *run)
{
    const struct cw_scenario *scenario = run->world.scenario;
    uint32_t count = (uint32_t)scenario->nodes.count;
    struct scene *scene = cw_alloc(1, sizeof *scene);
    scene->run = run;
    scene->scenario = scenario;
    cw_attachment_init(&scene->attachment, run);
    cw_forwarding_init(&scene->forwarding, run, &run->world);
    CW_SCRATCH struct cw_packets_node *nodes = cw_alloc(count + 1, sizeof *nodes);
    for (uint32_t i = 0; i < count; i++)
        nodes[i] = (struct cw_packets_node){
            scenario->nodes.items[i].at, cw_node_plays(&scenario->nodes.items[i], CW_ROLE_GATEWAY)};
    scene->packets = cw_packets_new(&scenario->backhaul, nodes, count + 1,
                                    (uint32_t)scene->attachment.users.count, scenario->seed);
    cw_packets_set_up(scene->packets, count, false);
    for (uint32_t i = 0; i < count; i++)
        cw_packets_name(scene->packets, i, scenario->nodes.items[i].id);
    for (uint32_t i = 0; i < scene->attachment.users.count; i++)
        cw_packets_name(scene->packets, count + 1 + i, scene->attachment.users.items[i].id);
    scene->fix_at = scene->attachment.users.count > 0 ? 0 : CW_NEVER;
    return scene;
}

static void start(void *context)
{
    struct scene *scene = context;
    for (uint32_t node = 0; node < scene->scenario->nodes.count; node++)
        feed_powers(scene, node);
}

static void close_scene(void *context)
{
    struct scene *scene = context;
    cw_packets_free(scene->packets);
    cw_forwarding_free(&scene->forwarding);
    cw_attachment_free(&scene->attachment);
    free(scene);
}

static cw_time advance_scene(void *context, cw_time now)
{
    struct scene *scene = context;
    cw_packets_advance(scene->packets, now);
    if (now >= scene->fix_at) {
        const struct cw_mobility *mobility = &scene->scenario->mobility;
        cw_time interval = mobility->count ? cw_time_from_s(mobility->fix_every_s) : CW_SECOND;
        cw_attachment_update(&scene->attachment, scene->packets, now);
        scene->fix_at = (now / interval + 1) * interval;
    }
    return scene->fix_at;
}

/* A link that is cut carries no packets either. */
static void apply_hops(struct scene *scene, uint32_t node)
{
    const struct cw_world *world = &scene->run->world;
    struct cw_route route = scene->forwarding.routes[node];
    for (uint32_t i = 0; i < route.hop_count; i++) {
        uint32_t arc = cw_world_find_arc(world, node, route.hops[i].node);
        if (arc == CW_NONE || !cw_world_is_open(world, node, &world->nodes[node].arcs.items[arc]))
            route.hops[i].node = (uint32_t)scene->scenario->nodes.count;
    }
    cw_packets_set_hops(scene->packets, node, route.hops, route.hop_count);
    cw_packets_set_slots(scene->packets, node, &scene->forwarding.slots[node]);
}

static bool on_action(void *context, uint32_t node, cw_time time, const ProtobufCMessage *message)
{
    struct scene *scene = context;
    const Cw__Relay__Action *action = (const Cw__Relay__Action *)message;
    cw_attachment_see(&scene->attachment, node, action);
    if (!action->route || scene->run->world.nodes[node].state == CW_NODE_STOPPED)
        return false;
    cw_packets_advance(scene->packets, time);
    cw_forwarding_set(&scene->forwarding, node, action->route);
    apply_hops(scene, node);
    scene->is_judged = false;
    return true;
}

static void on_incident(void *context, const struct cw_incident *incident, cw_time now)
{
    struct scene *scene = context;
    cw_packets_advance(scene->packets, now);
    if (cw_forwarding_on_incident(&scene->forwarding, incident))
        cw_packets_set_up(scene->packets, incident->node, false);
    if (incident->kind == CW_INCIDENT_RESTART) {
        cw_packets_set_up(scene->packets, incident->node, true);
        feed_powers(scene, incident->node);
    }
    for (uint32_t node = 0; node < scene->scenario->nodes.count; node++)
        apply_hops(scene, node);
    scene->is_judged = false;
}

static bool is_settled(void *context)
{
    struct scene *scene = context;
    if (!scene->is_judged)
        scene->is_complete = cw_forwarding_is_complete(&scene->forwarding);
    scene->is_judged = true;
    return scene->is_complete;
}

static json_t *describe(void *context)
{
    struct scene *scene = context;
    struct cw_packets_report report = cw_packets_report(scene->packets);
    return cw_relay_summary_json(&scene->attachment, &scene->forwarding, &report);
}

/* Each hop is a node and its share in percent. */
static bool record(const void *context, const ProtobufCMessage *action, cw_track_numbers *numbers)
{
    const Cw__Relay__Action__Route *route = ((const Cw__Relay__Action *)action)->route;
    for (size_t i = 0; route && i < route->n_hops; i++) {
        uint32_t next =
            cw_run_find_node(((const struct scene *)context)->run, route->hops[i]->node);
        if (next == CW_NONE)
            continue;
        CW_PUSH(*numbers, next);
        CW_PUSH(*numbers, llround(100.0 * route->hops[i]->share));
    }
    return route != NULL;
}

static const struct cw_map_layer layers[] = {
    {"routes", CW_MAP_LINES, "route", .from = "node", .to = "next"},
    {"tracks", CW_MAP_TRACKS, "track", .from = "user"},
    {0},
};

static const struct cw_result_figure figures[] = {
    {"relay.packets.delivery_ratio", "Share of packets delivered", NULL},
    {"relay.packets.mean_delay_s", "Packet delay", NULL},
    {"relay.handovers.hit_rate", "Share of handovers predicted", NULL},
    {"relay.overhead.messages_per_packet", "Messages per packet delivered", NULL},
    {"safety.routing_loops", "Routing loops", NULL},
    {0},
};

static const struct cw_safety_count safety_counts[] = {
    {"routing_loops", "routing loops"},
    {"hops_out_of_range", "hops out of range"},
    {0},
};

const struct cw_scene cw_scene_relay = {
    .name = "relay",
    .role = CW_ROLE_RELAY,
    .rules = &cw_rules_relay,
    .open = open_scene,
    .start = start,
    .close = close_scene,
    .advance = advance_scene,
    .on_action = on_action,
    .on_incident = on_incident,
    .is_settled = is_settled,
    .describe = describe,
    .print = cw_relay_summary_print,
    .figures = figures,
    .layers = layers,
    .safety_counts = safety_counts,
    .track = "hops",
    .record = record,
};
