/* The scene of relays and gateways: users move, and their packets cross the hops in use. */
#include "emulator/scenes/relay/summary.h"

/* A relay measures the power of those that it receives at this share of the noise, or more. */
#define FAINTEST 0.05

struct scene {
    struct cw_stage *stage;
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
    cw_positions near = {0};
    cw_grid_find(scene->attachment.grid, nodes[node].at,
                 cw_backhaul_range_m(backhaul, fmin(FAINTEST * backhaul->noise_w,
                                                    cw_backhaul_sensitivity_w(backhaul) / 2)),
                 &near);
    struct cw_arena arena;
    cw_arena_open(&arena);
    Cw__Relay__Reading reading = CW__RELAY__READING__INIT;
    reading.heard = cw_arena_take(&arena, near.count, sizeof *reading.heard);
    for (size_t i = 0; i < near.count; i++) {
        struct cw_node *other = &nodes[near.items[i]];
        if (other == &nodes[node] || !cw_node_plays(other, CW_ROLE_RELAY))
            continue;
        Cw__Relay__Reading__Heard *heard = cw_arena_take(&arena, 1, sizeof *heard);
        cw__relay__reading__heard__init(heard);
        heard->node = other->id;
        heard->power_w =
            backhaul->relay_power_w * cw_backhaul_gain(backhaul, nodes[node].at, other->at);
        reading.heard[reading.n_heard++] = heard;
    }
    cw_stage_feed(scene->stage, node, CW_ROLE_RELAY, &reading.base);
    cw_arena_close(&arena);
    free(near.items);
}

static void *open_scene(struct cw_stage *stage)
{
    const struct cw_scenario *scenario = stage->world->scenario;
    uint32_t count = (uint32_t)scenario->nodes.count;
    struct scene *scene = cw_alloc(1, sizeof *scene);
    scene->stage = stage;
    scene->scenario = scenario;
    cw_attachment_init(&scene->attachment, stage);
    cw_forwarding_init(&scene->forwarding, stage, stage->world);
    struct cw_packets_node *nodes = cw_alloc(count + 1, sizeof *nodes);
    for (uint32_t i = 0; i < count; i++)
        nodes[i] = (struct cw_packets_node){
            scenario->nodes.items[i].at, cw_node_plays(&scenario->nodes.items[i], CW_ROLE_GATEWAY)};
    scene->packets = cw_packets_new(&scenario->backhaul, nodes, count + 1,
                                    (uint32_t)scene->attachment.users.count, scenario->seed);
    cw_packets_set_up(scene->packets, count, false);
    free(nodes);
    for (uint32_t node = 0; node < count; node++)
        feed_powers(scene, node);
    scene->fix_at = scene->attachment.users.count > 0 ? 0 : CW_NEVER;
    return scene;
}

static void close_scene(void *context)
{
    struct scene *scene = context;
    cw_packets_free(scene->packets);
    cw_forwarding_free(&scene->forwarding);
    cw_attachment_free(&scene->attachment);
    free(scene);
}

static cw_time tend(void *context, cw_time now)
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
    const struct cw_world *world = scene->stage->world;
    struct cw_route route = scene->forwarding.routes[node];
    for (uint32_t i = 0; i < route.hop_count; i++) {
        uint32_t arc = cw_world_find_arc(world, node, route.hops[i].node);
        if (arc == CW_NONE || !cw_world_is_open(world, node, &world->nodes[node].arcs.items[arc]))
            route.hops[i].node = (uint32_t)scene->scenario->nodes.count;
    }
    cw_packets_set_hops(scene->packets, node, route.hops, route.hop_count);
    cw_packets_set_slots(scene->packets, node, &scene->forwarding.slots[node]);
}

static bool see(void *context, uint32_t node, cw_time time, const ProtobufCMessage *message)
{
    struct scene *scene = context;
    const Cw__Relay__Action *action = (const Cw__Relay__Action *)message;
    cw_attachment_see(&scene->attachment, node, action);
    if (!action->route || scene->stage->world->nodes[node].state == CW_NODE_STOPPED)
        return false;
    cw_packets_advance(scene->packets, time);
    cw_forwarding_set(&scene->forwarding, node, action->route);
    apply_hops(scene, node);
    scene->is_judged = false;
    return true;
}

static void undergo(void *context, const struct cw_incident *incident, cw_time now)
{
    struct scene *scene = context;
    cw_packets_advance(scene->packets, now);
    if (cw_forwarding_undergo(&scene->forwarding, incident))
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

const struct cw_scene cw_scene_relay = {
    "relay", CW_ROLE_RELAY, open_scene, close_scene, tend,
    see,     undergo,       is_settled, describe,    cw_relay_summary_print};
