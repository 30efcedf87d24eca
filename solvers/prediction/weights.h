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
    CW_CUE_LEFT_THIS_WAY, /* from near here in this direction, at any speed */
    CW_CUE_CAME_HERE,     /* visits began here, coming from there: streets run both ways */
    CW_CUE_LEFT_OFTEN,    /* LEFT_NEAR again, where a stray sample counts for little */
    CW_CUE_STAY,          /* the stay so far is like those that ended there */
    /* Geometry. */
    CW_CUE_UNPLACED,
    CW_CUE_GAP_NOW,  /* to that relay's cell: from the user */
    CW_CUE_GAP_NEXT, /* from the next position, extrapolated */
    CW_CUE_GAP_NEXT_WIDE,
    CW_CUE_GAP_COURSE, /* from where a straight course leaves this cell */
    CW_CUE_GAP_HEADING,
    CW_CUE_GAP_PACE, /* from where the gait's pace would take the user */
    CW_CUE_GAP_HALF_PACE,
    CW_CUE_GAP_LANDING, /* from where the moves of like samples would */
    CW_CUE_STRIDE,      /* the distance is unlike what the gait's pace covers in an interval */
    CW_CUE_OVERSHOOT,
    CW_CUE_SIDEWAYS,
    CW_CUE_ALONG,
    CW_CUE_AHEAD,
    CW_CUE_DISTANCE,
    CW_CUES,
};

/* Cues deserve different trust in each. A fix blends the first four, by how far off extrapolation
 * tends to be and by how likely the gait makes a turn. */
enum cw_regime {
    CW_REGIME_DENSE, /* fixes trace the path closely */
    CW_REGIME_DENSE_TURNING,
    CW_REGIME_SPARSE, /* the next fix could be a cell or more away */
    CW_REGIME_SPARSE_TURNING,
    CW_REGIME_UNPLACED, /* no relay's position is known */
    CW_REGIMES,
};

struct cw_weights {
    float of[CW_REGIMES][CW_CUES];
};

#define CW_MAX_WEIGHT 16.0

/* What a forecast's probability and time are regressed on. Times enter as logarithms. */
enum cw_sign {
    CW_SIGN_ONE,
    CW_SIGN_ODDS, /* of the likeliest exit, by the cues */
    CW_SIGN_PROBABILITY,
    CW_SIGN_WAIT, /* for the next position */
    CW_SIGN_NO_COURSE,
    CW_SIGN_GAIT_TIME,   /* to the border ahead, by the gait */
    CW_SIGN_COURSE_TIME, /* the same at the present speed */
    CW_SIGN_IMMINENT,
    CW_SIGN_TRUST, /* in the samples like this fix */
    CW_SIGN_SAMPLE_TIME,
    CW_SIGN_STAY,
    CW_SIGN_USUAL_STAY,
    CW_SIGNS,
};

/* The regressions have a row for each regime, and one for users who hold their velocity. */
enum {
    CW_STEADY_ROW = CW_REGIMES,
    CW_REGRESSION_ROWS,
};

struct cw_regressions {
    float odds[CW_REGRESSION_ROWS][CW_SIGNS], time[CW_REGRESSION_ROWS][CW_SIGNS];
};

/* tests/benchmarks/prediction_fit prints both. Every relay starts from these weights. */
extern const struct cw_weights cw_initial_weights;
extern const struct cw_regressions cw_fitted_regressions;

#endif
