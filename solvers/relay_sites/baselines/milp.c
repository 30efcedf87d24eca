/* Bandwidths are shares of the band, so that the big M of eqs. 15 and 16 is 1. */
#include "solvers/relay_sites/baselines/milp.h"

#include <string.h>

/* `ceiling` is the row of eq. 25, and `band` that of eq. 20. */
static void add_subscriber(struct cw_lp *lp, const struct cw_placement *placement, uint32_t i,
                           uint32_t band, uint32_t ceiling)
{
    double demand_bps = placement->subscribers.items[i].demand_bps;
    uint32_t share = cw_lp_add_column(lp, CW_LP_NONNEGATIVE(0), "share_%u", i);
    uint32_t demand = cw_lp_add_row(lp, CW_LP_AT_LEAST, demand_bps, "demand_%u", i);
    uint32_t one_site = cw_lp_add_row(lp, CW_LP_EQUAL, 1, "one_site_%u", i);
    cw_lp_add_term(lp, band, share, 1);
    for (uint32_t site = 0; site < placement->candidates.count; site++) {
        double rate_bps =
            placement->bandwidth_hz *
            cw_relay_efficiency(cw_placement_channel(placement, site, i), placement->relaying);
        uint32_t uses = cw_lp_add_column(lp, CW_LP_BINARY(0), "uses_%u_%u", site, i);
        uint32_t via = cw_lp_add_column(lp, CW_LP_NONNEGATIVE(rate_bps), "via_%u_%u", site, i);
        cw_lp_add_term(lp, demand, via, rate_bps);
        cw_lp_add_term(lp, ceiling, via, rate_bps);
        cw_lp_add_term(lp, one_site, uses, 1);

        uint32_t row = cw_lp_add_row(lp, CW_LP_AT_MOST, 0, "only_if_used_%u_%u", site, i);
        cw_lp_add_term(lp, row, via, 1);
        cw_lp_add_term(lp, row, uses, -1);
        row = cw_lp_add_row(lp, CW_LP_AT_MOST, 1, "within_share_%u_%u", site, i);
        cw_lp_add_term(lp, row, via, 1);
        cw_lp_add_term(lp, row, uses, 1);
        cw_lp_add_term(lp, row, share, -1);
        row = cw_lp_add_row(lp, CW_LP_AT_MOST, 0, "only_if_open_%u_%u", site, i);
        cw_lp_add_term(lp, row, uses, 1);
        cw_lp_add_term(lp, row, site, -1);
    }
}

struct cw_lp cw_placement_model(const struct cw_placement_table *table)
{
    const struct cw_placement *placement = table->placement;
    struct cw_lp lp = {.maximises = true};
    uint32_t relays = cw_lp_add_row(&lp, CW_LP_EQUAL, placement->relays, "relays");
    uint32_t band = cw_lp_add_row(&lp, CW_LP_AT_MOST, 1, "band");
    uint32_t ceiling = cw_lp_add_row(&lp, CW_LP_AT_MOST, table->upper_bound_bps, "upper_bound");
    for (uint32_t site = 0; site < placement->candidates.count; site++)
        cw_lp_add_term(&lp, relays, cw_lp_add_column(&lp, CW_LP_BINARY(0), "open_%u", site), 1);
    for (uint32_t i = 0; i < placement->subscribers.count; i++)
        add_subscriber(&lp, placement, i, band, ceiling);
    return lp;
}

static double capacity_bps(const struct cw_placement *placement, const uint32_t *sites)
{
    struct cw_placement_plan plan = cw_placement_allocate(placement, sites, placement->relaying);
    free(plan.shares);
    return plan.capacity_bps;
}

struct cw_placement_answer cw_placement_milp(const struct cw_placement_table *table,
                                             struct cw_deadline deadline)
{
    const struct cw_placement *placement = table->placement;
    struct cw_placement_answer answer = cw_placement_heuristic(table, deadline);
    CW_SCOPED(cw_lp) lp = cw_placement_model(table);
    CW_SCOPED(cw_lp_answer) found = {0};
    enum cw_lp_status status =
        cw_lp_solve(&lp, &(struct cw_lp_options){.deadline = deadline}, &found);
    if (found.values) {
        CW_SCRATCH uint32_t *sites = cw_alloc(placement->relays, sizeof *sites);
        for (uint32_t site = 0, count = 0; count < placement->relays; site++)
            if (found.values[site] == 1)
                sites[count++] = site;
        if (capacity_bps(placement, sites) >= capacity_bps(placement, answer.sites))
            memcpy(answer.sites, sites, placement->relays * sizeof *sites);
    }
    answer.bound_bps = fmax(0, fmin(answer.bound_bps, found.bound));
    if (status == CW_LP_INFEASIBLE)
        answer.least_needed_hz = fmax(answer.least_needed_hz, placement->bandwidth_hz);
    answer.is_optimal |= status == CW_LP_OPTIMAL;
    answer.is_cut_short = !answer.is_optimal && cw_deadline_has_passed(deadline);
    answer.nodes = found.nodes;
    return answer;
}
