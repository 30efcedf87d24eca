/* What an emulated link does to the messages that cross it. Every backend draws from here. */
#ifndef CW_NODE_IMPAIRMENT_H
#define CW_NODE_IMPAIRMENT_H

#include <stddef.h>

#include "common/random.h"
#include "common/time.h"

struct cw_impairment {
    double loss;      /* the chance that a message is dropped */
    double delay_ms;  /* one way */
    double jitter_ms; /* each copy takes delay_ms give or take up to this, so order may change */
    double duplicate; /* the chance that a message that gets through arrives twice */
};

/* Returns how many copies of one message arrive, and sets the delay of each. */
size_t cw_impairment_draw(const struct cw_impairment *impairment, struct cw_random *random,
                          cw_time delays[2]);

#endif
