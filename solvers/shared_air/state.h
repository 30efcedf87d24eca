/* A plan within a model, with all that its worth depends on kept up to date. Every change since the
 * last cw_state_keep can be undone. For use inside solvers/shared_air. */
#ifndef CW_SOLVERS_SHARED_AIR_STATE_H
#define CW_SOLVERS_SHARED_AIR_STATE_H

#include "solvers/shared_air/model.h"

/* A radio of the model. */
struct cw_seat {
    uint32_t station, channel; /* the station is CW_NONE for no radio */
};

struct cw_undo {
    void *place;
    uint32_t old;
};

/* Arrays by radio have a row of stations for each channel. */
struct cw_air_state {
    const struct cw_air_model *model;

    uint32_t *levels, *loads, *first_users; /* by radio */
    uint32_t *channels;                     /* Wi-Fi, by station: the one that it is on */
    struct cw_seat *seats;                  /* by user */
    uint32_t *next_users;                   /* by user: another of the same radio, or CW_NONE */
    uint32_t unserved;

    float *activity;   /* by radio: 1 if it sends, or else 0 */
    float *airtimes;   /* by radio: what it has, or would have with users */
    float *emissions;  /* by radio: its share of full power, times its airtime and activity */
    float *hidden;     /* by pair of stations: the chance that they interfere, and do not contend */
    float *log_speeds; /* by user */
    float *worths;     /* by radio: what its users add to the objective's sum */
    float *costs;      /* by radio: of taking it off its channel */
    double sum, cost, kept_sum, kept_cost;

    bool *is_stale;     /* by channel: its emissions have changed since it was valued */
    cw_positions stale; /* those channels */
    CW_LIST(struct cw_undo) undo;
    double *speeds_bps, *demands_bps; /* room for one radio's users */
    float *logs;                      /* of the whole numbers up to the number of users */
};

void cw_state_init(struct cw_air_state *state, const struct cw_air_model *model,
                   const struct cw_air_plan *plan);
void cw_state_free(struct cw_air_state *state);

static inline size_t cw_state_radio(const struct cw_air_state *state, struct cw_seat seat)
{
    return (size_t)seat.channel * state->model->row + seat.station;
}

/* Its users stay where they are. */
void cw_state_set_level(struct cw_air_state *state, struct cw_seat radio, uint32_t level);

/* On scheduled air, a radio goes off when its last user leaves. */
void cw_state_seat(struct cw_air_state *state, uint32_t user, struct cw_seat seat);

/* Brings airtimes and emissions up to date, which the next function reads. */
void cw_state_spread(struct cw_air_state *state);

/* The expected logarithm of the speed that a user has, or would have, on a radio. */
float cw_state_log_speed(const struct cw_air_state *state, uint32_t user, struct cw_seat seat);

/* Whether the movers' radios on a channel keep every primary user under its limit. */
bool cw_state_spares_primaries(const struct cw_air_state *state, uint32_t channel);

/* The objective in nats, less the costs of change. */
double cw_state_value(struct cw_air_state *state);

/* Both may be called only right after cw_state_value, or to undo, at any time. */
void cw_state_keep(struct cw_air_state *state);
void cw_state_undo(struct cw_air_state *state);

#endif
