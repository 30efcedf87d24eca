#include "solvers/cells/plan.h"

const struct cw_cells_solver *const cw_cells_solvers[] = {
    &cw_cells_cooperative,
    &cw_cells_greedy,
    &cw_cells_exact,
    &cw_cells_two_phase,
    &cw_cells_diga,
    &cw_cells_mipa,
    NULL,
};

double cw_plan_link_rate_bps(const struct cw_network *network, struct cw_plan_link link)
{
    double gain =
        cw_spectrum_gain(&network->spectrum, CW_TERMINAL_OF(&network->stations.items[link.station]),
                         CW_TERMINAL_OF(&network->surroundings.sites[CW_USERS].items[link.user]));
    return cw_radio_rate_bps(&network->spectrum, gain, link.level);
}

double cw_plan_throughput_bps(const struct cw_network *network, const struct cw_plan *plan)
{
    double total = 0;
    for (size_t i = 0; i < plan->links.count; i++)
        total += cw_plan_link_rate_bps(network, plan->links.items[i]);
    return total;
}
