/* Simulated annealing over the movers' radios. Users follow each change of a radio, and at the end
 * the Hungarian method seats them all at once. */
#include "solvers/shared_air/improve.h"

#include <assert.h>

#include "solvers/shared_air/seats.h"
#include "solvers/shared_air/steps.h"

/* Less than this is rounding. */
#define LEAST_GAIN 1e-3

/* A step that loses this many temperatures is not worth a draw. */
#define HOPELESS 12

enum {
    STEPS_BETWEEN_CLOCKS = 64,
    FEWEST_USER_STEPS = 2, /* with steering, for each step of a radio; they cost far less */
};

/* Temperatures are in nats for each user of a radio, which is what one step affects. */
struct schedule {
    double hottest, coldest;
};

static const struct schedule wifi_schedule = {0.25, 0.05}, uncertain_schedule = {0.18, 0.02},
                             scheduled_schedule = {0.08, 0.015};

/* The shape of a plan settles between those. This share of the steps is left to polish it. */
#define POLISH_SHARE 0.15

struct annealing {
    struct cw_air_state state;
    const struct cw_air_model *model;
    double temperature, value, best_value;
    uint32_t *best_levels;
    struct cw_air_seat *best_seats;
};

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

/* Metropolis's rule. A step that leaves a user unserved needs no closer look. */
static void judge(struct annealing *run, bool is_allowed)
{
    is_allowed &= run->state.totals.unserved <= run->state.kept_totals.unserved;
    double value = is_allowed ? cw_state_value(&run->state) : -INFINITY, loss = run->value - value;
    if (loss > 0 &&
        (loss > HOPELESS * run->temperature ||
         cw_random_unit(run->model->request->random) >= exp(-loss / run->temperature))) {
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
    return fmax((double)model->total_weight / model->whole / radios, 1);
}

/* Tries every radio that could reach each user that has none. */
static void reach_unserved(struct annealing *run)
{
    const struct cw_air_model *model = run->model;
    for (size_t i = 0; i < model->roamers.count; i++) {
        uint32_t user = model->roamers.items[i];
        const struct cw_model_user *listener = &model->users.items[user];
        for (size_t k = 0; k < (size_t)listener->server_count * model->channels; k++) {
            struct cw_air_server server = listener->servers[k / model->channels];
            struct cw_air_seat radio = {server.station, (uint32_t)(k % model->channels)};
            if (run->state.seats[user].station == CW_NONE && radio.station < model->movers)
                judge(run,
                      cw_step_to(&run->state, radio,
                                 CW_MAX(server.least_level, cw_state_level(&run->state, radio))));
        }
    }
}

/* Annealing leaves an idle access point anywhere. It goes back to where it was, if that is no loss.
 */
static void restore_idle(struct annealing *run, const struct cw_air_plan *plan)
{
    const struct cw_air_model *model = run->model;
    struct cw_air_state *state = &run->state;
    for (uint32_t mover = 0; model->is_wifi && mover < model->movers; mover++) {
        const uint16_t *levels =
            &plan->levels[(size_t)model->stations.items[mover] * model->channels];
        struct cw_air_seat now = {mover, state->channels[mover]}, before = {mover, 0};
        while (before.channel + 1 < model->channels && levels[before.channel] == 0)
            before.channel++;
        if (state->activity[cw_state_radio(state, now)] > 0 || levels[before.channel] == 0)
            continue;
        uint32_t level = model->is_steered ? levels[before.channel] : cw_state_level(state, now);
        cw_state_set_level(state, now, 0);
        cw_state_set_level(state, before, level);
        judge(run,
              level <= cw_model_ceiling(model, before) && !cw_state_harmed(state, before.channel));
    }
}

static void return_to_best(struct annealing *run)
{
    const struct cw_air_model *model = run->model;
    for (size_t i = 0; i < model->roamers.count; i++)
        cw_state_seat(&run->state, model->roamers.items[i], CW_NO_SEAT);
    for (struct cw_air_seat radio = {0}; radio.station < model->movers; radio.station++)
        for (radio.channel = 0; radio.channel < model->channels; radio.channel++)
            cw_state_set_level(&run->state, radio,
                               run->best_levels[cw_state_radio(&run->state, radio)]);
    for (size_t i = 0; i < model->roamers.count; i++)
        cw_state_seat(&run->state, model->roamers.items[i],
                      run->best_seats[model->roamers.items[i]]);
    run->value = cw_state_value(&run->state);
    cw_state_keep(&run->state);
}

/* Cools from `hottest` to `coldest`, and returns to the best plan seen. */
static void cool(struct annealing *run, double steps, double hottest, double coldest)
{
    const struct cw_air_model *model = run->model;
    size_t user_steps =
        model->is_steered ? CW_MAX(model->roamers.count / model->movers / 3, FEWEST_USER_STEPS) : 0;
    double cooling = pow(coldest / hottest, 1 / steps);
    run->temperature = model->request->heat > 0 ? hottest * users_per_radio(run) : 0;
    for (uint64_t step = 0; step < (uint64_t)ceil(steps); step++) {
        if (step % STEPS_BETWEEN_CLOCKS == 0 && cw_deadline_has_passed(model->request->deadline))
            break;
        judge(run, cw_step_radio(&run->state));
        for (size_t i = 0; i < user_steps; i++)
            judge(run, cw_step_user(&run->state));
        run->temperature *= cooling;
    }
    run->temperature = 0;
    return_to_best(run);
}

static void anneal(struct annealing *run)
{
    const struct cw_air_model *model = run->model;
    struct schedule schedule = !model->is_wifi       ? scheduled_schedule
                               : model->is_uncertain ? uncertain_schedule
                                                     : wifi_schedule;
    /* A guessed user makes each step dearer by its samples, so there are fewer. */
    double samples = (double)model->rows.count / model->width * model->whole / model->total_weight;
    double steps = (double)model->request->steps / samples, coldest = schedule.coldest;
    cool(run, steps * (1 - POLISH_SHARE),
         coldest * pow(schedule.hottest / coldest, model->request->heat), coldest);
    cool(run, steps * POLISH_SHARE, coldest / 2, coldest / 10);
}

/* Of a guessed user that is not steered, the air knows only whether it hears its own station. */
static uint32_t radio_of(const struct cw_air_state *state, uint32_t user)
{
    const struct cw_air_model *model = state->model;
    const struct cw_model_user *listener = &model->users.items[user];
    struct cw_air_seat seat = state->seats[user];
    if (listener->weight < model->whole) {
        uint32_t own = model->request->air->users.items[listener->origin].stations.items[0].to;
        seat.station = listener->servers[0].station;
        seat.channel = state->channels[seat.station];
        if (model->stations.items[seat.station] != own || !cw_seats_can_hear(state, user, seat))
            return CW_NONE;
    }
    return seat.station == CW_NONE
               ? CW_NONE
               : model->stations.items[seat.station] * model->channels + seat.channel;
}

static void write_plan(const struct cw_air_state *state, struct cw_air_plan *plan)
{
    const struct cw_air_model *model = state->model;
    for (struct cw_air_seat radio = {0}; radio.station < model->movers; radio.station++)
        for (radio.channel = 0; radio.channel < model->channels; radio.channel++)
            plan->levels[model->stations.items[radio.station] * model->channels + radio.channel] =
                (uint16_t)cw_state_level(state, radio);
    for (size_t i = 0; i < model->roamers.count; i++)
        plan->radios[model->users.items[model->roamers.items[i]].origin] =
            radio_of(state, model->roamers.items[i]);
}

/* On scheduled air a radio with no users would only take from the primary users' limits. */
static void silence_empty(struct annealing *run)
{
    const struct cw_air_model *model = run->model;
    for (struct cw_air_seat radio = {0}; !model->is_wifi && radio.station < model->movers;
         radio.station++)
        for (radio.channel = 0; radio.channel < model->channels; radio.channel++)
            if (run->state.activity[cw_state_radio(&run->state, radio)] == 0)
                cw_state_set_level(&run->state, radio, 0);
    judge(run, true);
}

static double search(const struct cw_air_model *model, struct cw_air_plan *plan)
{
    struct annealing run = {.model = model};
    cw_state_init(&run.state, model, plan);
    run.best_levels = cw_alloc(radio_bytes(&run), 1);
    run.best_seats = cw_alloc(model->users.count, sizeof *run.best_seats);
    double first_value = run.value = cw_state_value(&run.state);
    note_best(&run);
    cw_seats_fill(&run.state);
    judge(&run, true);
    if (model->request->steps > 0) {
        silence_empty(&run);
        reach_unserved(&run);
        anneal(&run);
        silence_empty(&run);
        reach_unserved(&run);
    }
    cw_seats_assign(&run.state);
    judge(&run, true);
    restore_idle(&run, plan);
    double gain = run.value > first_value + LEAST_GAIN ? run.value - first_value : 0;
    if (gain > 0)
        write_plan(&run.state, plan);
    cw_state_free(&run.state);
    free(run.best_levels);
    free(run.best_seats);
    return gain;
}

double cw_air_improve(const struct cw_air_request *request, struct cw_air_plan *plan)
{
    assert(request->mover_count <= CW_MAX_MOVERS);
    struct cw_air_model *model = cw_air_model_new(request, plan);
    double gain = model->roamers.count > 0 ? search(model, plan) : 0;
    cw_air_model_free(model);
    return gain;
}
