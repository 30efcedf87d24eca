/* Random airs for the tests, and what is true of every good plan in them. */
#ifndef CW_TESTS_SOLVERS_SHARED_AIR_AIRS_H
#define CW_TESTS_SOLVERS_SHARED_AIR_AIRS_H

#include "solvers/shared_air/improve.h"

enum air_kind {
    SCHEDULED,
    WIFI,
    STEERED_WIFI,
    AIR_KINDS,
};

struct air_size {
    uint32_t stations, users, channels, levels;
    uint32_t primaries; /* each comes with a primary station on its channel */
    bool has_demands, has_rates, has_linear_levels;
};

/* It points into itself, so it is filled in place. */
struct test_air {
    struct cw_spectrum spectrum;
    struct cw_air air;
    struct cw_random random;
    uint32_t everyone[CW_MAX_MOVERS];
};

/* Stations of several powers on a square, with shadowing. Some users are out of reach. */
void air_make(struct test_air *test, uint64_t seed, enum air_kind kind, struct air_size size);

/* A request in which every station moves. */
struct cw_air_request air_request(struct test_air *test, enum cw_objective objective,
                                  uint64_t steps);

/* Fails the test if the plan breaks a rule. Access points may be off. */
void air_check(const struct cw_air *air, const struct cw_air_plan *plan);

struct air_outcome {
    size_t served;
    double measure_bps;
};

struct air_outcome air_outcome(const struct cw_air *air, enum cw_objective objective,
                               const struct cw_air_plan *plan);

#endif
