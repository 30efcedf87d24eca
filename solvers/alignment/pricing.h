/* What a set can earn when each link's airtime has a value. */
#ifndef CW_SOLVERS_ALIGNMENT_PRICING_H
#define CW_SOLVERS_ALIGNMENT_PRICING_H

#include "solvers/alignment/sets.h"

struct cw_align_pricing {
    const struct cw_link_sets *sets;
    double values[CW_SETS_MAX_LINKS]; /* by link, not negative */
    double *freedoms;                 /* by member */

    /* Room to work in, for the members of one set. */
    double amounts[CW_SETS_MAX_LINKS];
    uint32_t order[CW_SETS_MAX_LINKS];
};

/* A quick bound, which is exact unless the set's groups overlap. */
double cw_align_price_bound(struct cw_align_pricing *pricing, uint32_t set);

/* Fills in freedoms for the set and returns what they earn, which is more than `to_beat` if any
 * do. */
double cw_align_price(struct cw_align_pricing *pricing, uint32_t set, double to_beat);

#endif
