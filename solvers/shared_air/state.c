#include "solvers/shared_air/state.h"

/* In nats: what it costs if a user's signal turns out too weak. */
#define LOST_USER_COST 4.0F

#define MOSTLY_SENDING 0.7F /* a share of the air */
#define LEAST_CHANCE 0.05F  /* of contending, for a radio to count as starving another */

/* Max-min takes the mean of the rates to the power of minus 2 ^ MAX_MIN_SQUARINGS. Rates are in
 * units that keep it a float. */
#define MAX_MIN_SQUARINGS 3
#define RATE_UNIT_BPS 1e6

/* Nearly all the time goes into such functions. Wider vectors change no result, as the order of
 * every sum is fixed. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define HOT __attribute__((target_clones("avx2", "default"), flatten))
#else
#define HOT
#endif

typedef float half_lanes __attribute__((vector_size(CW_LANES / 2 * sizeof(float))));
typedef float lanes __attribute__((vector_size(CW_LANES * sizeof(float))));

enum {
    MASK_BITS = 32,
    STALE_WORTHS = 1,
    STALE_AIRTIMES = 2,
};

static inline void put(struct cw_air_state *state, void *place, const void *value)
{
    if (state->undo.count == state->undo.capacity)
        CW_RESERVE(state->undo, state->undo.count + 1);
    struct cw_undo *undo = &state->undo.items[state->undo.count++];
    undo->place = place;
    memcpy(&undo->old, place, sizeof undo->old);
    memcpy(place, value, sizeof undo->old);
}

static inline void put_count(struct cw_air_state *state, uint32_t *place, uint32_t value)
{
    put(state, place, &value);
}

static inline void put_float(struct cw_air_state *state, float *place, float value)
{
    put(state, place, &value);
}

static inline float sum_of_products(const float *a, const float *b, const float *c, uint32_t count)
{
    lanes sums = {0}, x, y, z;
    for (size_t i = 0; i < count; i += CW_LANES) {
        memcpy(&x, a + i, sizeof x);
        memcpy(&y, b + i, sizeof y);
        memcpy(&z, c + i, sizeof z);
        sums += x * y * z;
    }
    half_lanes half = (half_lanes){sums[0], sums[1], sums[2], sums[3]} +
                      (half_lanes){sums[4], sums[5], sums[6], sums[7]};
    return (half[0] + half[2]) + (half[1] + half[3]);
}

static size_t mask_words(const struct cw_air_model *model)
{
    return (model->row + MASK_BITS - 1) / MASK_BITS;
}

/* Fills in the stations that have a radio on a channel, and counts them. */
static uint32_t list_radios(const struct cw_air_state *state, uint32_t channel, uint32_t *stations)
{
    uint32_t count = 0;
    size_t words = mask_words(state->model);
    for (uint32_t word = 0; word < words; word++)
        for (uint32_t bits = state->on_masks[channel * words + word]; bits; bits &= bits - 1)
            stations[count++] = word * MASK_BITS + (uint32_t)__builtin_ctz(bits);
    return count;
}

static void mark_stale(struct cw_air_state *state, uint32_t channel)
{
    if (!state->staleness[channel])
        state->stale.items[state->stale.count++] = channel;
    state->staleness[channel] = STALE_WORTHS | (state->model->is_wifi ? STALE_AIRTIMES : 0);
}

static void update_emission(struct cw_air_state *state, size_t radio)
{
    put_float(state, &state->emissions[radio],
              state->activity[radio] * state->airtimes[radio] *
                  state->model->level_shares[state->levels[radio]]);
}

static void update_activity(struct cw_air_state *state, struct cw_air_seat seat)
{
    size_t radio = cw_state_radio(state, seat);
    bool is_active = state->levels[radio] > 0 &&
                     (state->loads[radio] > 0 || state->model->is_busy[seat.station]);
    if (is_active != (state->activity[radio] > 0)) {
        put_float(state, &state->activity[radio], is_active);
        update_emission(state, radio);
        mark_stale(state, seat.channel);
    }
}

static const float *unheard_from(const struct cw_air_state *state, uint32_t station)
{
    const struct cw_air_model *model = state->model;
    return &model->unheard[((size_t)station * (model->levels + 1) + state->sensed_levels[station]) *
                           model->row];
}

