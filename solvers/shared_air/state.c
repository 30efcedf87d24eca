#include "solvers/shared_air/state.h"

/* In nats: what a user with no radio costs beyond the lowest rate, and a user whose signal turns
 * out too weak costs in all. */
#define UNSERVED_COST 10.0
#define LOST_USER_COST 6.0F

/* Max-min takes the mean of the rates to this power. Rates are in units that keep it a float. */
#define MAX_MIN_POWER (-8.0)
#define RATE_UNIT_BPS 1e6

static void put(struct cw_air_state *state, void *place, const void *value)
{
    if (state->undo.count == state->undo.capacity)
        CW_RESERVE(state->undo, state->undo.count + 1);
    struct cw_undo *undo = &state->undo.items[state->undo.count++];
    undo->place = place;
    memcpy(&undo->old, place, sizeof undo->old);
    memcpy(place, value, sizeof undo->old);
}

static void put_count(struct cw_air_state *state, uint32_t *place, uint32_t value)
{
    put(state, place, &value);
}

static void put_float(struct cw_air_state *state, float *place, float value)
{
    if (*place != value)
        put(state, place, &value);
}

/* Separate sums for each lane let the compiler use vector units without reordering anything. */
static float sum_of_products(const float *a, const float *b, const float *c, uint32_t count)
{
    float low[4] = {0}, high[4] = {0};
    for (size_t i = 0; i < count; i += CW_LANES) {
        for (size_t k = 0; k < 4; k++)
            low[k] += a[i + k] * b[i + k] * c[i + k];
        for (size_t k = 0; k < 4; k++)
            high[k] += a[i + 4 + k] * b[i + 4 + k] * c[i + 4 + k];
    }
    for (size_t k = 0; k < 4; k++)
        low[k] += high[k];
    return (low[0] + low[1]) + (low[2] + low[3]);
}

static void mark_stale(struct cw_air_state *state, uint32_t channel)
{
    if (!state->is_stale[channel])
        state->stale.items[state->stale.count++] = channel;
    state->is_stale[channel] = true;
}

static void update_activity(struct cw_air_state *state, struct cw_seat seat)
{
    size_t radio = cw_state_radio(state, seat);
    bool is_active = state->levels[radio] > 0 &&
                     (state->loads[radio] > 0 || state->model->is_busy[seat.station]);
    if (is_active != (state->activity[radio] > 0)) {
        put_float(state, &state->activity[radio], is_active);
        mark_stale(state, seat.channel);
    }
}

static const float *unheard_from(const struct cw_air_state *state, uint32_t station)
{
    const struct cw_air_model *model = state->model;
    uint32_t level =
        state->levels[cw_state_radio(state, (struct cw_seat){station, state->channels[station]})];
    return &model->unheard[((size_t)station * (model->levels + 1) + level) * model->row];
}

static void update_hidden(struct cw_air_state *state, uint32_t station)
{
    uint32_t row = state->model->row;
    const float *unheard = unheard_from(state, station);
    for (uint32_t other = 0; other < state->model->stations.count; other++) {
        float chance = CW_MIN(unheard[other], unheard_from(state, other)[station]);
        if (other != station && chance != state->hidden[station * row + other]) {
            put_float(state, &state->hidden[station * row + other], chance);
            put_float(state, &state->hidden[other * row + station], chance);
        }
    }
}

void cw_state_set_level(struct cw_air_state *state, struct cw_seat seat, uint32_t level)
{
    size_t radio = cw_state_radio(state, seat);
    state->cost += state->costs[radio] * (float)((level == 0) - (state->levels[radio] == 0));
    put_count(state, &state->levels[radio], level);
    update_activity(state, seat);
    mark_stale(state, seat.channel);
    if (state->model->is_wifi && level > 0) {
        put_count(state, &state->channels[seat.station], seat.channel);
        update_hidden(state, seat.station);
    }
}

