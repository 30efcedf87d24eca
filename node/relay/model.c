#include "node/relay/model.h"

#include "common/index.h"
#include "node/relay/model.pb-c.h"

enum {
    WEIGHTS = CW_REGIMES * CW_CUES
};

static const double max_count = 1e6, max_log_stay = 14;

/* False for NaN. */
static bool is_within(double value, double most)
{
    return value >= 0 && value <= most;
}

static bool is_velocity(struct cw_velocity velocity)
{
    return fabs(velocity.x_mps) <= CW_MAX_SPEED_MPS && fabs(velocity.y_mps) <= CW_MAX_SPEED_MPS;
}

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
    };
    return cw_point_is_valid(motion->at) && is_velocity(motion->velocity) &&
           is_velocity(motion->heading) && is_within(motion->interval_s, CW_JOURNEY_GAP_S) &&
           is_within(motion->error_m, CW_MAX_COORDINATE_M) &&
           is_within(motion->stay_s, CW_MAX_STAY_S);
}

struct cw_bytes cw_traveller_encode(const struct cw_traveller *traveller, struct cw_arena *arena)
{
    Cw__Model__Traveller message = CW__MODEL__TRAVELLER__INIT;
    message.version = CW_MODEL_VERSION;
    message.n_route = traveller->route.count;
    message.route = cw_arena_take(arena, message.n_route, sizeof *message.route);
    message.relays = cw_arena_take(arena, message.n_route, sizeof *message.relays);
    struct cw_index listed = {0};
    for (size_t i = 0; i < message.n_route; i++) {
        uint64_t key = traveller->route.items[i];
        if (cw_index_get(&listed, key) == CW_NONE) {
            cw_index_put(&listed, key, (uint32_t)message.n_relays);
            message.relays[message.n_relays++] = key;
        }
        message.route[i] = cw_index_get(&listed, key);
    }
    cw_index_free(&listed);
    message.motion = write_motion(&traveller->motion, arena);
    message.has_fix = traveller->has_fix;
    Cw__Model__Motion *track[CW_MAX_TRACK];
    message.track = track;
    message.n_track = traveller->visit.track_count;
    for (size_t i = 0; i < message.n_track; i++)
        track[i] = write_motion(&traveller->visit.track[i], arena);
    return cw_wire_encode(arena, &message.base);
}

static bool read_traveller(const Cw__Model__Traveller *message, struct cw_traveller *traveller)
{
    if (message->version != CW_MODEL_VERSION || message->n_route > CW_MAX_ROUTE ||
        message->n_track > CW_MAX_TRACK || !message->motion ||
        !read_motion(message->motion, &traveller->motion))
        return false;
    for (size_t i = 0; i < message->n_route; i++) {
        if (message->route[i] >= message->n_relays)
            return false;
        uint64_t key = message->relays[message->route[i]];
        if (i > 0 && key == traveller->route.items[i - 1])
            return false;
        CW_PUSH(traveller->route, key);
    }
    cw_traveller_open_visit(traveller);
    traveller->has_fix = message->has_fix;
    traveller->visit.track_count = message->n_track;
    for (size_t i = 0; i < message->n_track; i++)
        if (!read_motion(message->track[i], &traveller->visit.track[i]))
            return false;
    return true;
}

bool cw_traveller_decode(struct cw_bytes bytes, struct cw_traveller *traveller)
{
    if (bytes.size > CW_MAX_TRAVELLER_BYTES)
        return false;
    struct cw_arena arena;
    cw_arena_open(&arena);
    const Cw__Model__Traveller *message =
        cw_wire_decode(&arena, &cw__model__traveller__descriptor, bytes);
    struct cw_traveller read = {0};
    bool is_valid = message && read_traveller(message, &read);
    cw_arena_close(&arena);
    cw_traveller_free(is_valid ? traveller : &read);
    if (is_valid)
        *traveller = read;
    return is_valid;
}

static Cw__Model__Exit *write_exit(const struct cw_exit *exit, struct cw_arena *arena)
{
    Cw__Model__Exit *message = cw_arena_take(arena, 1, sizeof *message);
    *message = (Cw__Model__Exit)CW__MODEL__EXIT__INIT;
    message->key = exit->key;
    message->departures = (float)exit->departures;
    message->arrivals = (float)exit->arrivals;
    message->log_stay = (float)exit->log_stay;
    return message;
}

