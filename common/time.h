/* Time is a count of microseconds on the caller's monotonic or virtual clock, never a date. */
#ifndef CW_COMMON_TIME_H
#define CW_COMMON_TIME_H

#include <math.h>
#include <stdint.h>

typedef int64_t cw_time;

#define CW_MILLISECOND ((cw_time)1000)
#define CW_SECOND ((cw_time)1000000)
/* Later than any moment, yet safe to add to one. */
#define CW_NEVER (INT64_MAX / 4)

static inline cw_time cw_time_from_s(double seconds)
{
    return seconds < 1e12 ? (cw_time)llround(seconds * 1e6) : CW_NEVER;
}

static inline cw_time cw_time_from_ms(double milliseconds)
{
    return cw_time_from_s(milliseconds / 1e3);
}

static inline double cw_time_to_s(cw_time time)
{
    return (double)time / 1e6;
}

/* Brings a deadline forward to `time`, if that is sooner. */
static inline void cw_time_lower(cw_time *deadline, cw_time time)
{
    if (time < *deadline)
        *deadline = time;
}

#endif
