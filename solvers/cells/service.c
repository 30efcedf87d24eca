#include "solvers/cells/service.h"

#include "radio/sensing.h"
#include "solvers/cells/cell.h"

static void note_reachable(const struct cw_cell *cell, const struct cw_spectrum *spectrum,
                           const cw_positions *origins, bool *is_reachable)
{
    for (uint32_t user = 0; user < cell->users.count; user++) {
        if (is_reachable[origins->items[user]])
            continue;
        uint32_t top = 0;
        for (uint32_t channel = 0; channel < spectrum->channels; channel++)
            top = CW_MAX(top, cw_cell_ceiling(cell, spectrum, user, channel));
        if (cw_radio_rate_bps(spectrum, cell->users.items[user].gain, top) > 0)
            is_reachable[origins->items[user]] = true;
    }
}

/* By user. */
static bool *find_reachable(const struct cw_network *network)
{
    bool *is_reachable =
        cw_alloc(network->surroundings.sites[CW_USERS].count, sizeof *is_reachable);
    CW_SCRATCH cw_positions origins = {0};
    struct cw_sensing *sensing = cw_sensing_new(&network->spectrum, &network->surroundings);
    CW_SCOPED(cw_surroundings) sensed = {0};
    for (size_t i = 0; i < network->stations.count; i++) {
        CW_SCOPED(cw_cell) cell;
        struct cw_terminal station = CW_TERMINAL_OF(&network->stations.items[i]);
        cw_sensing_at(sensing, station, &sensed);
        cw_cell_init(&cell, &network->spectrum, station, &sensed, &origins);
        cw_sensing_trace_users(sensing, &origins);
        note_reachable(&cell, &network->spectrum, &origins, is_reachable);
    }
    cw_sensing_free(sensing);
    return is_reachable;
}

struct cw_service cw_service_of(const struct cw_network *network, const double *rates_bps)
{
    const cw_sites *users = &network->surroundings.sites[CW_USERS];
    double sum = 0, squares = 0;
    CW_SCRATCH bool *is_reachable = find_reachable(network);
    struct cw_service service = {.fairness = NAN, .fairness_of_reachable = NAN};
    for (size_t i = 0; i < users->count; i++) {
        service.served += rates_bps[i] > 0;
        service.reachable += rates_bps[i] > 0 || is_reachable[i];
        sum += rates_bps[i];
        squares += rates_bps[i] * rates_bps[i];
    }
    if (squares > 0) {
        service.fairness = sum * sum / squares / (double)users->count;
        service.fairness_of_reachable = sum * sum / squares / (double)service.reachable;
    }
    service.throughput_bps = sum;
    return service;
}

struct cw_service cw_plan_service(const struct cw_network *network, const struct cw_plan *plan)
{
    CW_SCRATCH double *rates_bps =
        cw_alloc(network->surroundings.sites[CW_USERS].count, sizeof *rates_bps);
    for (size_t i = 0; i < plan->links.count; i++)
        rates_bps[plan->links.items[i].user] +=
            cw_plan_link_rate_bps(network, plan->links.items[i]);
    return cw_service_of(network, rates_bps);
}