static bool read_exit(const Cw__Model__Exit *message, struct cw_predictor *predictor)
{
    struct cw_exit exit = {message->key, message->departures, message->arrivals, message->log_stay};
    for (size_t i = 0; i < predictor->exits.count; i++)
        if (predictor->exits.items[i].key == exit.key)
            return false;
    CW_PUSH(predictor->exits, exit);
    return exit.key != CW_NO_RELAY && exit.key != predictor->key &&
           is_within(exit.departures, max_count) && is_within(exit.arrivals, max_count) &&
           is_within(exit.log_stay, max_log_stay);
}

static Cw__Model__Sample *write_sample(const struct cw_sample *sample, struct cw_arena *arena)
{
    Cw__Model__Sample *message = cw_arena_take(arena, 1, sizeof *message);
    *message = (Cw__Model__Sample)CW__MODEL__SAMPLE__INIT;
    message->x_m = sample->at.x_m;
    message->y_m = sample->at.y_m;
    message->velocity_x_mps = (float)sample->velocity.x_mps;
    message->velocity_y_mps = (float)sample->velocity.y_mps;
    message->previous = sample->earlier[0];
    message->before_previous = sample->earlier[1];
    message->left_s = (float)sample->left_s;
    message->exit = sample->exit;
    message->is_last = sample->is_last;
    return message;
}

static bool read_sample(const Cw__Model__Sample *message, struct cw_predictor *predictor)
{
    struct cw_sample sample = {
        .at = {message->x_m, message->y_m},
        .velocity = {message->velocity_x_mps, message->velocity_y_mps},
        .earlier = {message->previous, message->before_previous},
        .left_s = message->left_s,
        .exit = message->exit,
        .is_last = message->is_last,
    };
    CW_PUSH(predictor->samples, sample);
    return cw_point_is_valid(sample.at) && is_velocity(sample.velocity) &&
           is_within(sample.left_s, CW_MAX_STAY_S) && sample.exit < predictor->exits.count;
}

struct cw_bytes cw_predictor_encode(const struct cw_predictor *predictor, struct cw_arena *arena)
{
    Cw__Model__Exit *exits[CW_MAX_EXITS];
    Cw__Model__Sample *samples[CW_MAX_SAMPLES];
    float weights[WEIGHTS];
    for (size_t i = 0; i < predictor->exits.count; i++)
        exits[i] = write_exit(&predictor->exits.items[i], arena);
    for (size_t i = 0; i < predictor->samples.count; i++)
        samples[i] = write_sample(&predictor->samples.items[i], arena);
    for (size_t i = 0; i < WEIGHTS; i++)
        weights[i] = (float)predictor->weights.of[i / CW_CUES][i % CW_CUES];
    Cw__Model__Predictor message = CW__MODEL__PREDICTOR__INIT;
    message.version = CW_MODEL_VERSION;
    message.key = predictor->key;
    message.n_exits = predictor->exits.count;
    message.exits = exits;
    message.n_samples = predictor->samples.count;
    message.samples = samples;
    message.n_weights = WEIGHTS;
    message.weights = weights;
    return cw_wire_encode(arena, &message.base);
}

static bool read_predictor(const Cw__Model__Predictor *message, struct cw_predictor *predictor)
{
    if (message->version != CW_MODEL_VERSION || message->key != predictor->key ||
        message->n_exits > CW_MAX_EXITS || message->n_samples > CW_MAX_SAMPLES ||
        message->n_weights != WEIGHTS)
        return false;
    for (size_t i = 0; i < message->n_exits; i++)
        if (!read_exit(message->exits[i], predictor))
            return false;
    for (size_t i = 0; i < message->n_samples; i++)
        if (!read_sample(message->samples[i], predictor))
            return false;
    for (size_t i = 0; i < WEIGHTS; i++) {
        if (!is_within(fabsf(message->weights[i]), CW_MAX_WEIGHT))
            return false;
        predictor->weights.of[i / CW_CUES][i % CW_CUES] = message->weights[i];
    }
    return true;
}

bool cw_predictor_decode(struct cw_bytes bytes, struct cw_predictor *predictor)
{
    if (bytes.size > CW_MAX_PREDICTOR_BYTES)
        return false;
    struct cw_arena arena;
    cw_arena_open(&arena);
    const Cw__Model__Predictor *message =
        cw_wire_decode(&arena, &cw__model__predictor__descriptor, bytes);
    struct cw_predictor read = *predictor;
    read.exits.items = NULL;
    read.samples.items = NULL;
    read.exits.count = read.exits.capacity = read.samples.count = read.samples.capacity = 0;
    bool is_valid = message && read_predictor(message, &read);
    cw_arena_close(&arena);
    struct cw_predictor *dropped = is_valid ? predictor : &read;
    free(dropped->exits.items);
    free(dropped->samples.items);
    if (is_valid)
        *predictor = read;
    return is_valid;
}
