/* The Lagrangian bound of the p-median. Each client names a price in place of having to use exactly
 * one site. A site earns whatever prices exceed its costs by, and any choice costs at least the sum
 * of the prices less the earnings of the sites that earn most. */
#ifndef CW_SOLVERS_RELAY_SITES_MEDIAN_DUAL_H
#define CW_SOLVERS_RELAY_SITES_MEDIAN_DUAL_H

#include "common/memory.h"
#include "solvers/relay_sites/median.h"

enum cw_median_fate {
    CW_MEDIAN_FREE,
    CW_MEDIAN_OPEN,
    CW_MEDIAN_CLOSED,
};

struct cw_median_dual {
    const struct cw_median *median;
    struct cw_ranked *sorted;         /* each client's costs in turn, rising */
    CW_LIST(struct cw_ranked) offers; /* of those, the free sites that beat every open one */
    struct cw_median_client *clients;
    double *trial; /* prices */

    /* The free sites with their earnings, of which the first `wanted` are the highest. */
    CW_LIST(struct cw_ranked) ranking;
    uint32_t wanted;
    double *earnings; /* by site */
    bool *is_chosen;
    double *shares; /* by site: about how far the linear relaxation opens it */
};

/* Also writes a first price for each client. */
void cw_median_dual_init(struct cw_median_dual *dual, const struct cw_median *median,
                         double *prices);
void cw_median_dual_free(struct cw_median_dual *dual);

/* Narrows the problem to a cw_median_fate for each site. At most `median->open` are open, and at
 * least as many are not closed. */
void cw_median_dual_restrict(struct cw_median_dual *dual, const uint8_t *fates);

/* Improves `prices` until their bound reaches `goal` or stalls, and returns it. The ranking is then
 * that of these prices. */
double cw_median_dual_ascend(struct cw_median_dual *dual, double *prices, double goal,
                             struct cw_deadline deadline);

/* Settles each free site whose other fate would lift that bound by `room` or more, and counts them.
 */
uint32_t cw_median_dual_settle(const struct cw_median_dual *dual, double room, uint8_t *fates);

#endif