static void update_hidden(struct cw_air_state *state, uint32_t station)
{
    uint32_t row = state->model->row;
    const float *unheard = unheard_from(state, station);
    for (uint32_t other = 0; other < state->model->stations.count; other++) {
        float chance = CW_MIN(unheard[other], unheard_from(state, other)[station]);
        if (chance != state->hidden[station * row + other] && other != station) {
            put_float(state, &state->hidden[station * row + other], chance);
            put_float(state, &state->hidden[other * row + station], chance);
        }
    }
}

void cw_state_set_level(struct cw_air_state *state, struct cw_air_seat seat, uint32_t level)
{
    size_t radio = cw_state_radio(state, seat);
    if (level == state->levels[radio])
        return;
    uint32_t *mask =
        &state->on_masks[seat.channel * mask_words(state->model) + seat.station / MASK_BITS];
    if (level == 0 || state->levels[radio] == 0)
        put_count(state, mask, *mask ^ 1U << seat.station % MASK_BITS);
    put_count(state, &state->levels[radio], level);
    update_activity(state, seat);
    update_emission(state, radio);
    mark_stale(state, seat.channel);
    if (!state->model->is_wifi || level == 0)
        return;
    put_count(state, &state->channels[seat.station], seat.channel);
    if (level != state->sensed_levels[seat.station]) {
        put_count(state, &state->sensed_levels[seat.station], level);
        update_hidden(state, seat.station);
    }
}

static double rate_worth(const struct cw_air_model *model, double rate_bps)
{
    double rate = CW_MAX(rate_bps, CW_FLOOR_BPS);
    if (model->request->objective == CW_OBJECTIVE_PROPORTIONAL)
        return log(rate);
    if (model->request->objective == CW_OBJECTIVE_THROUGHPUT)
        return rate / RATE_UNIT_BPS;
    double power = RATE_UNIT_BPS / rate;
    for (int i = 0; i < MAX_MIN_SQUARINGS; i++)
        power *= power;
    return power;
}

/* A user takes as many turns as its weight. */
static float worth_by_rates(struct cw_air_state *state, size_t radio)
{
    const struct cw_air_model *model = state->model;
    uint32_t count = 0;
    for (uint32_t user = state->first_users[radio]; user != CW_NONE;
         user = state->next_users[user]) {
        double speed_bps = expf(state->log_speeds[user]);
        for (uint32_t turn = 0; turn < model->users.items[user].weight; turn++) {
            state->speeds_bps[count] = speed_bps;
            state->demands_bps[count++] = model->users.items[user].demand_bps;
        }
    }
    cw_share_airtime(state->speeds_bps, state->demands_bps, count,
                     (double)expf(state->log_airtimes[radio]) * model->whole);
    double worth = 0, term = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (i == 0 || state->speeds_bps[i] != state->speeds_bps[i - 1])
            term = rate_worth(model, state->speeds_bps[i]);
        worth += term;
    }
    return (float)worth;
}

static void set_worth(struct cw_air_state *state, size_t radio, float log_speed_sum)
{
    uint32_t load = state->loads[radio];
    float worth =
        state->model->is_plain || load == 0
            ? log_speed_sum + (float)load * state->log_airtimes[radio] - state->crowding[load]
            : worth_by_rates(state, radio);
    state->totals.worth += (double)worth - state->worths[radio];
    put_float(state, &state->worths[radio], worth);
}

/* From the users' speeds as they stand. */
static void update_worth(struct cw_air_state *state, size_t radio)
{
    float sum = 0;
    for (uint32_t user = state->first_users[radio]; user != CW_NONE; user = state->next_users[user])
        sum += (float)state->model->users.items[user].weight * state->log_speeds[user];
    set_worth(state, radio, sum);
}

static void unseat(struct cw_air_state *state, uint32_t user)
{
    struct cw_air_seat seat = state->seats[user];
    size_t radio = cw_state_radio(state, seat);
    uint32_t *link = &state->first_users[radio];
    while (*link != user)
        link = &state->next_users[*link];
    put_count(state, link, state->next_users[user]);
    put_count(state, &state->loads[radio],
              state->loads[radio] - state->model->users.items[user].weight);
    update_activity(state, seat);
    if (state->loads[radio] == 0 && !state->model->is_wifi && !state->model->is_busy[seat.station])
        cw_state_set_level(state, seat, 0);
    if (state->loads[radio] == 0 || !state->staleness[seat.channel])
        update_worth(state, radio);
}

