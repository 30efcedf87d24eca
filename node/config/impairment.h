/* What an emulated link does to the messages that cross it. Every backend draws from here. */
#ifndef CW_NODE_CONFIG_IMPAIRMENT_H
#define CW_NODE_CONFIG_IMPAIRMENT_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

#include "common/random.h"
#include "common/time.h"

struct cw_impairment {
    double loss;      /* the chance that a message is dropped */
    double delay_ms;  /* one way */
    double jitter_ms; /* each copy takes delay_ms give or take up to this, so order may change */
    double duplicate; /* the chance that a message that gets through arrives twice */
    double rate_bps;  /* each way, headers included; 0 if not given, and INFINITY for no limit */
};

enum {
    CW_LINK_BURST_BYTES = 3000,  /* that a link with a rate lets through at once after a rest */
    CW_LINK_QUEUE_BYTES = 64000, /* that may wait for it */
};

static inline bool cw_impairment_has_rate(const struct cw_impairment *impairment)
{
    return impairment->rate_bps > 0 && isfinite(impairment->rate_bps);
}

/* How long a message waits for the link's rate, or CW_NEVER if the queue is full. `free_at` belongs
 * to one direction of one link, and starts as 0. */
cw_time cw_impairment_queue(const struct cw_impairment *impairment, cw_time *free_at, size_t size,
                            cw_time now);

/* Returns how many copies of one message arrive, and sets the delay of each. */
size_t cw_impairment_draw(const struct cw_impairment *impairment, struct cw_random *random,
                          cw_time delays[2]);

#endif
