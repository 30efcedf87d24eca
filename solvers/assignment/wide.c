#include "solvers/assignment/wide.h"

#include <math.h>

enum {
    LOWEST_EXPONENT = -1074
};

static uint64_t bit_at(const uint64_t *value, int position)
{
    return value[position / 64] >> (position % 64) & 1;
}

static double magnitude_to_double(const uint64_t *value)
{
    int position = 64 * CW_WIDE_MAX_WORDS;
    uint64_t leading = 0;
    while (position > 0 && leading >> 63 == 0)
        leading = leading << 1 | bit_at(value, --position);
    /* Whatever lies below the leading 64 bits can only break a tie in the rounding. */
    for (int below = 0; below < position; below++)
        leading |= bit_at(value, below);
    return ldexp((double)leading, position + LOWEST_EXPONENT);
}

double cw_wide_to_double(const uint64_t *value)
{
    uint64_t negated[CW_WIDE_MAX_WORDS] = {0};
    if (cw_wide_compare(value, negated, CW_WIDE_MAX_WORDS) >= 0)
        return magnitude_to_double(value);
    cw_wide_subtract(negated, negated, value, CW_WIDE_MAX_WORDS);
    return -magnitude_to_double(negated);
}
