/* Seeded random numbers (SplitMix64): the same on every machine. Not for keys. */
#ifndef CW_COMMON_RANDOM_H
#define CW_COMMON_RANDOM_H

#include <stdint.h>

struct cw_random {
    uint64_t state;
};

/* One seed gives independent named streams, so that drawing more of one thing moves no other. */
struct cw_random cw_random_stream(uint64_t seed, const char *name);

uint64_t cw_random_next(struct cw_random *random);
uint32_t cw_random_below(struct cw_random *random, uint32_t bound);
double cw_random_unit(struct cw_random *random); /* in [0, 1) */
double cw_random_between(struct cw_random *random, double low, double high);
double cw_random_normal(struct cw_random *random); /* mean 0, deviation 1 */

/* A one-to-one scramble in which every input bit moves every output bit. */
uint64_t cw_mix(uint64_t value);

#endif
