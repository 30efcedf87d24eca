/* How well the fleet does, judged from the ground truth. No agent sees any of it. */
#ifndef CW_EMULATOR_SCENES_COVER_SCORE_H
#define CW_EMULATOR_SCENES_COVER_SCORE_H

#include "emulator/scenes/cover/replay.h"

struct cw_lost_relay {
    uint32_t node;
    cw_time at, planned_at, covered_at; /* CW_NEVER until then */
};

struct cw_cover_score {
    /* Over time. */
    struct cw_coverage last;
    cw_time sampled_at;
    double people_s, reached_s, working_s, in_use_s;
    size_t most_in_use, plans;
    struct cw_thinned timeline;

    /* The central answer for the squares of the last step. */
    cw_square_set solved;
    size_t optimum, bound;

    /* Over the steps. */
    size_t step_count, total_in_use, total_optimum, most_optimum;
    size_t unproven_steps, short_steps, covered_steps;
    double worst_ratio;
    struct cw_thinned steps;

    CW_LIST(struct cw_lost_relay) losses;
};

void cw_cover_score_init(struct cw_cover_score *score);
void cw_cover_score_free(struct cw_cover_score *score);

/* What is found counts until the next sample. */
void cw_cover_score_sample(struct cw_cover_score *score, const struct cw_ground *ground);

/* Compares the relays in use with the optimum, if any square is busy. */
void cw_cover_score_step(struct cw_cover_score *score, const struct cw_ground *ground);

void cw_cover_score_lose(struct cw_cover_score *score, const struct cw_ground *ground,
                         uint32_t node);

/* An agent has made a plan for so many relays. */
void cw_cover_score_plan(struct cw_cover_score *score, const struct cw_ground *ground,
                         size_t relays);

json_t *cw_cover_score_json(const struct cw_cover_score *score, const struct cw_ground *ground);
void cw_cover_score_print(const json_t *section, FILE *stream);

#endif
