/* Ratios of powers in decibels. */
#ifndef CW_RADIO_DECIBELS_H
#define CW_RADIO_DECIBELS_H

#include <math.h>

static inline double cw_from_db(double db)
{
    return db == 0 ? 1 : pow(10, db / 10);
}

static inline double cw_to_db(double ratio)
{
    return 10 * log10(ratio);
}

#endif
