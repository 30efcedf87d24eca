/* Holds guesses against what the trace goes on to do. */
#ifndef CW_WORKBENCH_PREDICT_SCORE_H
#define CW_WORKBENCH_PREDICT_SCORE_H

#include <jansson.h>

#include "workbench/predict/replay.h"

enum {
    CW_SCORE_BANDS = 10
};

/* How the visit that a fix belongs to ends. */
struct cw_outcome {
    uint64_t next; /* CW_NO_RELAY if not in a handover */
    double in_s;
    bool is_last; /* the user's next fix is at that relay */
};

/* One for each fix; the caller frees them. */
struct cw_outcome *cw_outcomes_new(const struct cw_layout *layout);

struct cw_score_band {
    size_t fixes, hits;
    double probability; /* summed */
};

struct cw_guess_counts {
    size_t hits, early_hits; /* at the last fix of a visit, and at any */
    CW_LIST(double) time_errors_s;
};

/* All zeros is an empty one. */
struct cw_score {
    size_t handovers, judged; /* `judged` counts the fixes of visits that end in a handover */
    struct cw_guess_counts tallies[CW_GUESSERS];
    struct cw_score_band bands[CW_SCORE_BANDS]; /* of the agents' probability */
};

void cw_score_free(struct cw_score *score);
void cw_score_add(struct cw_score *score, const struct cw_replay_row *row,
                  struct cw_outcome outcome);

/* Adds `handovers`, `algorithms`, `calibration` and `calibration_error` to an object. */
void cw_score_to_json(struct cw_score *score, json_t *section);

#endif
