/* How one user moves: a hidden semi-Markov model whose states are gaits, from halted to cruising.
 * Time passes in steps. The symbol of a step is a band of speed and whether the user turned, and a
 * step in which no new position came is a missing observation. */
#ifndef CW_SOLVERS_PREDICTION_GAIT_H
#define CW_SOLVERS_PREDICTION_GAIT_H

#include <stdint.h>

#include "common/memory.h"
#include "common/point.h"

#define CW_GAIT_STEP_S 30.0

enum {
    CW_GAITS = 5,
    CW_GAIT_SYMBOLS = 14, /* 2 * band of speed + turned */
    CW_GAIT_LONGEST = 8,  /* steps in a sojourn */
    CW_GAIT_WINDOW = 32,  /* steps between updates of the model */
    CW_GAIT_BELIEFS = CW_GAITS * CW_GAIT_LONGEST,
    CW_GAIT_PARAMETERS = CW_GAITS * (1 + CW_GAITS + CW_GAIT_LONGEST + CW_GAIT_SYMBOLS),
};

struct cw_velocity {
    double x_mps, y_mps;
};

/* All zeros is a user who has not been seen to move or stand. */
struct cw_gait {
    bool is_open;
    /* The tables of a cw_hsmm, one after another. Every count is positive. */
    double counts[CW_GAIT_PARAMETERS], model[CW_GAIT_PARAMETERS];
    double paces_mps[CW_GAITS];
    double steadiness; /* the share of recent moving steps that kept the velocity of the last */
    double belief[CW_GAIT_BELIEFS];
    /* The steps since the last update. */
    size_t steps;
    uint32_t symbols[CW_GAIT_WINDOW];
    double speeds_mps[CW_GAIT_WINDOW];
    /* The step under way. */
    double due_s, watched_s;
    struct cw_velocity mean, previous; /* over `watched_s`, and in the last step that moved */
};

/* What the user is expected to do some time from now. All zeros if the gait is not open. */
struct cw_outlook {
    double pace_mps; /* the speed, unless halted */
    double turning;  /* the probability of a turn, unless halted */
};

/* The user was seen to keep this velocity for a time that ends at the coming cw_gait_pass. */
void cw_gait_watch(struct cw_gait *gait, struct cw_velocity velocity, double time_s);

/* Lets time pass, watched or not: filters each whole step, and learns from each whole window. */
void cw_gait_pass(struct cw_gait *gait, double time_s);

struct cw_outlook cw_gait_outlook(const struct cw_gait *gait, double ahead_s);

/* When the expected distance covered, halts and all, reaches `length_m`. 0 if it is not open. */
double cw_gait_time_s(const struct cw_gait *gait, double length_m);

/* Derives `model` from `counts` and scales the belief to sum to 1. */
void cw_gait_open(struct cw_gait *gait);

#endif
