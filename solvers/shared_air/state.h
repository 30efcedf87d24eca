/* A plan within a model, with all that its worth depends on kept up to date. Every change since the
 * last cw_state_keep can be undone. For use inside solvers/shared_air. */
#ifndef CW_SOLVERS_SHARED_AIR_STATE_H
#define CW_SOLVERS_SHARED_AIR_STATE_H

#include "solvers/shared_air/model.h"

/* In nats: what a user with no radio costs beyond the lowest rate. No other gain makes up for it.
 */
#define CW_UNSERVED_COST 1e3

struct cw_undo {
    void *place;
    uint32_t old;
};

/* Sums over the whole state. Users count by their weights. */
struct cw_air_totals {
    double worth;
    uint32_t unserved, moved; /* users with no radio, and those not on the one that they had */
};

/* Arrays by radio have a row of stations for each channel. */
struct cw_air_state {
    const struct cw_air_model *model;

    uint32_t *levels, *loads, *first_users; /* by radio */
    uint32_t *on_masks;                     /* by channel, a bit for each radio that has a level */
    uint32_t *channels, *sensed_levels;     /* Wi-Fi, by station: of its last radio that was on */
    struct cw_air_seat *seats;              /* by user */
    uint32_t *next_users;                   /* by user: another of the same radio, or CW_NONE */

    float *activity;         /* by radio: 1 if it sends, or else 0 */
    float *airtimes;         /* by radio: what it has, or would have with users */
    float *log_airtimes;     /* likewise, less the next */
    float *starvation_costs; /* by radio, in nats for each user */
    float *emissions;        /* by radio: its share of full power, times its airtime and activity */
    float *hidden;     /* by pair of stations: the chance that they interfere, and do not contend */
    float *log_speeds; /* by user */
    float *worths;     /* by radio: what its users add to the objective's sum */
    struct cw_air_totals totals, kept_totals;

    uint8_t *staleness; /* by channel: what has to be worked out again */
    cw_positions stale; /* the channels that have any */
    CW_LIST(struct cw_undo) undo;
    double *speeds_bps, *demands_bps; /* room for one radio's users */
    float *crowding; /* by load: n log n for so many users, and 0 for part of one */
};

void cw_state_init(struct cw_air_state *state, const struct cw_air_model *model,
                   const struct cw_air_plan *plan);
void cw_state_free(struct cw_air_state *state);

static inline size_t cw_state_radio(const struct cw_air_state *state, struct cw_air_seat seat)
{
    return (size_t)seat.channel * state->model->row + seat.station;
}

static inline uint32_t cw_state_level(const struct cw_air_state *state, struct cw_air_seat radio)
{
    return state->levels[cw_state_radio(state, radio)];
}

static inline uint32_t cw_state_load(const struct cw_air_state *state, struct cw_air_seat radio)
{
    return state->loads[cw_state_radio(state, radio)];
}

/* Its users stay where they are. */
void cw_state_set_level(struct cw_air_state *state, struct cw_air_seat seat, uint32_t level);

/* On scheduled air, a radio goes off when its last user leaves. */
void cw_state_seat(struct cw_air_state *state, uint32_t user, struct cw_air_seat seat);

/* Brings airtimes and emissions up to date, which the next function reads. */
void cw_state_spread(struct cw_air_state *state);

/* The expected logarithm of the speed that a user has, or would have, on a radio. */
float cw_state_log_speed(const struct cw_air_state *state, uint32_t user, struct cw_air_seat seat);

/* A primary user that the movers' radios on a channel take over its limit, or NULL. */
const struct cw_model_primary *cw_state_harmed(const struct cw_air_state *state, uint32_t channel);

/* The objective in nats, less the costs of change. */
double cw_state_value(struct cw_air_state *state);

/* Keep only right after cw_state_value. Undo at any time. */
void cw_state_keep(struct cw_air_state *state);
void cw_state_undo(struct cw_air_state *state);

#endif
