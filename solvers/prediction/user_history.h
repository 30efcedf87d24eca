/* What is known about one user. It travels with the user from relay to relay, and is all that
 * relays share. It holds durations and no clock time. */
#ifndef CW_SOLVERS_PREDICTION_USER_HISTORY_H
#define CW_SOLVERS_PREDICTION_USER_HISTORY_H

#include "solvers/prediction/gait.h"

/* Relays go by any other 64-bit key, such as cw_id_key gives. */
#define CW_NO_RELAY ((uint64_t)0)

/* Fixes further apart than this belong to different journeys. */
#define CW_JOURNEY_GAP_S 600.0
#define CW_MAX_STAY_S 1e6
#define CW_MAX_SPEED_MPS 1e4

enum {
    CW_MAX_ROUTE = 1024, /* relays that a history remembers */
    CW_MAX_HABITS = 12,
    CW_HABIT_ORDERS = 4,
    CW_MAX_TRACK = 6,
};

/* Phones often repeat a position until they have a new one, so a repeat counts as a halt only once
 * it has lasted two usual intervals. */
struct cw_motion {
    struct cw_point at;
    struct cw_velocity velocity; /* between the last two positions */
    struct cw_velocity heading;  /* the same over a longer time, and kept through a halt */
    double interval_s;           /* the usual time between positions; 0 until there have been two */
    double error_m;              /* by how much extrapolation usually misses the next position */
    double stay_s;               /* since the first fix at this relay */
    double still_s;              /* since the position last changed */
    struct cw_outlook outlook;   /* of the gait, an interval from now */
};

/* How often this user went on from this relay to `next`, recent times counting more. */
struct cw_habit {
    uint64_t next;
    double counts[CW_HABIT_ORDERS]; /* after the same 0, 1, 2 and 4 earlier relays as now */
    double recency;                 /* 1 if it did so last time, and half for each time since */
};

/* The user's stay at one relay. A plain value: a copy serves cw_predictor_learn at any time. */
struct cw_visit {
    uint64_t relay;
    uint64_t earlier[2]; /* the relay before, and the one before that */
    size_t habit_count;
    struct cw_habit habits[CW_MAX_HABITS];
    size_t track_count;
    struct cw_motion track[CW_MAX_TRACK]; /* oldest first, and denser towards the latest fix */
};

/* All zeros is a user of whom nothing is known. */
struct cw_user_history {
    CW_LIST(uint64_t) route; /* oldest first, up to this relay; CW_NO_RELAY parts journeys */
    bool has_fix;            /* `motion.at` is the user's latest fix, and not an older one */
    struct cw_motion motion;
    struct cw_visit visit;
    struct cw_gait gait;
};

/* Leaves all zeros. */
void cw_user_history_free(struct cw_user_history *history);

/* Call this before the first fix at a new relay, if the history is blank or is a copy that was
 * sent ahead and so has missed fixes. `previous` is where the user was last, or CW_NO_RELAY. */
void cw_user_history_arrive(struct cw_user_history *history, uint64_t previous);

/* For the predictor and the decoder. */

/* Takes in a fix, and starts a visit if the relay or the journey is new. */
void cw_user_history_move(struct cw_user_history *history, uint64_t relay, struct cw_point at,
                          double elapsed_s);

/* Starts an empty visit to the last relay of the route. */
void cw_user_history_open_visit(struct cw_user_history *history);

#endif
