/* The cues that speak for or against an exit, and how much each counts. */
#ifndef CW_SOLVERS_PREDICTION_WEIGHTS_H
#define CW_SOLVERS_PREDICTION_WEIGHTS_H

/* Stored models list weights in this order, so a change needs a new version of their format. */
enum cw_cue {
    /* The user's own history. */
    CW_CUE_HABIT, /* one for each of CW_HABIT_ORDERS */
    CW_CUE_HABIT_1,
    CW_CUE_HABIT_2,
    CW_CUE_HABIT_4,
    CW_CUE_RECENT,
    CW_CUE_BACK,       /* it is the relay before */
    CW_CUE_BACK_SOON,  /* and the user has only just come */
    CW_CUE_BACK_AGAIN, /* and the user was here before that */
    CW_CUE_BACK_TWO,
    /* Everyone's visits to this relay. */
    CW_CUE_DEPARTURES,
    CW_CUE_ARRIVALS,
    CW_CUE_SAME_ENTRY,
    CW_CUE_SAME_TWO_ENTRIES,
    CW_CUE_LEFT_HERE, /* visits ended at this very place and velocity */
    CW_CUE_LEFT_NEAR,
    CW_CUE_PASSED_NEAR,
    CW_CUE_PASSED_NEAR_SAME_ENTRY,
    CW_CUE_STAY, /* the stay so far is like those that ended there */
    /* Geometry. */
    CW_CUE_UNPLACED,
    CW_CUE_GAP_NOW, /* from the user to that relay's cell */
    CW_CUE_GAP_NEXT,
    CW_CUE_GAP_NEXT_WIDE,
    CW_CUE_GAP_COURSE, /* from where a straight course leaves this cell */
    CW_CUE_GAP_HEADING,
    CW_CUE_AHEAD,
    CW_CUE_DISTANCE,
    CW_CUES,
};

/* Cues deserve different trust in each. A fix in between blends the first two. */
enum cw_regime {
    CW_REGIME_DENSE,    /* fixes trace the path closely */
    CW_REGIME_SPARSE,   /* the next fix could be a cell or more away */
    CW_REGIME_UNPLACED, /* no relay's position is known */
    CW_REGIMES,
};

struct cw_weights {
    double of[CW_REGIMES][CW_CUES];
};

#define CW_MAX_WEIGHT 16.0

/* Where every relay starts. tests/benchmarks/prediction_fit prints such a table. */
extern const struct cw_weights cw_initial_weights;

#endif
