/* Predicts which relay a user will go to next, and when. Each relay has one predictor, which holds
 * what it has learnt from everyone and nothing that names a user. Memory, and time for each fix,
 * are bounded by the limits below. docs/design/prediction.md describes the method. */
#ifndef CW_SOLVERS_PREDICTION_PREDICTOR_H
#define CW_SOLVERS_PREDICTION_PREDICTOR_H

#include "solvers/prediction/user_history.h"
#include "solvers/prediction/weights.h"

enum {
    CW_MAX_NEARBY = 48,
    CW_MAX_EXITS = 48,
    CW_MAX_SAMPLES = 768,
};

struct cw_landmark {
    uint64_t key;
    struct cw_point at;
};

struct cw_nearby {
    uint64_t key;
    struct cw_point at;
    struct cw_point between; /* the relay whose cell comes just before, on the way there */
};

/* A relay that users have gone on to, or come from. */
struct cw_exit {
    uint64_t key;
    double departures, arrivals; /* recent ones count more */
    double log_stay;             /* the mean of log(seconds) that those who left for it stayed */
};

/* A fix of an earlier visit, and how that visit ended. */
struct cw_sample {
    struct cw_point at;
    uint64_t earlier[2];
    float x_mps, y_mps, speed_mps;
    float left_s;  /* until the handover */
    uint8_t exit;  /* a position in `exits` */
    uint8_t entry; /* the same for earlier[0] if this fix began its visit; else CW_MAX_EXITS */
    bool is_last;  /* of its visit */
};

struct cw_predictor {
    uint64_t key;
    struct cw_point at;
    CW_LIST(struct cw_nearby) nearby; /* nearest first */
    double spacing_m;                 /* how far apart relays stand here; 0 with none nearby */
    /* What it has learnt. */
    CW_LIST(struct cw_exit) exits;
    CW_LIST(struct cw_sample) samples; /* oldest first */
    struct cw_weights weights;
};

struct cw_forecast {
    uint64_t relay;     /* CW_NO_RELAY for no guess */
    double probability; /* that the next handover is to that relay */
    double in_s;        /* the median time from this fix until then */
};

/* A predictor that knows no positions and has learnt nothing. */
void cw_predictor_init(struct cw_predictor *predictor, uint64_t key);
void cw_predictor_free(struct cw_predictor *predictor);

/* Says where this relay and others stand, at any time and as often as that changes. It keeps the
 * nearest CW_MAX_NEARBY and skips its own key. Users are expected to go to the nearest relay. */
void cw_predictor_place(struct cw_predictor *predictor, struct cw_point at,
                        const struct cw_landmark *others, size_t count);

/* Takes in a fix of a user whom this relay serves. `elapsed_s` is the time since that user's
 * previous fix, at whichever relay; 0 if there was none or it is unknown. A fix at no valid
 * position is ignored. The forecast may name any relay that users have gone to, even one that is
 * no longer nearby. */
struct cw_forecast cw_predictor_observe(const struct cw_predictor *predictor,
                                        struct cw_user_history *history, struct cw_point at,
                                        double elapsed_s);

/* Learns that a visit ended in a handover to `next`. Pass `&history->visit` as this relay last
 * saw it, once, however late; never doing so costs only accuracy. Visits to other relays are
 * ignored. */
void cw_predictor_learn(struct cw_predictor *predictor, const struct cw_visit *visit,
                        uint64_t next);

#endif
