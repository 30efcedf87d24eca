/* The problem of a joint move, cut down to a bounded size and laid out for a fast search.
 *
 * A plan only says whom each station serves on each channel. Levels follow: a link is as loud as
 * its room and every other user served on its channel allow. So each possible link carries a row of
 * limits, one for every station, and the levels on a channel are the least of its links' rows.
 *
 * Of a larger group the model takes the members that the leader hears best, a random choice of
 * channels and each station's best users. Every link that is left out stays as it is, and narrows
 * the room of the rest. */
#ifndef CW_SOLVERS_CELLS_JOINT_MODEL_H
#define CW_SOLVERS_CELLS_JOINT_MODEL_H

#include "common/random.h"
#include "solvers/cells/joint.h"

enum {
    CW_JOINT_STATIONS = 1 + CW_JOINT_MEMBERS,
    CW_JOINT_CHANNELS = 12,
    CW_JOINT_CELL_USERS = 24,
    CW_JOINT_OFFERS = 1 + CW_JOINT_STATIONS * CW_JOINT_CELL_USERS,
};

/* A level for each station. */
struct cw_joint_levels {
    _Alignas(16) int16_t of[CW_JOINT_STATIONS];
};

/* A station and a user that it could serve. Offer 0 stands for silence, and limits nobody. */
struct cw_joint_offer {
    struct cw_joint_levels quiet;    /* the top level of each other station that spares the user */
    int16_t room[CW_JOINT_CHANNELS]; /* 0, or at least `least_level` */
    int16_t least_level;             /* that the user can receive */
    uint16_t station;
    uint16_t user;      /* the first offer to the same user */
    uint16_t cell_user; /* its position in the station's cell */
    float *rates;       /* by level, in channel widths */
};

/* An offer for each channel and station. */
struct cw_joint_plan {
    uint16_t offers[CW_JOINT_CHANNELS][CW_JOINT_STATIONS];
};

struct cw_joint_model {
    uint32_t station_count, channel_count, offer_count;
    uint32_t places[CW_JOINT_STATIONS];   /* in the group: 0 for the leader, 1 + i for rival i */
    uint32_t channels[CW_JOINT_CHANNELS]; /* ascending */
    struct cw_joint_offer offers[CW_JOINT_OFFERS];
    struct cw_joint_plan start; /* what is on air */
    float claim_cost; /* the least gain for a station that adds or raises, in channel widths */
    float *rates;
};

static inline const struct cw_cell *cw_joint_cell(const struct cw_joint_request *request,
                                                  size_t place)
{
    return place ? request->neighbourhood->rivals[place - 1].cell : request->neighbourhood->own;
}

struct cw_joint_model *cw_joint_model_new(const struct cw_joint_request *request,
                                          struct cw_random *random);
void cw_joint_model_free(struct cw_joint_model *model);

/* The levels of the links of one channel of a plan. Those of silent stations mean nothing. */
static inline struct cw_joint_levels cw_joint_levels(const struct cw_joint_model *model,
                                                     uint32_t channel, const uint16_t *offers)
{
    struct cw_joint_levels levels = model->offers[0].quiet;
    for (uint32_t station = 0; station < model->station_count; station++)
        for (size_t i = 0; i < CW_JOINT_STATIONS; i++)
            levels.of[i] =
                (int16_t)CW_MIN(levels.of[i], model->offers[offers[station]].quiet.of[i]);
    for (uint32_t station = 0; station < model->station_count; station++)
        levels.of[station] =
            (int16_t)CW_MIN(levels.of[station], model->offers[offers[station]].room[channel]);
    return levels;
}

/* The best plan that `effort` steps find, net of claims. */
struct cw_joint_plan cw_joint_search(const struct cw_joint_model *model, uint32_t effort,
                                     struct cw_random *random);

/* Undoes whatever part of a plan's changes does not pay for its claims. */
void cw_joint_trim(const struct cw_joint_model *model, struct cw_joint_plan *plan);

#endif
