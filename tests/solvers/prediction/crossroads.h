/* A relay with a neighbour 500 m away on each side, for the tests of the predictor. */
#ifndef CW_TESTS_SOLVERS_PREDICTION_CROSSROADS_H
#define CW_TESTS_SOLVERS_PREDICTION_CROSSROADS_H

#include "common/random.h"
#include "solvers/prediction/predictor.h"
#include "tests/support/unit.h"

enum {
    HOME = 1,
    EAST,
    NORTH,
    WEST,
    SOUTH,
};

static inline struct cw_predictor crossroads(void)
{
    const struct cw_landmark relays[] = {
        {HOME, {0, 0}}, {EAST, {500, 0}}, {NORTH, {0, 500}}, {WEST, {-500, 0}}, {SOUTH, {0, -500}}};
    struct cw_predictor predictor;
    cw_predictor_init(&predictor, HOME);
    cw_predictor_place(&predictor, relays[0].at, relays, CW_COUNT(relays));
    return predictor;
}

static inline void assert_sane(struct cw_forecast forecast)
{
    require(forecast.relay != HOME && forecast.probability >= 0 && forecast.probability <= 1 &&
                forecast.in_s >= 0 && forecast.in_s <= CW_MAX_STAY_S,
            "probability %g, in %g s", forecast.probability, forecast.in_s);
}

/* Visits at random, each coming from and going to one of `others` relays. */
static inline void wander(struct cw_predictor *predictor, struct cw_user_history *history,
                          size_t visits, uint32_t others, struct cw_random *random)
{
    for (size_t visit = 0; visit < visits; visit++) {
        cw_user_history_arrive(history, EAST + cw_random_below(random, others));
        for (uint32_t fixes = 1 + cw_random_below(random, 8); fixes > 0; fixes--) {
            struct cw_point at = {cw_random_between(random, -250, 250), 0};
            at.y_m = cw_random_between(random, -250, 250);
            assert_sane(
                cw_predictor_observe(predictor, history, at, cw_random_between(random, 1, 50)));
        }
        cw_predictor_learn(predictor, &history->visit, EAST + cw_random_below(random, others));
    }
}

#endif