static double rate_worth(const struct cw_air_model *model, double rate_bps)
{
    double rate = fmax(rate_bps, CW_FLOOR_BPS);
    if (model->request->objective == CW_OBJECTIVE_PROPORTIONAL)
        return log(rate);
    if (model->request->objective == CW_OBJECTIVE_THROUGHPUT)
        return rate / RATE_UNIT_BPS;
    double power = RATE_UNIT_BPS / rate;
    for (double exponent = -1; exponent > MAX_MIN_POWER; exponent *= 2)
        power *= power;
    return power;
}

/* From the users' speeds as they stand. */
static void update_worth(struct cw_air_state *state, size_t radio)
{
    const struct cw_air_model *model = state->model;
    uint32_t count = 0;
    float worth = 0;
    for (uint32_t user = state->first_users[radio]; user != CW_NONE;
         user = state->next_users[user]) {
        if (model->is_plain) {
            worth += state->log_speeds[user];
        } else {
            state->speeds_bps[count] = expf(state->log_speeds[user]);
            state->demands_bps[count] = model->users.items[user].demand_bps;
        }
        count++;
    }
    if (model->is_plain && count > 0) {
        float log_airtime = state->airtimes[radio] < 1 ? logf(state->airtimes[radio]) : 0;
        worth += (float)count * (log_airtime - state->logs[count]);
    } else if (count > 0) {
        cw_share_airtime(state->speeds_bps, state->demands_bps, count, state->airtimes[radio]);
        for (uint32_t i = 0; i < count; i++)
            worth += (float)rate_worth(model, state->speeds_bps[i]);
    }
    state->sum += (double)worth - state->worths[radio];
    put_float(state, &state->worths[radio], worth);
}

static void unseat(struct cw_air_state *state, uint32_t user)
{
    struct cw_seat seat = state->seats[user];
    size_t radio = cw_state_radio(state, seat);
    uint32_t *link = &state->first_users[radio];
    while (*link != user)
        link = &state->next_users[*link];
    put_count(state, link, state->next_users[user]);
    put_count(state, &state->loads[radio], state->loads[radio] - 1);
    update_activity(state, seat);
    if (state->loads[radio] == 0 && !state->model->is_wifi && !state->model->is_busy[seat.station])
        cw_state_set_level(state, seat, 0);
    if (state->loads[radio] == 0 || !state->is_stale[seat.channel])
        update_worth(state, radio);
}

void cw_state_seat(struct cw_air_state *state, uint32_t user, struct cw_seat seat)
{
    struct cw_seat *own = &state->seats[user];
    if (own->station == seat.station && (seat.station == CW_NONE || own->channel == seat.channel))
        return;
    put_count(state, &state->unserved,
              state->unserved + (seat.station == CW_NONE) - (own->station == CW_NONE));
    if (own->station != CW_NONE)
        unseat(state, user);
    put_count(state, &own->station, seat.station);
    put_count(state, &own->channel, seat.channel);
    if (seat.station == CW_NONE)
        return;
    size_t radio = cw_state_radio(state, seat);
    put_count(state, &state->next_users[user], state->first_users[radio]);
    put_count(state, &state->first_users[radio], user);
    put_count(state, &state->loads[radio], state->loads[radio] + 1);
    update_activity(state, seat);
    if (!state->is_stale[seat.channel]) {
        put_float(state, &state->log_speeds[user], cw_state_log_speed(state, user, seat));
        update_worth(state, radio);
    }
}

static void spread_on(struct cw_air_state *state, uint32_t channel)
{
    const struct cw_air_model *model = state->model;
    size_t first = (size_t)channel * model->row;
    const float *activity = &state->activity[first];
    float senders = model->is_wifi ? sum_of_products(activity, activity, activity, model->row) : 0;
    for (uint32_t station = 0; station < model->stations.count; station++) {
        size_t radio = first + station;
        if (model->is_wifi && state->levels[radio] > 0) {
            const float *hidden = &state->hidden[station * model->row];
            float contenders = senders - activity[station] -
                               sum_of_products(activity, activity, hidden, model->row) +
                               model->outer_contenders[station * model->channels + channel];
            put_float(state, &state->airtimes[radio], 1 / (1 + CW_MAX(contenders, 0)));
        }
        put_float(state, &state->emissions[radio],
                  activity[station] * state->airtimes[radio] *
                      model->level_shares[state->levels[radio]]);
    }
}

