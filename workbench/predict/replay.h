/* Plays a trace to the agents' predictor, one for each relay, and to the baselines. A row depends
 * on the user's own fixes so far and on other users' handovers at strictly earlier times, so the
 * order of users' fixes within an instant changes nothing. */
#ifndef CW_WORKBENCH_PREDICT_REPLAY_H
#define CW_WORKBENCH_PREDICT_REPLAY_H

#include "workbench/predict/layout.h"

enum cw_guesser {
    CW_GUESSER_HSMM,
    CW_GUESSER_ORDER_1,
    CW_GUESSER_ORDER_2,
    CW_GUESSER_LINE,
    CW_GUESSERS,
};

extern const char *const cw_guesser_names[CW_GUESSERS];

struct cw_replay_row {
    size_t fix; /* a position in the trace */
    struct cw_forecast guesses[CW_GUESSERS];
    /* As they stand until the next row; NULL if no relay serves the fix. */
    const struct cw_predictor *predictor;
    const struct cw_user_history *history;
};

struct cw_replay;

struct cw_replay *cw_replay_new(const struct cw_layout *layout);
void cw_replay_free(struct cw_replay *replay);

/* False after the last fix. */
bool cw_replay_next(struct cw_replay *replay, struct cw_replay_row *row);

/* How many relays have served a fix so far. */
size_t cw_replay_relay_count(const struct cw_replay *replay);

#endif
