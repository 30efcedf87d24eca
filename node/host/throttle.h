/* A limit on a rate: `burst` events at once, and then one in each `interval`. */
#ifndef CW_NODE_HOST_THROTTLE_H
#define CW_NODE_HOST_THROTTLE_H

#include <stdbool.h>

#include "common/time.h"

struct cw_throttle {
    cw_time interval;
    int burst;
    cw_time full_at; /* when a whole burst is allowed again; 0 at first */
};

/* How many events are allowed now. */
static inline cw_time cw_throttle_room(const struct cw_throttle *throttle, cw_time now)
{
    cw_time debt = throttle->full_at > now ? throttle->full_at - now : 0;
    return (throttle->burst * throttle->interval - debt) / throttle->interval;
}

static inline void cw_throttle_count(struct cw_throttle *throttle, cw_time now)
{
    throttle->full_at = (throttle->full_at > now ? throttle->full_at : now) + throttle->interval;
}

#endif
