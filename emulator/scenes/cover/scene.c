/* The scene of cover relays: responders work through a disaster area, and each vehicle drives where
 * its own agent sends it. */
#include "emulator/scenes/cover/audit.h"
#include "emulator/scenes/cover/score.h"

struct scene {
    struct cw_ground ground;
    struct cw_cover_score score;
    struct cw_cover_replay replay;
    cw_time sense_at;
    cw_time changed_at; /* when a relay last left a post */
};

static void *open_scene(struct cw_run *run)
{
    struct scene *scene = cw_alloc(1, sizeof *scene);
    cw_ground_init(&scene->ground, run);
    cw_cover_score_init(&scene->score);
    cw_cover_replay_init(&scene->replay, &scene->ground);
    return scene;
}

static void close_scene(void *context)
{
    struct scene *scene = context;
    cw_cover_replay_free(&scene->replay);
    cw_cover_score_free(&scene->score);
    cw_ground_free(&scene->ground);
    free(scene);
}

static cw_time next_round(const struct cw_ground *ground)
{
    return ground->responders ? cw_responders_next_round(ground->responders) : CW_NEVER;
}

/* A step is judged as its round ends, before the responders regroup. */
static void advance(struct scene *scene, cw_time now)
{
    struct cw_ground *ground = &scene->ground;
    while (next_round(ground) <= now) {
        cw_ground_drive(ground, next_round(ground));
        cw_cover_score_step(&scene->score, ground);
        cw_ground_walk(ground);
    }
    cw_ground_drive(ground, now);
    cw_ground_walk(ground);
}

static cw_time advance_scene(void *context, cw_time now)
{
    struct scene *scene = context;
    advance(scene, now);
    if (now >= scene->sense_at) {
        cw_time interval = cw_time_from_s(scene->ground.settings->sense_every_s);
        scene->sense_at = (now / interval + 1) * interval;
        cw_cover_score_sample(&scene->score, &scene->ground);
        cw_cover_replay_sample(&scene->replay, &scene->ground);
        cw_ground_feed(&scene->ground);
    }
    return scene->sense_at;
}

static bool on_action(void *context, uint32_t node, cw_time time, const ProtobufCMessage *message)
{
    struct scene *scene = context;
    struct cw_ground *ground = &scene->ground;
    const Cw__Cover__Action *action = (const Cw__Cover__Action *)message;
    const Cw__Cover__Action__Drive *drive = action->post ? action->post : action->lookout;
    struct cw_vehicle *vehicle = cw_ground_vehicle(ground, node);
    if (!vehicle || vehicle->is_down)
        return false;
    advance(scene, time);
    if (action->plan) {
        cw_cover_score_plan(&scene->score, ground, action->plan->relays);
        return false;
    }
    if (vehicle->duty == CW_DUTY_POST)
        scene->changed_at = time;
    if (drive)
        cw_ground_send(ground, vehicle, action->post ? CW_DUTY_POST : CW_DUTY_LOOKOUT,
                       (struct cw_point){drive->x_m, drive->y_m});
    else
        cw_ground_send(ground, vehicle, CW_DUTY_WAIT, vehicle->at);
    return true;
}

/* A paused agent's vehicle, radio and beacon go on. */
static void on_incident(void *context, const struct cw_incident *incident, cw_time now)
{
    struct scene *scene = context;
    struct cw_ground *ground = &scene->ground;
    struct cw_vehicle *vehicle =
        incident->kind <= CW_INCIDENT_RESUME ? cw_ground_vehicle(ground, incident->node) : NULL;
    if (!vehicle || incident->kind == CW_INCIDENT_PAUSE)
        return;
    advance(scene, now);
    if (incident->kind != CW_INCIDENT_RESUME) {
        if (vehicle->duty == CW_DUTY_POST) {
            cw_cover_score_lose(&scene->score, ground, vehicle->node);
            scene->changed_at = now;
        }
        cw_ground_send(ground, vehicle, CW_DUTY_WAIT, vehicle->at);
        vehicle->is_down = incident->kind != CW_INCIDENT_RESTART;
    }
    cw_ground_feed(ground);
}

/* Relays are at their posts, and either all is covered or none is left to send. */
static bool is_settled(void *context)
{
    const struct scene *scene = context;
    const struct cw_ground *ground = &scene->ground;
    bool has_spare = false;
    for (size_t i = 0; i < ground->vehicles.count; i++) {
        const struct cw_vehicle *vehicle = &ground->vehicles.items[i];
        if (vehicle->duty == CW_DUTY_POST && !cw_point_equal(vehicle->at, vehicle->to))
            return false;
        has_spare |= vehicle->duty != CW_DUTY_POST &&
                     ground->run->world.nodes[vehicle->node].state == CW_NODE_RUNNING;
    }
    return !has_spare || (scene->score.last.squares == ground->busy.count &&
                          scene->score.sampled_at > scene->changed_at);
}

static json_t *describe(void *context)
{
    struct scene *scene = context;
    struct cw_ground *ground = &scene->ground;
    cw_cover_score_sample(&scene->score, ground);
    /* A round that is cut short is no fair step, unless there is no other. */
    if (next_round(ground) == CW_NEVER || scene->score.step_count == 0)
        cw_cover_score_step(&scene->score, ground);
    json_t *section = cw_cover_score_json(&scene->score, ground);
    json_object_set_new(section, "area", cw_cover_replay_json(&scene->replay, ground));
    json_object_set_new(section, "safety", cw_cover_audit_json(ground->run));
    return section;
}

static const struct cw_map_layer layers[] = {
    {"relays", .shape = CW_MAP_NODES},
    {0},
};

static const struct cw_result_figure figures[] = {
    {"cover.in_use.mean", "Relays in use", NULL},
    {"cover.covered_share", "Share covered", NULL},
    {"cover.optimum.ratio", "Relays in use over the fewest possible", NULL},
    {"cover.driven_m", "Distance driven", NULL},
    {"safety.shared_posts", "Posts held twice", NULL},
    {0},
};

static const struct cw_safety_count safety_counts[] = {
    {"shared_posts", "posts held twice"},
    {"superseded_plans", "uses of a superseded plan"},
    {0},
};

const struct cw_scene cw_scene_cover = {
    .name = "cover",
    .role = CW_ROLE_COVER,
    .rules = &cw_rules_cover,
    .open = open_scene,
    .close = close_scene,
    .advance = advance_scene,
    .on_action = on_action,
    .on_incident = on_incident,
    .is_settled = is_settled,
    .describe = describe,
    .print = cw_cover_score_print,
    .figures = figures,
    .layers = layers,
    .safety_counts = safety_counts,
};
