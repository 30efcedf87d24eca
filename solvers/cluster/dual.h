/* A bound on the utility of every schedule that completes a partial one. Pricing each link's rate
 * and each sender's power in a slot leaves a choice cell by cell, and any prices give a bound. For
 * use inside solvers/cluster. */
#ifndef CW_SOLVERS_CLUSTER_DUAL_H
#define CW_SOLVERS_CLUSTER_DUAL_H

#include "solvers/cluster/resources.h"

struct cw_dual {
    struct cw_resources *resources;
    uint32_t *owners; /* by cell; CW_NONE while it is open */
    bool *is_barred;  /* by link and then slot: from the open cells */

    /* The links' weights, then the prices of power by sender and slot. */
    double *prices, *best_prices, *usage;
    size_t price_count;
    struct cw_resources_turn *levels;
};

void cw_dual_init(struct cw_dual *dual, struct cw_resources *resources);
void cw_dual_free(struct cw_dual *dual);

/* Takes the prices from the resource grid's water levels. */
void cw_dual_copy_prices(struct cw_dual *dual);

/* Adjusts the prices, first by the factor e^`step`, and keeps the best. Returns their bound, as
 * soon as that is down to `enough`. */
double cw_dual_tighten(struct cw_dual *dual, int rounds, double step, double enough);

/* What a cell adds to that bound if this link has it. */
double cw_dual_value(const struct cw_dual *dual, uint32_t link, uint32_t cell);

#endif