void cw_state_seat(struct cw_air_state *state, uint32_t user, struct cw_air_seat seat)
{
    const struct cw_model_user *listener = &state->model->users.items[user];
    struct cw_air_seat *own = &state->seats[user];
    uint32_t weight = listener->weight;
    if (cw_seat_equal(*own, seat))
        return;
    if (listener->home.station != CW_NONE) {
        state->totals.moved += cw_seat_equal(*own, listener->home) ? weight : 0;
        state->totals.moved -= cw_seat_equal(seat, listener->home) ? weight : 0;
    }
    if (own->station == CW_NONE)
        state->totals.unserved -= weight;
    else
        unseat(state, user);
    put_count(state, &own->station, seat.station);
    put_count(state, &own->channel, seat.channel);
    if (seat.station == CW_NONE) {
        state->totals.unserved += weight;
        return;
    }
    size_t radio = cw_state_radio(state, seat);
    put_count(state, &state->next_users[user], state->first_users[radio]);
    put_count(state, &state->first_users[radio], user);
    put_count(state, &state->loads[radio], state->loads[radio] + weight);
    update_activity(state, seat);
    if (!state->staleness[seat.channel]) {
        put_float(state, &state->log_speeds[user], cw_state_log_speed(state, user, seat));
        update_worth(state, radio);
    }
}

/* The chance that two of a radio's contenders do not sense each other. One or the other is then
 * nearly always sending, and real carrier sense leaves the radio between them far less than its
 * share. `stations` are those on the channel. */
static inline float chance_of_starving(const struct cw_air_state *state, const float *activity,
                                       size_t station, const uint32_t *stations, uint32_t count)
{
    size_t row = state->model->row;
    float senses[CW_MAX_MOVERS + CW_MAX_ONLOOKERS], pairs = 0;
    for (size_t other = 0; other < row; other++)
        senses[other] = 1 - state->hidden[station * row + other];
    senses[station] = 0;
    for (uint32_t i = 0; i < count && pairs < 2; i++) {
        size_t other = stations[i];
        if (senses[other] * activity[other] > LEAST_CHANCE)
            pairs += senses[other] *
                     sum_of_products(activity, senses, &state->hidden[other * row], (uint32_t)row);
    }
    return CW_MIN(pairs / 2, 1); /* each pair came up twice */
}

HOT static void spread_on(struct cw_air_state *state, uint32_t channel)
{
    const struct cw_air_model *model = state->model;
    size_t first = (size_t)channel * model->row;
    const float *activity = &state->activity[first];
    float senders = sum_of_products(activity, activity, activity, model->row);
    uint32_t stations[CW_MAX_MOVERS + CW_MAX_ONLOOKERS],
        count = list_radios(state, channel, stations);
    for (uint32_t i = 0; i < count; i++) {
        size_t station = stations[i], radio = first + station;
        float contenders =
            senders - activity[station] -
            sum_of_products(activity, activity, &state->hidden[station * model->row], model->row) +
            model->outer_contenders[station * model->channels + channel];
        float airtime = 1 / (1 + CW_MAX(contenders, 0));
        bool has_changed = airtime != state->airtimes[radio];
        if (has_changed) {
            put_float(state, &state->airtimes[radio], airtime);
            update_emission(state, radio);
        }
        float cost = contenders > 1 ? (float)model->request->starvation_cost : 0;
        if (cost > 0)
            cost *= chance_of_starving(state, activity, station, stations, count);
        if (has_changed || cost != state->starvation_costs[radio]) {
            put_float(state, &state->starvation_costs[radio], cost);
            put_float(state, &state->log_airtimes[radio], logf(airtime) - cost);
        }
    }
    state->staleness[channel] = STALE_WORTHS;
}

void cw_state_spread(struct cw_air_state *state)
{
    for (size_t i = 0; i < state->stale.count; i++)
        if (state->staleness[state->stale.items[i]] & STALE_AIRTIMES)
            spread_on(state, state->stale.items[i]);
}

/* While its station waits for a contender that the user does not hear, a user locks on to any
 * hidden radio that it can detect, and then misses its own frames. Powers are weighted by airtime.
 */
static inline bool is_captured(const struct cw_air_state *state, struct cw_air_seat seat,
                               const float *received, float hidden)
{
    const struct cw_air_model *model = state->model;
    size_t first = (size_t)seat.channel * model->row, radio = first + seat.station;
    if (state->airtimes[radio] > MOSTLY_SENDING || hidden < model->receive_threshold / 2)
        return false;
    float others =
        sum_of_products(&state->emissions[first], &state->activity[first], received, model->row) -
        state->emissions[radio] * received[seat.station];
    return others - hidden < hidden;
}

