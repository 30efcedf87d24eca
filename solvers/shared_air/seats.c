#include "solvers/shared_air/seats.h"

#include "solvers/assignment/assignment.h"

enum {
    SPARE_SEATS = 3,          /* on each radio, beyond its present users */
    MAX_ASSIGNED_USERS = 512, /* beyond this, single moves have to do */
};

/* Of two equally loud radios, the one at the lower level is louder at full power, and wins. */
#define TIE_BREAK 1e-5F

/* In nats: waking an idle radio costs others, so a user does so only if it hears no other. */
#define WAKING_COST 100.0F

/* A station's radios are on the channels from `first` to before `end`. */
struct channel_range {
    uint32_t first, end;
};

static struct channel_range channels_of(const struct cw_air_state *state, uint32_t station)
{
    uint32_t channel = state->channels[station];
    return state->model->is_wifi ? (struct channel_range){channel, channel + 1}
                                 : (struct channel_range){0, state->model->channels};
}

bool cw_seats_can_hear(const struct cw_air_state *state, uint32_t user, struct cw_air_seat seat)
{
    const struct cw_model_user *listener = &state->model->users.items[user];
    for (size_t i = 0; i < listener->server_count; i++)
        if (listener->servers[i].station == seat.station)
            return cw_state_level(state, seat) >= listener->servers[i].least_level;
    return false;
}

/* What the user on seat k of a radio adds to the sum of logarithms, counting from 1. */
static float seat_worth(const struct cw_air_state *state, uint32_t user, struct cw_air_seat seat,
                        uint32_t k)
{
    return cw_state_log_speed(state, user, seat) +
           state->log_airtimes[cw_state_radio(state, seat)] -
           (state->crowding[k] - state->crowding[k - 1]);
}

static float appeal(const struct cw_air_state *state, uint32_t user, struct cw_air_seat seat)
{
    const struct cw_air_model *model = state->model;
    if (!model->is_steered) {
        uint32_t level = cw_state_level(state, seat);
        return model->users.items[user].received[seat.station] * model->level_shares[level] *
               (1 - TIE_BREAK * (float)level);
    }
    uint32_t load = state->loads[cw_state_radio(state, seat)];
    return seat_worth(state, user, seat, load + !cw_seat_equal(state->seats[user], seat));
}

static struct cw_air_seat best_seat(const struct cw_air_state *state, uint32_t user)
{
    const struct cw_model_user *listener = &state->model->users.items[user];
    struct cw_air_seat best = CW_NO_SEAT;
    float most = -INFINITY;
    for (size_t i = 0; i < listener->server_count; i++) {
        struct cw_air_server server = listener->servers[i];
        struct channel_range range = channels_of(state, server.station);
        for (struct cw_air_seat seat = {server.station, range.first}; seat.channel < range.end;
             seat.channel++) {
            if (cw_state_level(state, seat) < server.least_level)
                continue;
            bool wakes = state->model->is_steered && state->model->is_wifi &&
                         state->activity[cw_state_radio(state, seat)] == 0;
            if (wakes && best.station != CW_NONE)
                continue;
            float worth = appeal(state, user, seat) - (wakes ? WAKING_COST : 0);
            if (worth > most) {
                most = worth;
                best = seat;
            }
        }
    }
    return best;
}

/* Only the changed radio has become better or worse, so others' users compare just that one. */
void cw_seats_respond(struct cw_air_state *state, struct cw_air_seat changed)
{
    const cw_positions *audience = &state->model->audiences[changed.station];
    if (state->model->is_steered)
        cw_state_spread(state);
    for (size_t i = 0; i < audience->count; i++) {
        uint32_t user = audience->items[i];
        struct cw_air_seat seat = state->seats[user];
        if (seat.station == CW_NONE || cw_seat_equal(seat, changed))
            cw_state_seat(state, user, best_seat(state, user));
        else if (cw_seats_can_hear(state, user, changed) &&
                 appeal(state, user, changed) > appeal(state, user, seat))
            cw_state_seat(state, user, changed);
    }
}

void cw_seats_fill(struct cw_air_state *state)
{
    const cw_positions *roamers = &state->model->roamers;
    for (size_t i = 0; i < roamers->count; i++)
        if (state->seats[roamers->items[i]].station == CW_NONE)
            cw_state_seat(state, roamers->items[i], best_seat(state, roamers->items[i]));
}

/* A radio that all its users leave for a moment would go off, so its level is put back. */
static void take_seat(struct cw_air_state *state, uint32_t user, struct cw_air_seat seat,
                      uint32_t level)
{
    cw_state_set_level(state, seat, level);
    cw_state_seat(state, user, seat);
}

void cw_seats_exchange(struct cw_air_state *state, uint32_t a, uint32_t b)
{
    struct cw_air_seat first = state->seats[a];
    uint32_t level = cw_state_level(state, first);
    cw_state_seat(state, a, state->seats[b]);
    take_seat(state, b, first, level);
}

struct column {
    struct cw_air_seat seat;
    uint32_t number; /* of the seat on its radio */
};

typedef CW_LIST(struct column) column_list;

static column_list list_seats(const struct cw_air_state *state)
{
    column_list columns = {0};
    for (struct cw_air_seat seat = {0}; seat.station < state->model->movers; seat.station++)
        for (seat.channel = 0; seat.channel < state->model->channels; seat.channel++) {
            size_t radio = cw_state_radio(state, seat);
            size_t seats = CW_MIN(state->loads[radio] + SPARE_SEATS, state->model->users.count);
            if (state->model->is_wifi && state->activity[radio] == 0)
                continue;
            for (uint32_t number = 1; cw_state_level(state, seat) > 0 && number <= seats; number++)
                CW_PUSH(columns, (struct column){seat, number});
        }
    return columns;
}

static void take_seats(struct cw_air_state *state, const cw_positions *users,
                       const struct column *columns, const uint32_t *chosen)
{
    size_t radios = (size_t)state->model->row * state->model->channels;
    uint32_t *levels = cw_clone(state->levels, radios, sizeof *levels);
    for (size_t i = 0; i < users->count; i++) {
        struct cw_air_seat seat = columns[chosen[i]].seat;
        take_seat(state, users->items[i], seat, levels[cw_state_radio(state, seat)]);
    }
    free(levels);
}

void cw_seats_assign(struct cw_air_state *state)
{
    const struct cw_air_model *model = state->model;
    if (!model->is_steered || model->roamers.count > MAX_ASSIGNED_USERS)
        return;
    cw_positions users = {0};
    for (size_t i = 0; i < model->roamers.count; i++)
        if (state->seats[model->roamers.items[i]].station != CW_NONE)
            CW_PUSH(users, model->roamers.items[i]);
    column_list columns = list_seats(state);
    double *costs = cw_alloc(users.count * columns.count, sizeof *costs), *cost = costs;
    uint32_t *chosen = cw_alloc(users.count, sizeof *chosen);
    for (size_t i = 0; i < users.count; i++)
        for (const struct column *at = columns.items; at < columns.items + columns.count; at++)
            *cost++ = cw_seats_can_hear(state, users.items[i], at->seat)
                          ? -seat_worth(state, users.items[i], at->seat, at->number)
                          : CW_FORBIDDEN;
    if (users.count > 0 && users.count <= columns.count &&
        cw_assignment_solve(costs, users.count, columns.count, chosen))
        take_seats(state, &users, columns.items, chosen);
    free(chosen);
    free(costs);
    free(columns.items);
    free(users.items);
}
