/* Simulated annealing over the movers' radios. Users follow each change of a radio, and at the end
 * the Hungarian method seats them all at once. */
#include "solvers/shared_air/improve.h"

#include "solvers/shared_air/seats.h"

/* Temperatures are in nats for each user of a radio, which is what one step affects. */
#define HOTTEST(model) ((model)->is_wifi ? 0.5 : 0.15)
#define COLDEST(model) ((model)->is_wifi ? 0.02 : 0.015)

/* Less than this is rounding. */
#define LEAST_GAIN 1e-3

enum {
    USER_STEPS = 3 /* with steering, for each step of a radio; they cost far less */
};

struct annealing {
    struct cw_air_state state;
    const struct cw_air_model *model;
    struct cw_random *random;
    double temperature, value, best_value;
    uint32_t *best_levels;
    struct cw_seat *best_seats;
};

static uint32_t draw(struct annealing *run, size_t bound)
{
    return cw_random_below(run->random, (uint32_t)bound);
}

static uint32_t level_of(const struct annealing *run, struct cw_seat radio)
{
    return run->state.levels[cw_state_radio(&run->state, radio)];
}

/* False if the ceiling or a primary user forbids it. */
static bool set_level(struct annealing *run, struct cw_seat radio, uint32_t level)
{
    if (level > cw_model_ceiling(run->model, radio.station, radio.channel))
        return false;
    bool is_raise = level > level_of(run, radio);
    cw_state_set_level(&run->state, radio, level);
    return !is_raise || cw_state_spares_primaries(&run->state, radio.channel);
}

/* Mostly a level near the present one, and never 0. */
static uint32_t draw_level(struct annealing *run, uint32_t present, uint32_t ceiling)
{
    if (ceiling <= 1 || present == 0 || present > ceiling || draw(run, 2) == 0)
        return 1 + draw(run, CW_MAX(ceiling, 1));
    return present == ceiling || (present > 1 && draw(run, 2) == 0) ? present - 1 : present + 1;
}

static void move_users(struct annealing *run, struct cw_seat from, struct cw_seat to)
{
    const uint32_t *first = &run->state.first_users[cw_state_radio(&run->state, from)];
    while (*first != CW_NONE)
        cw_state_seat(&run->state, *first, to);
}

/* Takes a radio, with its users, to a channel that its station does not use. */
static bool retune(struct annealing *run, struct cw_seat from, uint32_t channel, uint32_t level)
{
    struct cw_seat to = {from.station, channel};
    cw_state_set_level(&run->state, from, 0);
    if (!set_level(run, to, level))
        return false;
    move_users(run, from, to);
    return true;
}

static struct cw_seat wifi_radio(const struct annealing *run, uint32_t station)
{
    return (struct cw_seat){station, run->state.channels[station]};
}

/* A mover that could serve one of this mover's users, if a draw finds one; or else any. */
static uint32_t draw_neighbour(struct annealing *run, uint32_t mover)
{
    const cw_positions *audience = &run->model->audiences[mover];
    if (audience->count > 0) {
        const struct cw_model_user *user =
            &run->model->users.items[audience->items[draw(run, audience->count)]];
        uint32_t other = user->servers[draw(run, user->server_count)].station;
        if (other < run->model->movers && other != mover)
            return other;
    }
    return draw(run, run->model->movers);
}

static bool exchange_channels(struct annealing *run, struct cw_seat a, struct cw_seat b)
{
    uint32_t level_a = level_of(run, a), level_b = level_of(run, b);
    return a.channel != b.channel && a.station != b.station && level_a > 0 && level_b > 0 &&
           level_of(run, (struct cw_seat){a.station, b.channel}) == 0 &&
           level_of(run, (struct cw_seat){b.station, a.channel}) == 0 &&
           retune(run, a, b.channel, level_a) && retune(run, b, a.channel, level_b);
}

static bool step_on_wifi(struct annealing *run)
{
    const struct cw_air_model *model = run->model;
    struct cw_seat from = wifi_radio(run, draw(run, model->movers)), to = from;
    uint32_t kind = draw(run, 8), level = level_of(run, from);
    if (kind < 2)
        return exchange_channels(run, from, wifi_radio(run, draw_neighbour(run, from.station)));
    if (kind < 6 && model->channels > 1)
        to.channel = (from.channel + 1 + draw(run, model->channels - 1)) % model->channels;
    uint32_t ceiling = cw_model_ceiling(model, to.station, to.channel);
    if (kind >= 4 || level == 0 || level > ceiling)
        level = draw_level(run, level, ceiling);
    if (!(to.channel == from.channel ? set_level(run, to, level)
                                     : retune(run, from, to.channel, level)))
        return false;
    cw_seats_respond(&run->state, to);
    return true;
}

static bool step_on_scheduled_air(struct annealing *run)
{
    const struct cw_air_model *model = run->model;
    struct cw_seat radio = {draw(run, model->movers), draw(run, model->channels)};
    uint32_t kind = draw(run, 8), level = level_of(run, radio);
    if (level > 0 && kind < 3) {
        struct cw_seat other = {radio.station, draw(run, model->channels)};
        if (level_of(run, other) > 0)
            return exchange_channels(
                run, radio, (struct cw_seat){draw_neighbour(run, radio.station), other.channel});
        if (!retune(run, radio, other.channel, level))
            return false;
        radio = other;
    } else {
        uint32_t ceiling = cw_model_ceiling(model, radio.station, radio.channel);
        if (!set_level(run, radio, level > 0 && kind < 5 ? 0 : draw_level(run, level, ceiling)))
            return false;
    }
    cw_seats_respond(&run->state, radio);
    return level_of(run, radio) == 0 || run->state.loads[cw_state_radio(&run->state, radio)] > 0;
}