static inline float expect_log_speed(const struct cw_air_state *state, uint32_t user,
                                     struct cw_air_seat seat)
{
    const struct cw_air_model *model = state->model;
    const struct cw_model_user *listener = &model->users.items[user];
    const float *received = listener->received;
    float signal = received[seat.station] * model->level_shares[cw_state_level(state, seat)],
          sum = 0;
    for (uint32_t sample = 0; sample < listener->samples; sample++, received += model->width) {
        float hidden = sum_of_products(&state->emissions[(size_t)seat.channel * model->row],
                                       &state->hidden[(size_t)seat.station * model->row], received,
                                       model->row);
        float unwanted = received[model->row + seat.channel] + hidden;
        sum += cw_curve_at(&model->log_speed, signal / unwanted);
        if (model->request->capture_cost > 0 && is_captured(state, seat, received, hidden))
            sum -= (float)model->request->capture_cost;
    }
    if (listener->samples > 1)
        sum /= (float)listener->samples;
    if (model->is_uncertain)
        sum -= LOST_USER_COST * cw_curve_at(&model->shortfall, signal / model->receive_threshold);
    return sum;
}

HOT float cw_state_log_speed(const struct cw_air_state *state, uint32_t user,
                             struct cw_air_seat seat)
{
    return expect_log_speed(state, user, seat);
}

const struct cw_model_primary *cw_state_harmed(const struct cw_air_state *state, uint32_t channel)
{
    const struct cw_air_model *model = state->model;
    const uint32_t *levels = &state->levels[(size_t)channel * model->row];
    for (size_t i = 0; i < model->primaries.count; i++) {
        const struct cw_model_primary *primary = &model->primaries.items[i];
        double total = 0;
        for (uint32_t mover = 0; primary->channel == channel && mover < model->movers; mover++)
            total += primary->shares[mover] * model->level_shares[levels[mover]];
        if (total > 1)
            return primary;
    }
    return NULL;
}

HOT static void value_channel(struct cw_air_state *state, uint32_t channel)
{
    uint32_t stations[CW_MAX_MOVERS + CW_MAX_ONLOOKERS],
        count = list_radios(state, channel, stations);
    for (uint32_t i = 0; i < count; i++) {
        struct cw_air_seat seat = {stations[i], channel};
        size_t radio = cw_state_radio(state, seat);
        float sum = 0;
        for (uint32_t user = state->first_users[radio]; user != CW_NONE;
             user = state->next_users[user]) {
            float log_speed = expect_log_speed(state, user, seat);
            put_float(state, &state->log_speeds[user], log_speed);
            sum += (float)state->model->users.items[user].weight * log_speed;
        }
        set_worth(state, radio, sum);
    }
}

static void forget_stale(struct cw_air_state *state)
{
    while (state->stale.count > 0)
        state->staleness[state->stale.items[--state->stale.count]] = 0;
}

/* Terms of max-min differ by too many orders of magnitude for a running sum. */
static double sum_afresh(const struct cw_air_state *state)
{
    double sums[CW_LANES] = {0}, sum = 0;
    for (size_t radio = 0; radio < (size_t)state->model->channels * state->model->row;
         radio += CW_LANES)
        for (size_t lane = 0; lane < CW_LANES; lane++)
            sums[lane] += state->worths[radio + lane];
    for (size_t lane = 0; lane < CW_LANES; lane++)
        sum += sums[lane];
    return sum;
}

/* The logarithm of the objective's mean, times the weight of all users, but for a constant. */
static double log_mean(const struct cw_air_state *state)
{
    const struct cw_air_model *model = state->model;
    double unserved = state->totals.unserved ? state->totals.unserved * rate_worth(model, 0) : 0;
    if (model->request->objective == CW_OBJECTIVE_PROPORTIONAL)
        return state->totals.worth + unserved;
    if (model->request->objective == CW_OBJECTIVE_THROUGHPUT)
        return model->total_weight * log(state->totals.worth + unserved);
    return model->total_weight * log(sum_afresh(state) + unserved + 1e-300) /
           -(1 << MAX_MIN_SQUARINGS);
}

double cw_state_value(struct cw_air_state *state)
{
    const struct cw_air_model *model = state->model;
    cw_state_spread(state);
    for (size_t i = 0; i < state->stale.count; i++)
        value_channel(state, state->stale.items[i]);
    forget_stale(state);
    return (log_mean(state) - CW_UNSERVED_COST * state->totals.unserved -
            model->request->change_cost * state->totals.moved) /
           model->whole;
}

