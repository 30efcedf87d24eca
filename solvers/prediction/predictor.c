#include "solvers/prediction/predictor.h"

#include <string.h>

#include "solvers/prediction/forecast.h"

static const double learning_rate = 0.015;
static const double exit_fading = 0.998; /* at each handover */

void cw_predictor_init(struct cw_predictor *predictor, uint64_t key)
{
    *predictor = (struct cw_predictor){.key = key, .weights = cw_initial_weights};
}

void cw_predictor_free(struct cw_predictor *predictor)
{
    free(predictor->nearby.items);
    free(predictor->exits.items);
    free(predictor->samples.items);
    *predictor = (struct cw_predictor){0};
}

/* Keys break ties, so that the order in which relays are listed changes nothing. */
static bool is_nearer(struct cw_point to, struct cw_landmark a, const struct cw_nearby *b)
{
    double a_squared = cw_point_distance_squared(to, a.at);
    double b_squared = cw_point_distance_squared(to, b->at);
    return a_squared < b_squared || (a_squared == b_squared && a.key < b->key);
}

static void add_nearby(struct cw_predictor *predictor, struct cw_landmark other)
{
    struct cw_nearby *nearby = predictor->nearby.items;
    size_t place = predictor->nearby.count;
    for (; place > 0 && is_nearer(predictor->at, other, &nearby[place - 1]); place--)
        if (place < CW_MAX_NEARBY)
            nearby[place] = nearby[place - 1];
    if (place < CW_MAX_NEARBY)
        nearby[place] = (struct cw_nearby){.key = other.key, .at = other.at};
    predictor->nearby.count += predictor->nearby.count < CW_MAX_NEARBY;
}

/* The relay whose border is the last on the straight way from this relay to `to`. */
static struct cw_point last_before(const struct cw_predictor *predictor, struct cw_point to)
{
    struct cw_point last = predictor->at;
    double whole = cw_point_distance_squared(predictor->at, to), latest = 0.5;
    for (size_t i = 0; i < predictor->nearby.count; i++) {
        struct cw_point other = predictor->nearby.items[i].at;
        double lead = whole - cw_point_distance_squared(predictor->at, other);
        double share = lead > 0 ? lead / (lead + cw_point_distance_squared(to, other)) : 0;
        if (share > latest) {
            latest = share;
            last = other;
        }
    }
    return last;
}

void cw_predictor_place(struct cw_predictor *predictor, struct cw_point at,
                        const struct cw_landmark *others, size_t count)
{
    predictor->at = at;
    predictor->nearby.count = 0;
    predictor->nearby.capacity = CW_MIN(count, CW_MAX_NEARBY);
    free(predictor->nearby.items);
    predictor->nearby.items =
        count > 0 ? cw_alloc(predictor->nearby.capacity, sizeof *predictor->nearby.items) : NULL;
    for (size_t i = 0; cw_point_is_valid(at) && i < count; i++)
        if (others[i].key != predictor->key && others[i].key != CW_NO_RELAY &&
            cw_point_is_valid(others[i].at))
            add_nearby(predictor, others[i]);
    struct cw_nearby *nearby = predictor->nearby.items;
    for (size_t i = 0; i < predictor->nearby.count; i++)
        nearby[i].between = last_before(predictor, nearby[i].at);
    size_t closest = CW_MIN(predictor->nearby.count, 4);
    predictor->spacing_m = 0;
    for (size_t i = 0; i < closest; i++)
        predictor->spacing_m += fmax(cw_point_distance(at, nearby[i].at), 1) / (double)closest;
}

struct cw_forecast cw_predictor_observe(const struct cw_predictor *predictor,
                                        struct cw_user_history *history, struct cw_point at,
                                        double elapsed_s)
{
    if (!cw_point_is_valid(at))
        return (struct cw_forecast){0};
    cw_user_history_move(history, predictor->key, at, elapsed_s);
    struct cw_evidence evidence;
    cw_cues_gather(predictor, &history->visit, &history->motion, &evidence);
    if (evidence.count == 0)
        return (struct cw_forecast){0};
    struct cw_reading reading = cw_forecast_read(history, &evidence);
    return cw_forecast_make(&reading, &cw_fitted_regressions);
}

