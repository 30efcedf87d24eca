#include "common/random.h"

#include <math.h>

#include "common/id.h"

uint64_t cw_mix(uint64_t value)
{
    value = (value ^ (value >> 30)) * 0xbf58476d1ce4e5b9U;
    value = (value ^ (value >> 27)) * 0x94d049bb133111ebU;
    return value ^ (value >> 31);
}

struct cw_random cw_random_stream(uint64_t seed, const char *name)
{
    return (struct cw_random){cw_mix(cw_mix(seed) ^ cw_id_key(name))};
}

uint64_t cw_random_next(struct cw_random *random)
{
    random->state += 0x9e3779b97f4a7c15U;
    return cw_mix(random->state);
}

uint32_t cw_random_below(struct cw_random *random, uint32_t bound)
{
    return (uint32_t)(((cw_random_next(random) >> 32) * bound) >> 32);
}

double cw_random_unit(struct cw_random *random)
{
    return (double)(cw_random_next(random) >> 11) * 0x1p-53;
}

double cw_random_between(struct cw_random *random, double low, double high)
{
    return low + (high - low) * cw_random_unit(random);
}

double cw_random_normal(struct cw_random *random)
{
    double radius = sqrt(-2 * log(1 - cw_random_unit(random)));
    return radius * cos(2 * M_PI * cw_random_unit(random));
}
