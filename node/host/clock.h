/* The monotonic clock, for the programs. Solvers, the protocol and the agent core never read it. */
#ifndef CW_NODE_HOST_CLOCK_H
#define CW_NODE_HOST_CLOCK_H

#include <time.h>

#include "common/time.h"

/* The same in every process of a machine, and unmoved by changes of the date. */
static inline cw_time cw_clock_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (cw_time)now.tv_sec * CW_SECOND + now.tv_nsec / 1000;
}

static inline struct timespec cw_clock_timespec(cw_time time)
{
    return (struct timespec){(time_t)(time / CW_SECOND), (long)(time % CW_SECOND * 1000)};
}

#endif
