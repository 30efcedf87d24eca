/* What is known about a user, as bytes. */
#include "common/index.h"
#include "node/roles/relay/model.h"
#include "node/roles/relay/model.pb-c.h"
#include "node/roles/relay/model_ranges.h"

static const double least_count = 1e-9;

static Cw__Model__Motion *write_motion(const struct cw_motion *motion, struct cw_arena *arena)
{
    Cw__Model__Motion *message = cw_arena_take(arena, 1, sizeof *message);
    *message = (Cw__Model__Motion)CW__MODEL__MOTION__INIT;
    message->x_m = motion->at.x_m;
    message->y_m = motion->at.y_m;
    message->velocity_x_mps = (float)motion->velocity.x_mps;
    message->velocity_y_mps = (float)motion->velocity.y_mps;
    message->heading_x_mps = (float)motion->heading.x_mps;
    message->heading_y_mps = (float)motion->heading.y_mps;
    message->interval_s = (float)motion->interval_s;
    message->error_m = (float)motion->error_m;
    message->stay_s = (float)motion->stay_s;
    message->still_s = (float)motion->still_s;
    message->pace_mps = (float)motion->outlook.pace_mps;
    message->turning = (float)motion->outlook.turning;
    return message;
}

static bool read_motion(const Cw__Model__Motion *message, struct cw_motion *motion)
{
    *motion = (struct cw_motion){
        .at = {message->x_m, message->y_m},
        .velocity = {message->velocity_x_mps, message->velocity_y_mps},
        .heading = {message->heading_x_mps, message->heading_y_mps},
        .interval_s = message->interval_s,
        .error_m = message->error_m,
        .stay_s = message->stay_s,
        .still_s = message->still_s,
        .outlook = {message->pace_mps, message->turning},
    };
    return cw_point_is_valid(motion->at) && is_velocity(motion->velocity) &&
           is_velocity(motion->heading) && is_within(motion->interval_s, CW_JOURNEY_GAP_S) &&
           is_within(motion->error_m, CW_MAX_COORDINATE_M) &&
           is_within(motion->stay_s, CW_MAX_STAY_S) && is_within(motion->still_s, CW_MAX_STAY_S) &&
           is_within(motion->outlook.pace_mps, CW_MAX_SPEED_MPS) &&
           is_within(motion->outlook.turning, 1);
}

static float *write_floats(const double *values, size_t count, struct cw_arena *arena)
{
    float *floats = cw_arena_take(arena, count, sizeof *floats);
    for (size_t i = 0; i < count; i++)
        floats[i] = (float)values[i];
    return floats;
}

static bool read_floats(const float *floats, size_t count, double least, double most,
                        double *values)
{
    for (size_t i = 0; i < count; i++) {
        if (!is_within(floats[i] - least, most - least))
            return false;
        values[i] = floats[i];
    }
    return true;
}

static Cw__Model__Gait *write_gait(const struct cw_gait *gait, struct cw_arena *arena)
{
    Cw__Model__Gait *message = cw_arena_take(arena, 1, sizeof *message);
    *message = (Cw__Model__Gait)CW__MODEL__GAIT__INIT;
    message->n_counts = CW_GAIT_PARAMETERS;
    message->counts = write_floats(gait->counts, CW_GAIT_PARAMETERS, arena);
    message->n_paces_mps = CW_GAITS;
    message->paces_mps = write_floats(gait->paces_mps, CW_GAITS, arena);
    message->n_belief = CW_GAIT_BELIEFS;
    message->belief = write_floats(gait->belief, CW_GAIT_BELIEFS, arena);
    message->n_symbols = message->n_speeds_mps = gait->steps;
    message->speeds_mps = write_floats(gait->speeds_mps, gait->steps, arena);
    message->symbols = cw_arena_take(arena, gait->steps, sizeof *message->symbols);
    for (size_t i = 0; i < gait->steps; i++)
        message->symbols[i] = gait->symbols[i] + 1;
    message->steadiness = (float)gait->steadiness;
    message->due_s = (float)gait->due_s;
    message->watched_s = (float)gait->watched_s;
    message->mean_x_mps = (float)gait->mean.x_mps;
    message->mean_y_mps = (float)gait->mean.y_mps;
    message->previous_x_mps = (float)gait->previous.x_mps;
    message->previous_y_mps = (float)gait->previous.y_mps;
    return message;
}