void cw_state_keep(struct cw_air_state *state)
{
    state->undo.count = 0;
    state->kept_totals = state->totals;
}

void cw_state_undo(struct cw_air_state *state)
{
    const struct cw_undo *undo = state->undo.items;
    for (size_t i = state->undo.count; i-- > 0;)
        memcpy(undo[i].place, &undo[i].old, sizeof(uint32_t));
    state->undo.count = 0;
    state->totals = state->kept_totals;
    forget_stale(state);
}

static void load_plan(struct cw_air_state *state, const struct cw_air_plan *plan)
{
    const struct cw_air_model *model = state->model;
    for (struct cw_air_seat seat = {0}; seat.station < model->stations.count; seat.station++) {
        size_t first = (size_t)model->stations.items[seat.station] * model->channels;
        for (seat.channel = 0; seat.channel < model->channels; seat.channel++)
            cw_state_set_level(state, seat, plan->levels[first + seat.channel]);
    }
    for (uint32_t user = 0; user < model->users.count; user++) {
        const struct cw_model_user *listener = &model->users.items[user];
        state->seats[user] = CW_NO_SEAT;
        state->totals.unserved += listener->weight;
        state->totals.moved += listener->home.station == CW_NONE ? 0 : listener->weight;
        cw_state_seat(state, user, listener->home);
    }
}

void cw_state_init(struct cw_air_state *state, const struct cw_air_model *model,
                   const struct cw_air_plan *plan)
{
    size_t row = model->row, radios = row * model->channels, users = model->users.count;
    *state = (struct cw_air_state){
        .model = model,
        .levels = cw_alloc(radios, sizeof(uint32_t)),
        .loads = cw_alloc(radios, sizeof(uint32_t)),
        .first_users = cw_alloc(radios, sizeof(uint32_t)),
        .on_masks = cw_alloc(model->channels * mask_words(model), sizeof(uint32_t)),
        .channels = cw_alloc(row, sizeof(uint32_t)),
        .sensed_levels = cw_alloc(row, sizeof(uint32_t)),
        .seats = cw_alloc(users, sizeof(struct cw_air_seat)),
        .next_users = cw_alloc(users, sizeof(uint32_t)),
        .activity = cw_alloc(radios, sizeof(float)),
        .airtimes = cw_alloc(radios, sizeof(float)),
        .log_airtimes = cw_alloc(radios, sizeof(float)),
        .starvation_costs = cw_alloc(radios, sizeof(float)),
        .emissions = cw_alloc(radios, sizeof(float)),
        .hidden = cw_alloc(row * row, sizeof(float)),
        .log_speeds = cw_alloc(users, sizeof(float)),
        .worths = cw_alloc(radios, sizeof(float)),
        .staleness = cw_alloc(model->channels, sizeof(uint8_t)),
        .speeds_bps = cw_alloc(model->total_weight, sizeof(double)),
        .demands_bps = cw_alloc(model->total_weight, sizeof(double)),
        .crowding = cw_alloc(model->total_weight + 2, sizeof(float))};
    CW_RESERVE(state->stale, model->channels);
    for (size_t radio = 0; radio < radios; radio++) {
        state->first_users[radio] = CW_NONE;
        state->airtimes[radio] = 1;
    }
    for (size_t pair = 0; pair < row * row; pair++)
        state->hidden[pair] = pair / row != pair % row ? 1.0F : 0.0F;
    for (uint32_t load = 1; load < model->total_weight + 2; load++)
        state->crowding[load] = (float)(load * log(fmax((double)load / model->whole, 1)));
    load_plan(state, plan);
    cw_state_value(state);
    cw_state_keep(state);
}

void cw_state_free(struct cw_air_state *state)
{
    void *arrays[] = {
        state->levels,      state->loads,           state->first_users,  state->on_masks,
        state->channels,    state->sensed_levels,   state->seats,        state->next_users,
        state->activity,    state->airtimes,        state->log_airtimes, state->emissions,
        state->hidden,      state->log_speeds,      state->worths,       state->staleness,
        state->stale.items, state->undo.items,      state->speeds_bps,   state->demands_bps,
        state->crowding,    state->starvation_costs};
    for (size_t i = 0; i < CW_COUNT(arrays); i++)
        free(arrays[i]);
}
