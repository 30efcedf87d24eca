/* Capacity is the demands, plus the spare band times the best efficiency of an open site: a
 * p-median whose costs are bandwidths, whose budget is the band, and whose prizes are efficiencies.
 */
#include "solvers/relay_sites/placement.h"

struct cw_placement_answer cw_placement_exact(const struct cw_placement_table *table,
                                              struct cw_deadline deadline)
{
    const struct cw_placement *placement = table->placement;
    struct cw_placement_answer answer = cw_placement_heuristic(table, deadline);
    if (answer.is_optimal)
        return answer;
    struct cw_median median = {.clients = (uint32_t)placement->subscribers.count,
                               .sites = (uint32_t)placement->candidates.count,
                               .open = placement->relays,
                               .costs = table->needs_hz,
                               .prizes = table->top_efficiencies,
                               .budget = placement->bandwidth_hz};
    struct cw_median_proof proof =
        cw_median_solve(&median, deadline, &(struct cw_median_choice){.sites = answer.sites});
    answer.is_optimal = proof.is_optimal;
    answer.is_cut_short = !proof.is_optimal;
    answer.nodes = proof.nodes;
    if (proof.bound < 0) {
        answer.bound_bps = 0;
        answer.least_needed_hz = placement->bandwidth_hz - proof.bound;
        return answer;
    }
    answer.bound_bps = proof.bound;
    for (size_t i = 0; i < median.clients; i++)
        answer.bound_bps += placement->subscribers.items[i].demand_bps;
    return answer;
}