void cw_state_spread(struct cw_air_state *state)
{
    for (size_t i = 0; i < state->stale.count; i++)
        spread_on(state, state->stale.items[i]);
}

float cw_state_log_speed(const struct cw_air_state *state, uint32_t user, struct cw_seat seat)
{
    const struct cw_air_model *model = state->model;
    const struct cw_model_user *listener = &model->users.items[user];
    float signal = listener->received[seat.station] *
                   model->level_shares[state->levels[cw_state_radio(state, seat)]];
    float unwanted =
        listener->background[seat.channel] +
        sum_of_products(&state->emissions[seat.channel * model->row],
                        &state->hidden[seat.station * model->row], listener->received, model->row);
    float log_speed = cw_curve_at(listener->log_speed, signal / unwanted);
    if (model->request->error_db == 0)
        return log_speed;
    return log_speed -
           LOST_USER_COST * cw_curve_at(&model->shortfall, signal / model->receive_threshold);
}

bool cw_state_spares_primaries(const struct cw_air_state *state, uint32_t channel)
{
    const struct cw_air_model *model = state->model;
    const uint32_t *levels = &state->levels[channel * model->row];
    for (size_t i = 0; i < model->primaries.count; i++) {
        const struct cw_model_primary *primary = &model->primaries.items[i];
        double total = 0;
        for (uint32_t mover = 0; primary->channel == channel && mover < model->movers; mover++)
            total += primary->shares[mover] * model->level_shares[levels[mover]];
        if (total > 1)
            return false;
    }
    return true;
}

static void value_channel(struct cw_air_state *state, uint32_t channel)
{
    for (struct cw_seat seat = {0, channel}; seat.station < state->model->stations.count;
         seat.station++) {
        size_t radio = cw_state_radio(state, seat);
        if (state->loads[radio] == 0)
            continue;
        for (uint32_t user = state->first_users[radio]; user != CW_NONE;
             user = state->next_users[user])
            put_float(state, &state->log_speeds[user], cw_state_log_speed(state, user, seat));
        update_worth(state, radio);
    }
}

static void forget_stale(struct cw_air_state *state)
{
    while (state->stale.count > 0)
        state->is_stale[state->stale.items[--state->stale.count]] = false;
}

/* Terms of max-min differ by too many orders of magnitude for a running sum. */
static double sum_afresh(const struct cw_air_state *state)
{
    double sum = 0;
    for (size_t radio = 0; radio < (size_t)state->model->channels * state->model->row; radio++)
        sum += state->worths[radio];
    return sum;
}

double cw_state_value(struct cw_air_state *state)
{
    const struct cw_air_model *model = state->model;
    cw_state_spread(state);
    for (size_t i = 0; i < state->stale.count; i++)
        value_channel(state, state->stale.items[i]);
    forget_stale(state);
    double users = (double)model->users.count,
           value = -state->cost - UNSERVED_COST * state->unserved;
    if (model->request->objective == CW_OBJECTIVE_PROPORTIONAL)
        return value + state->sum + state->unserved * log(CW_FLOOR_BPS);
    double lowest = state->unserved * rate_worth(model, 0);
    if (model->request->objective == CW_OBJECTIVE_THROUGHPUT)
        return value + users * log(state->sum + lowest);
    return value + users * log(sum_afresh(state) + lowest + 1e-300) / MAX_MIN_POWER;
}

void cw_state_keep(struct cw_air_state *state)
{
    state->undo.count = 0;
    state->kept_sum = state->sum;
    state->kept_cost = state->cost;
}

