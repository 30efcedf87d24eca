#include "solvers/relay_sites/placement.h"

#include "radio/propagation.h"

/* Room for rounding, here and in whoever checks the printed plan. */
#define MARGIN 1e-12

static double snr(const struct cw_placement *placement, double power_w, struct cw_point from,
                  struct cw_point to)
{
    struct cw_propagation law = cw_power_law(placement->path_loss_exponent, 1);
    return power_w / placement->noise_w * cw_gain_between_places(&law, from, to);
}

struct cw_relay_channel cw_placement_channel(const struct cw_placement *placement, uint32_t site,
                                             uint32_t subscriber)
{
    struct cw_point relay = placement->candidates.items[site].at;
    struct cw_point end = placement->subscribers.items[subscriber].at;
    return (struct cw_relay_channel){
        snr(placement, placement->station_power_w, placement->station, relay),
        snr(placement, placement->station_power_w, placement->station, end),
        snr(placement, placement->relay_power_w, relay, end),
    };
}

static struct cw_placement_share share_at(const struct cw_placement *placement, uint32_t site,
                                          uint32_t subscriber, enum cw_relaying relaying)
{
    double efficiency =
        cw_relay_efficiency(cw_placement_channel(placement, site, subscriber), relaying);
    double need_hz = placement->subscribers.items[subscriber].demand_bps / efficiency;
    return (struct cw_placement_share){site, efficiency, need_hz * (1 + MARGIN)};
}

void cw_placement_table_init(struct cw_placement_table *table, const struct cw_placement *placement)
{
    size_t sites = placement->candidates.count, subscribers = placement->subscribers.count;
    *table = (struct cw_placement_table){
        placement,
        .needs_hz = cw_alloc(sites * subscribers, sizeof *table->needs_hz),
        .top_efficiencies = cw_alloc(sites, sizeof *table->top_efficiencies),
        .best_sites = cw_alloc(subscribers, sizeof *table->best_sites),
    };
    double demand_bps = 0, top = 0;
    for (uint32_t i = 0; i < subscribers; i++) {
        struct cw_placement_share best = {0};
        for (uint32_t site = 0; site < sites; site++) {
            struct cw_placement_share share = share_at(placement, site, i, placement->relaying);
            table->needs_hz[site * subscribers + i] = share.bandwidth_hz;
            table->top_efficiencies[site] = fmax(table->top_efficiencies[site], share.efficiency);
            if (share.efficiency > best.efficiency)
                best = share;
        }
        table->best_sites[i] = best.site;
        table->least_needed_hz += best.bandwidth_hz;
        demand_bps += placement->subscribers.items[i].demand_bps;
        top = fmax(top, best.efficiency);
    }
    double spare_hz = placement->bandwidth_hz - table->least_needed_hz;
    table->upper_bound_bps = spare_hz < 0 ? 0 : demand_bps + spare_hz * top;
}

void cw_placement_table_free(struct cw_placement_table *table)
{
    free(table->needs_hz);
    free(table->top_efficiencies);
    free(table->best_sites);
}

/* The paper's programme BW-A has a closed form: all spare band goes to the best efficiency. */
struct cw_placement_plan cw_placement_allocate(const struct cw_placement *placement,
                                               const uint32_t *sites, enum cw_relaying relaying)
{
    size_t count = placement->subscribers.count;
    struct cw_placement_plan plan = {.shares = cw_alloc(count, sizeof *plan.shares)};
    struct cw_placement_share *top = plan.shares;
    for (uint32_t i = 0; i < count; i++) {
        for (uint32_t relay = 0; relay < placement->relays; relay++) {
            struct cw_placement_share share = share_at(placement, sites[relay], i, relaying);
            if (share.efficiency > plan.shares[i].efficiency)
                plan.shares[i] = share;
        }
        plan.needed_hz += plan.shares[i].bandwidth_hz;
        if (plan.shares[i].efficiency > top->efficiency)
            top = &plan.shares[i];
    }
    double spare_hz = placement->bandwidth_hz * (1 - MARGIN) - plan.needed_hz;
    plan.needed_hz *= 1 + 2 * MARGIN;
    plan.is_feasible = spare_hz >= 0;
    if (plan.is_feasible) {
        top->bandwidth_hz += spare_hz;
        for (size_t i = 0; i < count; i++)
            plan.capacity_bps += plan.shares[i].bandwidth_hz * plan.shares[i].efficiency;
    }
    return plan;
}
