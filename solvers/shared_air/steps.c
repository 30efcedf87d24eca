#include "solvers/shared_air/steps.h"

#include "solvers/shared_air/seats.h"

enum {
    MOST_YIELDS = 4 /* how often others step down to make room under a primary user's limit */
};

/* How often a step is of each kind, in percent of those that could be. */
enum {
    TAKE_OVER_ON_WAKING = 70,
    REST = 15,
    TAKE_OVER_CHANNEL = 25,
    USER_WAKES = 10,
    USERS_EXCHANGE = 20,
};

static uint32_t draw(const struct cw_air_state *state, size_t bound)
{
    return cw_random_below(state->model->request->random, (uint32_t)bound);
}

static bool happens(const struct cw_air_state *state, uint32_t percent)
{
    return draw(state, 100) < percent;
}

/* The mover, other than `station`, that delivers most at a primary user; CW_NONE if none does. */
static uint32_t loudest_at(const struct cw_air_state *state, const struct cw_model_primary *primary,
                           uint32_t station)
{
    uint32_t loudest = CW_NONE;
    double most = 0;
    for (struct cw_air_seat radio = {0, primary->channel}; radio.station < state->model->movers;
         radio.station++) {
        double share = primary->shares[radio.station] *
                       state->model->level_shares[cw_state_level(state, radio)];
        if (radio.station != station && share > most) {
            most = share;
            loudest = radio.station;
        }
    }
    return loudest;
}

/* False if the ceiling or a primary user forbids it. */
static bool set_level(struct cw_air_state *state, struct cw_air_seat radio, uint32_t level)
{
    if (level > cw_model_ceiling(state->model, radio))
        return false;
    bool is_raise = level > cw_state_level(state, radio);
    cw_state_set_level(state, radio, level);
    return !is_raise || !cw_state_harmed(state, radio.channel);
}

/* The same, but the loudest of the others make room, and users respond to all of it. */
static bool claim_level(struct cw_air_state *state, struct cw_air_seat radio, uint32_t level)
{
    const struct cw_air_model *model = state->model;
    if (level > cw_model_ceiling(model, radio))
        return false;
    struct cw_air_seat yielded[MOST_YIELDS];
    size_t yields = 0;
    const struct cw_model_primary *primary =
        set_level(state, radio, level) ? NULL : cw_state_harmed(state, radio.channel);
    for (; primary; primary = cw_state_harmed(state, radio.channel)) {
        struct cw_air_seat other = {loudest_at(state, primary, radio.station), radio.channel};
        if (yields == MOST_YIELDS || other.station == CW_NONE ||
            primary->shares[radio.station] * model->level_shares[level] > 1)
            return false;
        uint32_t lower = cw_state_level(state, other);
        float half = 0.51F * model->level_shares[lower];
        while (lower > 0 && model->level_shares[lower] > half)
            lower--;
        if (lower == 0 && model->is_wifi)
            return false;
        cw_state_set_level(state, other, lower);
        yielded[yields++] = other;
    }
    for (size_t i = 0; i < yields; i++)
        cw_seats_respond(state, yielded[i]);
    cw_seats_respond(state, radio);
    return true;
}

/* A level next to the present one or any other, and never 0. */
static uint32_t draw_level(const struct cw_air_state *state, struct cw_air_seat radio,
                           uint32_t present)
{
    uint32_t ceiling = cw_model_ceiling(state->model, radio);
    if (ceiling <= 1 || present == 0 || present > ceiling || draw(state, 2) == 0)
        return 1 + draw(state, CW_MAX(ceiling, 1));
    return present == ceiling || (present > 1 && draw(state, 2) == 0) ? present - 1 : present + 1;
}

static void move_users(struct cw_air_state *state, struct cw_air_seat from, struct cw_air_seat to)
{
    const uint32_t *first = &state->first_users[cw_state_radio(state, from)];
    while (*first != CW_NONE)
        cw_state_seat(state, *first, to);
}

/* Turns a radio off, and puts its users on a channel that its station does not use yet. */
static void leave_for(struct cw_air_state *state, struct cw_air_seat from, struct cw_air_seat to)
{
    cw_state_set_level(state, from, 0);
    move_users(state, from, to);
}

static struct cw_air_seat wifi_radio(const struct cw_air_state *state, uint32_t station)
{
    return (struct cw_air_seat){station, state->channels[station]};
}

bool cw_step_to(struct cw_air_state *state, struct cw_air_seat radio, uint32_t level)
{
    struct cw_air_seat from = wifi_radio(state, radio.station);
    if (state->model->is_wifi && from.channel != radio.channel)
        leave_for(state, from, radio);
    return claim_level(state, radio, level) &&
           (state->model->is_wifi || cw_state_level(state, radio) == 0 ||
            cw_state_load(state, radio) > 0);
}

/* The radio of a user that this mover could serve too, if a draw finds one of another mover. */
static struct cw_air_seat draw_neighbour(const struct cw_air_state *state, uint32_t mover)
{
    const cw_positions *audience = &state->model->audiences[mover];
    for (int attempt = 0; attempt < 4 && audience->count > 0; attempt++) {
        struct cw_air_seat seat = state->seats[audience->items[draw(state, audience->count)]];
        if (seat.station < state->model->movers && seat.station != mover)
            return seat;
    }
    uint32_t other = draw(state, state->model->movers);
    return state->model->is_wifi ? wifi_radio(state, other)
                                 : (struct cw_air_seat){other, draw(state, state->model->channels)};
}

