/* What a relay has learnt, as bytes. */
#include "node/roles/relay/model.h"

#include "node/roles/relay/model.pb-c.h"
#include "node/roles/relay/model_ranges.h"

enum {
    WEIGHTS = CW_REGIMES * CW_CUES
};

static const double max_log_stay = 14;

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
           is_within(exit.departures, CW_MODEL_MAX_COUNT) &&
           is_within(exit.arrivals, CW_MODEL_MAX_COUNT) && is_within(exit.log_stay, max_log_stay);
}

static Cw__Model__Sample *write_sample(const struct cw_sample *sample, struct cw_arena *arena)
{
    Cw__Model__Sample *message = cw_arena_take(arena, 1, sizeof *message);
    *message = (Cw__Model__Sample)CW__MODEL__SAMPLE__INIT;
    message->x_m = sample->at.x_m;
    message->y_m = sample->at.y_m;
    message->velocity_x_mps = sample->x_mps;
    message->velocity_y_mps = sample->y_mps;
    message->previous = sample->earlier[0];
    message->before_previous = sample->earlier[1];
    message->left_s = sample->left_s;
    message->exit = sample->exit;
    message->entry = sample->entry;
    message->is_last = sample->is_last;
    return message;
}

static bool read_sample(const Cw__Model__Sample *message, struct cw_predictor *predictor)
{
    struct cw_sample sample = {
        .at = {message->x_m, message->y_m},
        .x_mps = message->velocity_x_mps,
        .y_mps = message->velocity_y_mps,
        .speed_mps = hypotf(message->velocity_x_mps, message->velocity_y_mps),
        .earlier = {message->previous, message->before_previous},
        .left_s = message->left_s,
        .exit = (uint8_t)message->exit,
        .entry = (uint8_t)message->entry,
        .is_last = message->is_last,
    };
    CW_PUSH(predictor->samples, sample);
    return cw_point_is_valid(sample.at) &&
           is_velocity((struct cw_velocity){sample.x_mps, sample.y_mps}) &&
           is_within(sample.left_s, CW_MAX_STAY_S) && message->exit < predictor->exits.count &&
           (message->entry < predictor->exits.count || message->entry == CW_MAX_EXITS);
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
        weights[i] = predictor->weights.of[i / CW_CUES][i % CW_CUES];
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
    CW_SCOPED_ARENA(arena);
    const Cw__Model__Predictor *message =
        cw_wire_decode(&arena, &cw__model__predictor__descriptor, bytes);
    struct cw_predictor read = *predictor;
    read.exits.items = NULL;
    read.samples.items = NULL;
    read.exits.count = read.exits.capacity = read.samples.count = read.samples.capacity = 0;
    bool is_valid = message && read_predictor(message, &read);
    struct cw_predictor *dropped = is_valid ? predictor : &read;
    free(dropped->exits.items);
    free(dropped->samples.items);
    if (is_valid)
        *predictor = read;
    return is_valid;
}