static bool step_of_user(struct annealing *run)
{
    const struct cw_air_model *model = run->model;
    uint32_t user = model->roamers.items[draw(run, model->roamers.count)];
    const struct cw_model_user *listener = &model->users.items[user];
    struct cw_air_server server =
        listener->servers[draw(run, 1 + draw(run, listener->server_count))];
    struct cw_seat seat = model->is_wifi
                              ? wifi_radio(run, server.station)
                              : (struct cw_seat){server.station, draw(run, model->channels)};
    if (level_of(run, seat) < server.least_level)
        return false;
    cw_state_seat(&run->state, user, seat);
    return true;
}

static size_t radio_bytes(const struct annealing *run)
{
    return (size_t)run->model->row * run->model->channels * sizeof *run->best_levels;
}

static void note_best(struct annealing *run)
{
    run->best_value = run->value;
    memcpy(run->best_levels, run->state.levels, radio_bytes(run));
    memcpy(run->best_seats, run->state.seats, run->model->users.count * sizeof *run->best_seats);
}

/* Metropolis's rule. */
static void judge(struct annealing *run, bool is_allowed)
{
    double value = is_allowed ? cw_state_value(&run->state) : -INFINITY, loss = run->value - value;
    if (loss > 0 && (loss > 12 * run->temperature ||
                     cw_random_unit(run->random) >= exp(-loss / run->temperature))) {
        cw_state_undo(&run->state);
        return;
    }
    cw_state_keep(&run->state);
    run->value = value;
    if (value > run->best_value + LEAST_GAIN)
        note_best(run);
}

static double users_per_radio(const struct annealing *run)
{
    const struct cw_air_model *model = run->model;
    double radios =
        (double)model->stations.count * (model->is_wifi ? 1 : (model->channels + 1) / 2.0);
    return fmax((double)model->users.count / radios, 1);
}

static void anneal(struct annealing *run)
{
    const struct cw_air_model *model = run->model;
    const struct cw_air_request *request = model->request;
    double span = pow(HOTTEST(model) / COLDEST(model), request->heat);
    double cooling = pow(span, -1 / (double)request->steps);
    run->temperature = request->heat > 0 ? COLDEST(model) * span * users_per_radio(run) : 0;
    for (uint64_t step = 0; step < request->steps; step++) {
        judge(run, model->is_wifi ? step_on_wifi(run) : step_on_scheduled_air(run));
        for (int i = 0; model->is_steered && i < USER_STEPS; i++)
            judge(run, step_of_user(run));
        run->temperature *= cooling;
    }
}

static void return_to_best(struct annealing *run)
{
    const struct cw_air_model *model = run->model;
    for (size_t i = 0; i < model->roamers.count; i++)
        cw_state_seat(&run->state, model->roamers.items[i], (struct cw_seat){CW_NONE, 0});
    for (struct cw_seat radio = {0}; radio.station < model->movers; radio.station++)
        for (radio.channel = 0; radio.channel < model->channels; radio.channel++)
            cw_state_set_level(&run->state, radio,
                               run->best_levels[cw_state_radio(&run->state, radio)]);
    for (size_t i = 0; i < model->roamers.count; i++)
        cw_state_seat(&run->state, model->roamers.items[i],
                      run->best_seats[model->roamers.items[i]]);
    run->value = cw_state_value(&run->state);
    cw_state_keep(&run->state);
}

static void write_best(const struct annealing *run, struct cw_air_plan *plan)
{
    const struct cw_air_model *model = run->model;
    const uint32_t *origins = model->stations.items;
    for (struct cw_seat radio = {0}; radio.station < model->movers; radio.station++)
        for (radio.channel = 0; radio.channel < model->channels; radio.channel++)
            plan->levels[origins[radio.station] * model->channels + radio.channel] =
                (uint16_t)run->best_levels[cw_state_radio(&run->state, radio)];
    for (size_t i = 0; i < model->roamers.count; i++) {
        struct cw_seat seat = run->best_seats[model->roamers.items[i]];
        plan->radios[model->users.items[model->roamers.items[i]].origin] =
            seat.station == CW_NONE ? CW_NONE
                                    : origins[seat.station] * model->channels + seat.channel;
    }
}

static double search(const struct cw_air_model *model, struct cw_air_plan *plan)
{
    struct annealing run = {.model = model, .random = model->request->random};
    cw_state_init(&run.state, model, plan);
    run.best_levels = cw_alloc(radio_bytes(&run), 1);
    run.best_seats = cw_alloc(model->users.count, sizeof *run.best_seats);
    double first_value = run.value = cw_state_value(&run.state);
    note_best(&run);
    if (model->request->steps > 0) {
        anneal(&run);
        return_to_best(&run);
    }
    run.temperature = 0;
    cw_seats_assign(&run.state);
    judge(&run, true);
    write_best(&run, plan);
    cw_state_free(&run.state);
    free(run.best_levels);
    free(run.best_seats);
    return run.best_value - first_value;
}

double cw_air_improve(const struct cw_air_request *request, struct cw_air_plan *plan)
{
    struct cw_air_model *model = cw_air_model_new(request, plan);
    double gain = model->roamers.count > 0 ? search(model, plan) : 0;
    cw_air_model_free(model);
    return gain;
}