static bool exchange_channels(struct cw_air_state *state, struct cw_air_seat a,
                              struct cw_air_seat b)
{
    struct cw_air_seat new_a = {a.station, b.channel}, new_b = {b.station, a.channel};
    uint32_t level_a = cw_state_level(state, a), level_b = cw_state_level(state, b);
    if (level_a == 0 || level_b == 0 || cw_state_level(state, new_a) > 0 ||
        cw_state_level(state, new_b) > 0)
        return false;
    leave_for(state, a, new_a);
    leave_for(state, b, new_b);
    return set_level(state, new_a, level_a) && set_level(state, new_b, level_b);
}

static uint32_t draw_other_channel(const struct cw_air_state *state, uint32_t channel)
{
    uint32_t channels = state->model->channels;
    return channels > 1 ? (channel + 1 + draw(state, channels - 1)) % channels : channel;
}

/* With steering, the best plans leave many access points idle. One that wakes may take over from a
 * neighbour. */
static bool wake(struct cw_air_state *state, struct cw_air_seat radio)
{
    struct cw_air_seat other = draw_neighbour(state, radio.station);
    bool takes_over = other.station != radio.station && happens(state, TAKE_OVER_ON_WAKING);
    radio.channel =
        takes_over && draw(state, 4) > 0 ? other.channel : draw(state, state->model->channels);
    uint32_t level = draw_level(state, radio, takes_over ? cw_state_level(state, other) : 0);
    if (!takes_over)
        return cw_step_to(state, radio, level) && cw_state_load(state, radio) > 0;
    uint32_t other_level = cw_state_level(state, other);
    cw_state_set_level(state, other, 0);
    if (!cw_step_to(state, radio, level))
        return false;
    cw_seats_respond(state, other);
    return set_level(state, other, other_level);
}

static bool rest(struct cw_air_state *state, struct cw_air_seat radio)
{
    uint32_t level = cw_state_level(state, radio);
    cw_state_set_level(state, radio, 0);
    cw_seats_respond(state, radio);
    cw_state_set_level(state, radio, level);
    return true;
}

static bool step_on_wifi(struct cw_air_state *state)
{
    const struct cw_air_model *model = state->model;
    struct cw_air_seat radio = wifi_radio(state, draw(state, model->movers));
    if (model->is_steered && !model->is_busy[radio.station]) {
        if (cw_state_load(state, radio) == 0)
            return wake(state, radio);
        if (happens(state, REST))
            return rest(state, radio);
    }
    uint32_t kind = draw(state, 8), level = cw_state_level(state, radio);
    if (kind < 2)
        return exchange_channels(state, radio, draw_neighbour(state, radio.station));
    if (kind < 6)
        radio.channel = draw_other_channel(state, radio.channel);
    if (kind >= 4 || level == 0 || level > cw_model_ceiling(model, radio))
        level = draw_level(state, radio, level);
    return level != cw_state_level(state, radio) && cw_step_to(state, radio, level);
}

static bool take_over_channel(struct cw_air_state *state, uint32_t station)
{
    struct cw_air_seat other = draw_neighbour(state, station), radio = {station, other.channel};
    if (cw_state_level(state, radio) > 0 || cw_state_level(state, other) == 0)
        return false;
    uint32_t level = draw_level(state, radio, cw_state_level(state, other));
    cw_state_set_level(state, other, 0);
    if (!cw_step_to(state, radio, level))
        return false;
    cw_seats_respond(state, other);
    return true;
}

static bool step_on_scheduled_air(struct cw_air_state *state)
{
    const struct cw_air_model *model = state->model;
    struct cw_air_seat radio = {draw(state, model->movers), draw(state, model->channels)};
    uint32_t kind = draw(state, 8), level = cw_state_level(state, radio);
    if (level == 0 && happens(state, TAKE_OVER_CHANNEL))
        return take_over_channel(state, radio.station);
    if (level == 0 || kind >= 5) {
        uint32_t next = draw_level(state, radio, level);
        return next != level && cw_step_to(state, radio, next);
    }
    if (kind >= 3)
        return cw_step_to(state, radio, 0);
    struct cw_air_seat to = {radio.station, draw_other_channel(state, radio.channel)};
    if (kind == 0 || cw_state_level(state, to) > 0)
        return exchange_channels(state, radio, draw_neighbour(state, radio.station));
    leave_for(state, radio, to);
    return cw_step_to(state, to, CW_MAX(CW_MIN(level, cw_model_ceiling(model, to)), 1));
}

bool cw_step_radio(struct cw_air_state *state)
{
    return state->model->is_wifi ? step_on_wifi(state) : step_on_scheduled_air(state);
}

bool cw_step_user(struct cw_air_state *state)
{
    const struct cw_air_model *model = state->model;
    uint32_t user = model->roamers.items[draw(state, model->roamers.count)];
    const struct cw_model_user *listener = &model->users.items[user];
    struct cw_air_server server =
        listener->servers[draw(state, 1 + draw(state, listener->server_count))];
    struct cw_air_seat from = state->seats[user];
    struct cw_air_seat to =
        model->is_wifi ? wifi_radio(state, server.station)
                       : (struct cw_air_seat){server.station, draw(state, model->channels)};
    if (cw_state_level(state, to) < server.least_level || cw_seat_equal(from, to) ||
        (cw_state_load(state, to) == 0 && !happens(state, USER_WAKES)))
        return false;
    uint32_t other = state->first_users[cw_state_radio(state, to)];
    if (other != CW_NONE && from.station != CW_NONE && happens(state, USERS_EXCHANGE)) {
        for (uint32_t skipped = draw(state, cw_state_load(state, to)); skipped > 0; skipped--)
            other = state->next_users[other];
        if (!cw_seats_can_hear(state, other, from))
            return false;
        cw_seats_exchange(state, user, other);
        return true;
    }
    cw_state_seat(state, user, to);
    return true;
}
