#include "solvers/cells/sinr.h"

#include "radio/rate.h"

double *cw_plan_sinr_rates_bps(const struct cw_network *network, const struct cw_plan *plan)
{
    const struct cw_spectrum *spectrum = &network->spectrum;
    const cw_sites *sites = network->surroundings.sites;
    CW_LIST(struct cw_transmitter) channels[CW_MAX_CHANNELS] = {0};
    CW_SCRATCH struct cw_terminal *users = cw_alloc(plan->links.count, sizeof *users);
    for (uint32_t i = 0; i < plan->links.count; i++) {
        struct cw_plan_link link = plan->links.items[i];
        users[i] = CW_TERMINAL_OF(&sites[CW_USERS].items[link.user]);
        CW_PUSH(channels[link.channel],
                (struct cw_transmitter){CW_TERMINAL_OF(&network->stations.items[link.station]),
                                        cw_radio_received_w(spectrum, 1, link.level), i});
    }
    for (size_t i = 0; i < sites[CW_PRIMARY_STATIONS].count; i++) {
        const struct cw_site *site = &sites[CW_PRIMARY_STATIONS].items[i];
        if (site->power_w > 0)
            CW_PUSH(channels[site->channel],
                    (struct cw_transmitter){CW_TERMINAL_OF(site), site->power_w, CW_NONE});
    }
    struct cw_propagation propagation = cw_spectrum_propagation(spectrum);
    double *by_link = cw_alloc(plan->links.count, sizeof *by_link); /* SINRs, and then rates */
    for (size_t i = 0; i < CW_MAX_CHANNELS; i++) {
        cw_channel_sinrs(&propagation, spectrum->noise_w, channels[i].items, channels[i].count,
                         users, by_link);
        free(channels[i].items);
    }
    for (size_t i = 0; i < plan->links.count; i++)
        by_link[i] = cw_shannon_bps(spectrum->channel_width_hz, by_link[i]);
    return by_link;
}
