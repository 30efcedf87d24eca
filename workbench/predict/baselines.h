/* The simple predictors that the agents' own is measured against. Each follows one user. */
#ifndef CW_WORKBENCH_PREDICT_BASELINES_H
#define CW_WORKBENCH_PREDICT_BASELINES_H

#include "workbench/predict/layout.h"

/* Markov chains of order 1 and 2 over a user's own handovers. All zeros is an empty one. */
struct cw_markov {
    uint64_t relay, previous;
    struct cw_index counts; /* by context and next relay */
    struct cw_index best;   /* by context: a position in `leaders` */
    CW_LIST(uint64_t) leaders;
};

void cw_markov_free(struct cw_markov *markov);
void cw_markov_move(struct cw_markov *markov, uint64_t relay, double elapsed_s);

/* The most frequent next relay, and the latest among equals. Order 2 falls back on order 1. */
uint64_t cw_markov_guess(const struct cw_markov *markov, size_t order);

/* The line through a user's last two distinct positions. All zeros is none yet. */
struct cw_line_predictor {
    bool has_fix;
    struct cw_point at;
    struct cw_velocity velocity;
    double stride_s, still_s; /* between those two positions, and since the second */
};

void cw_line_predictor_move(struct cw_line_predictor *line, struct cw_point at, double elapsed_s);

/* The relay after one more stride or, if that is still `here`, the next along the line. */
struct cw_forecast cw_line_predictor_guess(const struct cw_line_predictor *line,
                                           const struct cw_layout *layout,
                                           const struct cw_predictor *here);

#endif
