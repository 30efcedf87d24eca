/* Standard normal values that depend on both ends of a path and change continuously as either
 * moves. Each is a function of the seed and the two places, the same in both directions. */
#ifndef CW_RADIO_RANDOM_FIELD_H
#define CW_RADIO_RANDOM_FIELD_H

#include <stdint.h>

#include "common/point.h"

/* When one end moves by d, the correlation is exp(-d / decorrelation_m) to within 0.02, as in
 * Gudmundson's model of shadowing. */
double cw_field_exponential(uint64_t seed, double decorrelation_m, struct cw_point a,
                            struct cw_point b);

/* The correlation is also about 1/e at `decorrelation_m`, but stays near 1 over short steps. */
double cw_field_smooth(uint64_t seed, double decorrelation_m, struct cw_point a, struct cw_point b);

#endif
