#include "solvers/relay_sites/placement.h"

/* Subscribers open their best sites, largest demand first. If they run out, everyone has the best
 * there is, and the relays left over take the first free sites. */
struct cw_placement_answer cw_placement_heuristic(const struct cw_placement_table *table,
                                                  struct cw_deadline deadline)
{
    (void)deadline;
    const struct cw_placement *placement = table->placement;
    size_t count = placement->subscribers.count;
    CW_SCRATCH struct cw_ranked *claims = cw_alloc(count, sizeof *claims);
    for (uint32_t i = 0; i < count; i++)
        claims[i] = (struct cw_ranked){placement->subscribers.items[i].demand_bps, i};
    cw_sort_falling(claims, count);

    struct cw_placement_answer answer = {.sites = cw_alloc(placement->relays, sizeof *answer.sites),
                                         .bound_bps = table->upper_bound_bps,
                                         .least_needed_hz = table->least_needed_hz,
                                         .is_optimal = true};
    CW_SCRATCH bool *is_open = cw_alloc(placement->candidates.count, sizeof *is_open);
    for (size_t i = 0, opened = 0; opened < placement->relays; i++) {
        uint32_t site = i < count ? table->best_sites[claims[i].item] : (uint32_t)(i - count);
        if (!is_open[site])
            answer.sites[opened++] = site;
        is_open[site] = true;
    }
    for (size_t i = 0; i < count; i++)
        answer.is_optimal &= is_open[table->best_sites[i]];
    return answer;
}