static bool read_gait(const Cw__Model__Gait *message, struct cw_gait *gait)
{
    *gait = (struct cw_gait){
        .steadiness = message->steadiness,
        .steps = message->n_symbols,
        .due_s = message->due_s,
        .watched_s = message->watched_s,
        .mean = {message->mean_x_mps, message->mean_y_mps},
        .previous = {message->previous_x_mps, message->previous_y_mps},
    };
    if (message->n_counts != CW_GAIT_PARAMETERS || message->n_paces_mps != CW_GAITS ||
        message->n_belief != CW_GAIT_BELIEFS || gait->steps >= CW_GAIT_WINDOW ||
        message->n_speeds_mps != gait->steps || !is_within(gait->due_s, CW_GAIT_STEP_S) ||
        !is_within(gait->watched_s, CW_MAX_STAY_S) || !is_within(gait->steadiness, 1) ||
        !is_velocity(gait->mean) || !is_velocity(gait->previous) ||
        !read_floats(message->counts, CW_GAIT_PARAMETERS, least_count, CW_MODEL_MAX_COUNT,
                     gait->counts) ||
        !read_floats(message->paces_mps, CW_GAITS, 0, CW_MAX_SPEED_MPS, gait->paces_mps) ||
        !read_floats(message->belief, CW_GAIT_BELIEFS, 0, 1, gait->belief) ||
        !read_floats(message->speeds_mps, gait->steps, 0, CW_MAX_SPEED_MPS, gait->speeds_mps))
        return false;
    for (size_t i = 0; i < gait->steps; i++) {
        if (message->symbols[i] > CW_GAIT_SYMBOLS)
            return false;
        gait->symbols[i] = message->symbols[i] - 1;
    }
    cw_gait_open(gait);
    return true;
}

struct cw_bytes cw_user_history_encode(const struct cw_user_history *history,
                                       struct cw_arena *arena)
{
    Cw__Model__History message = CW__MODEL__HISTORY__INIT;
    message.version = CW_MODEL_VERSION;
    message.n_route = history->route.count;
    message.route = cw_arena_take(arena, message.n_route, sizeof *message.route);
    message.relays = cw_arena_take(arena, message.n_route, sizeof *message.relays);
    struct cw_index listed = {0};
    for (size_t i = 0; i < message.n_route; i++) {
        uint64_t key = history->route.items[i];
        if (cw_index_get(&listed, key) == CW_NONE) {
            cw_index_put(&listed, key, (uint32_t)message.n_relays);
            message.relays[message.n_relays++] = key;
        }
        message.route[i] = cw_index_get(&listed, key);
    }
    cw_index_free(&listed);
    message.motion = write_motion(&history->motion, arena);
    message.gait = history->gait.is_open ? write_gait(&history->gait, arena) : NULL;
    message.has_fix = history->has_fix;
    Cw__Model__Motion *track[CW_MAX_TRACK];
    message.track = track;
    message.n_track = history->visit.track_count;
    for (size_t i = 0; i < message.n_track; i++)
        track[i] = write_motion(&history->visit.track[i], arena);
    return cw_wire_encode(arena, &message.base);
}

static bool read_history(const Cw__Model__History *message, struct cw_user_history *history)
{
    if (message->version != CW_MODEL_VERSION || message->n_route > CW_MAX_ROUTE ||
        message->n_track > CW_MAX_TRACK || !message->motion ||
        !read_motion(message->motion, &history->motion) ||
        (message->gait && !read_gait(message->gait, &history->gait)))
        return false;
    for (size_t i = 0; i < message->n_route; i++) {
        if (message->route[i] >= message->n_relays)
            return false;
        uint64_t key = message->relays[message->route[i]];
        if (i > 0 && key == history->route.items[i - 1])
            return false;
        CW_PUSH(history->route, key);
    }
    cw_user_history_open_visit(history);
    history->has_fix = message->has_fix;
    history->visit.track_count = message->n_track;
    for (size_t i = 0; i < message->n_track; i++)
        if (!read_motion(message->track[i], &history->visit.track[i]))
            return false;
    return true;
}

bool cw_user_history_decode(struct cw_bytes bytes, struct cw_user_history *history)
{
    if (bytes.size > CW_MAX_HISTORY_BYTES)
        return false;
    CW_SCOPED_ARENA(arena);
    const Cw__Model__History *message =
        cw_wire_decode(&arena, &cw__model__history__descriptor, bytes);
    struct cw_user_history read = {0};
    bool is_valid = message && read_history(message, &read);
    cw_user_history_free(is_valid ? history : &read);
    if (is_valid)
        *history = read;
    return is_valid;
}