void cw_state_undo(struct cw_air_state *state)
{
    for (size_t i = state->undo.count; i-- > 0;)
        memcpy(state->undo.items[i].place, &state->undo.items[i].old, sizeof(uint32_t));
    state->undo.count = 0;
    state->sum = state->kept_sum;
    state->cost = state->kept_cost;
    forget_stale(state);
}

static void *filled(size_t count, uint32_t word)
{
    uint32_t *words = cw_alloc(count, sizeof *words);
    for (size_t i = 0; i < count; i++)
        words[i] = word;
    return words;
}

static void load_plan(struct cw_air_state *state, const struct cw_air_plan *plan)
{
    const struct cw_air_model *model = state->model;
    struct cw_index place_of_station = {0};
    for (struct cw_seat seat = {0}; seat.station < model->stations.count; seat.station++) {
        uint32_t origin = model->stations.items[seat.station];
        cw_index_put(&place_of_station, origin, seat.station);
        for (seat.channel = 0; seat.channel < model->channels; seat.channel++)
            cw_state_set_level(state, seat, plan->levels[origin * model->channels + seat.channel]);
    }
    for (uint32_t user = 0; user < model->users.count; user++) {
        uint32_t radio = plan->radios[model->users.items[user].origin];
        if (radio == CW_NONE)
            continue;
        struct cw_seat seat = {cw_index_get(&place_of_station, radio / model->channels),
                               radio % model->channels};
        cw_state_seat(state, user, seat);
        state->costs[cw_state_radio(state, seat)] += (float)model->request->change_cost;
    }
    cw_index_free(&place_of_station);
}

void cw_state_init(struct cw_air_state *state, const struct cw_air_model *model,
                   const struct cw_air_plan *plan)
{
    size_t row = model->row, radios = row * model->channels, users = model->users.count;
    *state = (struct cw_air_state){.model = model,
                                   .levels = filled(radios, 0),
                                   .loads = filled(radios, 0),
                                   .first_users = filled(radios, CW_NONE),
                                   .channels = filled(row, 0),
                                   .seats = filled(2 * users, CW_NONE),
                                   .next_users = filled(users, CW_NONE),
                                   .unserved = (uint32_t)users,
                                   .activity = cw_alloc(radios, sizeof(float)),
                                   .airtimes = cw_alloc(radios, sizeof(float)),
                                   .emissions = cw_alloc(radios, sizeof(float)),
                                   .hidden = cw_alloc(row * row, sizeof(float)),
                                   .log_speeds = cw_alloc(users, sizeof(float)),
                                   .worths = cw_alloc(radios, sizeof(float)),
                                   .costs = cw_alloc(radios, sizeof(float)),
                                   .is_stale = cw_alloc(model->channels, sizeof(bool)),
                                   .speeds_bps = cw_alloc(users, sizeof(double)),
                                   .demands_bps = cw_alloc(users, sizeof(double)),
                                   .logs = cw_alloc(users + 2, sizeof(float))};
    CW_RESERVE(state->stale, model->channels);
    for (size_t radio = 0; radio < radios; radio++)
        state->airtimes[radio] = 1;
    for (size_t pair = 0; pair < row * row; pair++)
        state->hidden[pair] = pair / row != pair % row;
    for (size_t count = 1; count < users + 2; count++)
        state->logs[count] = logf((float)count);
    load_plan(state, plan);
    cw_state_value(state);
    cw_state_keep(state);
}

void cw_state_free(struct cw_air_state *state)
{
    void *arrays[] = {state->levels,     state->loads,       state->first_users, state->channels,
                      state->seats,      state->next_users,  state->activity,    state->airtimes,
                      state->emissions,  state->hidden,      state->log_speeds,  state->worths,
                      state->costs,      state->is_stale,    state->stale.items, state->undo.items,
                      state->speeds_bps, state->demands_bps, state->logs};
    for (size_t i = 0; i < CW_COUNT(arrays); i++)
        free(arrays[i]);
}
