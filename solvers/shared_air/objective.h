/* What a plan on shared air aims at. */
#ifndef CW_SOLVERS_SHARED_AIR_OBJECTIVE_H
#define CW_SOLVERS_SHARED_AIR_OBJECTIVE_H

#include "radio/shared_air.h"

/* Each is a mean of the users' rates. All of them put serving one more user first. */
enum cw_objective {
    CW_OBJECTIVE_PROPORTIONAL, /* the geometric mean */
    CW_OBJECTIVE_THROUGHPUT,   /* the arithmetic mean */
    CW_OBJECTIVE_MAX_MIN,      /* a power mean that the lowest rates all but decide */
};

/* In the enum's order, then other spellings, then NULL. */
extern const char *const cw_objective_names[];

/* The objective at a position in cw_objective_names. */
enum cw_objective cw_objective_named(uint32_t position);

/* What a plan with these rates is judged by: the score, the sum of the rates, or the lowest rate of
 * a reachable user. */
double cw_objective_measure_bps(enum cw_objective objective, const struct cw_air *air,
                                const double *rates_bps);

#endif
