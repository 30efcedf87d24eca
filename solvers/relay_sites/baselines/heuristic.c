#include "solvers/relay_sites/placement.h"

struct claim {
    double demand_bps;
    uint32_t subscriber;
};

static int by_falling_demand(const void *left, const void *right)
{
    const struct claim *a = left, *b = right;
    if (a->demand_bps != b->demand_bps)
        return a->demand_bps > b->demand_bps ? -1 : 1;
    return (a->subscriber > b->subscriber) - (a->subscriber < b->subscriber);
}

/* Subscribers open their best sites, largest demand first. If they run out, everyone has the best
 * there is, and the relays left over take the first free sites. */
struct cw_placement_answer cw_placement_heuristic(const struct cw_placement_table *table,
                                                  struct cw_deadline deadline)
{
    (void)deadline;
    const struct cw_placement *placement = table->placement;
    size_t count = placement->subscribers.count;
    CW_SCRATCH struct claim *claims = cw_alloc(count, sizeof *claims);
    for (uint32_t i = 0; i < count; i++)
        claims[i] = (struct claim){placement->subscribers.items[i].demand_bps, i};
    cw_sort(claims, count, sizeof *claims, by_falling_demand);

    struct cw_placement_answer answer = {.sites = cw_alloc(placement->relays, sizeof *answer.sites),
                                         .bound_bps = table->upper_bound_bps,
                                         .least_needed_hz = table->least_needed_hz,
                                         .is_optimal = true};
    CW_SCRATCH bool *is_open = cw_alloc(placement->candidates.count, sizeof *is_open);
    for (size_t i = 0, opened = 0; opened < placement->relays; i++) {
        uint32_t site = i < count ? table->best_sites[claims[i].subscriber] : (uint32_t)(i - count);
        if (!is_open[site])
            answer.sites[opened++] = site;
        is_open[site] = true;
    }
    for (size_t i = 0; i < count; i++)
        answer.is_optimal &= is_open[table->best_sites[i]];
    return answer;
}
