/* The part of the air that a request can affect, laid out for a fast search. Its stations count
 * from 0 with the movers first, and powers are in units of the noise. For use inside
 * solvers/shared_air. */
#ifndef CW_SOLVERS_SHARED_AIR_MODEL_H
#define CW_SOLVERS_SHARED_AIR_MODEL_H

#include "common/kdtree.h"
#include "solvers/shared_air/expectation.h"
#include "solvers/shared_air/improve.h"

enum {
    CW_LANES = 8,        /* rows of stations are padded to a multiple of this, for vector units */
    CW_MAX_SERVERS = 16, /* of the stations that could serve a user, the loudest are tried */
};

/* A radio of the model. */
struct cw_air_seat {
    uint32_t station, channel;
};

#define CW_NO_SEAT ((struct cw_air_seat){CW_NONE, 0})

static inline bool cw_seat_equal(struct cw_air_seat a, struct cw_air_seat b)
{
    return a.station == b.station && a.channel == b.channel;
}

/* A station that could serve a user, from some level up. */
struct cw_air_server {
    uint16_t station, least_level;
};

/* A guessed user that is steered is one of these with several samples. One that is not steered is
 * several, each with a part of its weight, since each sample joins the station that it hears best.
 */
struct cw_model_user {
    const float *received; /* for each sample, `width` figures: by station at full power, and then
                              by channel the noise and all transmitters outside the model */
    uint32_t samples, weight;
    uint32_t origin;         /* its position in the air */
    struct cw_air_seat home; /* where the plan has it */
    double demand_bps;
    uint32_t server_count; /* 0 if it stays where it is */
    struct cw_air_server servers[CW_MAX_SERVERS];
};

/* The share of what is left of a primary user's limit that each mover takes at full power. */
struct cw_model_primary {
    uint32_t channel;
    double shares[CW_MAX_MOVERS];
};

struct cw_air_model {
    const struct cw_air_request *request;
    uint32_t channels, levels, movers;
    uint32_t row, width; /* the padded number of stations; that and the channels */
    uint32_t whole;      /* the weight of one user */
    uint32_t total_weight;
    bool is_wifi, is_steered, is_uncertain;
    bool is_plain; /* proportional fairness and no demands, so a radio's worth has a closed form */
    cw_positions stations; /* their positions in the air */
    CW_LIST(struct cw_model_user) users;
    CW_LIST(struct cw_model_primary) primaries;
    cw_positions *audiences; /* by mover: the users that it could serve */
    cw_positions roamers;    /* the users that have servers */

    float level_shares[CW_MAX_POWER_LEVELS + 1];
    float *unheard;          /* Wi-Fi, by station, level and station: the chance that the second
                                does not sense the first */
    float *outer_contenders; /* Wi-Fi, by station and channel: those outside the model */
    bool *is_busy;           /* by station: its radios send even with no user of the model */
    CW_LIST(float) rows;     /* holds the users' figures */
    float receive_threshold;
    struct cw_curve log_speed, shortfall;
};

struct cw_air_model *cw_air_model_new(const struct cw_air_request *request,
                                      const struct cw_air_plan *plan);
void cw_air_model_free(struct cw_air_model *model);

static inline uint32_t cw_model_ceiling(const struct cw_air_model *model, struct cw_air_seat radio)
{
    const uint16_t *ceilings = model->request->ceilings;
    return ceilings
               ? ceilings[model->stations.items[radio.station] * model->channels + radio.channel]
               : model->levels;
}

#endif