/* When the table is full, the least used exit gives up its place and its samples. */
static uint32_t exit_of(struct cw_predictor *predictor, uint64_t key)
{
    struct cw_exit *exits = predictor->exits.items;
    uint32_t least = 0;
    for (uint32_t i = 0; i < predictor->exits.count; i++) {
        if (exits[i].key == key)
            return i;
        if (exits[i].departures + exits[i].arrivals <
            exits[least].departures + exits[least].arrivals)
            least = i;
    }
    if (predictor->exits.count < CW_MAX_EXITS) {
        CW_PUSH(predictor->exits, (struct cw_exit){.key = key});
        return (uint32_t)predictor->exits.count - 1;
    }
    size_t kept = 0;
    for (size_t i = 0; i < predictor->samples.count; i++) {
        struct cw_sample sample = predictor->samples.items[i];
        if (sample.entry == least)
            sample.entry = CW_MAX_EXITS;
        if (sample.exit != least)
            predictor->samples.items[kept++] = sample;
    }
    predictor->samples.count = kept;
    exits[least] = (struct cw_exit){.key = key};
    return least;
}

/* Makes room for a track. Old visits first shrink to their last fix, and then go. */
static void make_room(struct cw_predictor *predictor, size_t needed)
{
    struct cw_sample *samples = predictor->samples.items;
    size_t count = predictor->samples.count, kept = 0;
    if (count + needed <= CW_MAX_SAMPLES)
        return;
    size_t excess = count + needed - CW_MAX_SAMPLES;
    for (size_t i = 0; i < count; i++) {
        if (excess > 0 && i < count * 2 / 3 && !samples[i].is_last)
            excess--;
        else
            samples[kept++] = samples[i];
    }
    predictor->samples.count = kept - excess;
    memmove(samples, samples + excess, predictor->samples.count * sizeof *samples);
}

static void remember(struct cw_predictor *predictor, const struct cw_visit *visit, uint64_t next)
{
    for (size_t i = 0; i < predictor->exits.count; i++) {
        predictor->exits.items[i].departures *= exit_fading;
        predictor->exits.items[i].arrivals *= exit_fading;
    }
    uint32_t entry = CW_MAX_EXITS;
    if (visit->earlier[0] != CW_NO_RELAY) {
        entry = exit_of(predictor, visit->earlier[0]);
        predictor->exits.items[entry].arrivals++;
    }
    const struct cw_motion *last = &visit->track[visit->track_count - 1];
    double end_s = fmin(last->stay_s + last->interval_s, CW_MAX_STAY_S);
    uint32_t position = exit_of(predictor, next);
    struct cw_exit *exit = &predictor->exits.items[position];
    exit->departures++;
    exit->log_stay += (log(end_s + 1) - exit->log_stay) / exit->departures;
    if (entry == position && visit->earlier[0] != next)
        entry = CW_MAX_EXITS; /* it has just lost its place */
    make_room(predictor, visit->track_count);
    for (const struct cw_motion *fix = visit->track; fix <= last; fix++)
        CW_PUSH(predictor->samples,
                (struct cw_sample){
                    .at = fix->at,
                    .x_mps = (float)fix->velocity.x_mps,
                    .y_mps = (float)fix->velocity.y_mps,
                    .speed_mps = (float)hypot(fix->velocity.x_mps, fix->velocity.y_mps),
                    .earlier = {visit->earlier[0], visit->earlier[1]},
                    .left_s = (float)fmax(end_s - fix->stay_s, 0),
                    .exit = (uint8_t)position,
                    .entry = fix == visit->track ? (uint8_t)entry : CW_MAX_EXITS,
                    .is_last = fix == last,
                });
}

void cw_predictor_learn(struct cw_predictor *predictor, const struct cw_visit *visit, uint64_t next)
{
    if (visit->relay != predictor->key || visit->track_count == 0 || next == CW_NO_RELAY ||
        next == predictor->key)
        return;
    struct cw_evidence evidence;
    cw_cues_gather(predictor, visit, &visit->track[visit->track_count - 1], &evidence);
    cw_cues_train(&evidence, next, learning_rate, &predictor->weights);
    remember(predictor, visit, next);
}
