#include "radio/rate.h"
#include "solvers/subcarriers/allocation.h"

/* Keeps sums under their limits, also once the powers are rounded to 15 digits. */
static const double rounding = 1e-11;

static void keep_within_limits(struct cw_uplink_allocation *allocation, uint32_t slot)
{
    const struct cw_uplink *uplink = allocation->uplink;
    double sent_w[CW_UPLINK_MAX_NODES + 1] = {0}, total_w = 0;
    uint32_t first = slot * uplink->subcarriers, end = first + uplink->subcarriers;
    for (uint32_t cell = first; cell < end; cell++)
        for (uint32_t i = 0; i < allocation->counts[cell]; i++) {
            struct cw_uplink_occupant occupant = cw_uplink_occupants(allocation, cell)[i];
            sent_w[occupant.node] += occupant.power_w;
            total_w += occupant.power_w;
        }
    for (uint32_t cell = first; cell < end; cell++)
        for (uint32_t i = 0; i < allocation->counts[cell]; i++) {
            struct cw_uplink_occupant *occupant = &cw_uplink_occupants(allocation, cell)[i];
            double room = fmin(uplink->nodes[occupant->node].max_power_w / sent_w[occupant->node],
                               uplink->total_power_w / total_w);
            occupant->power_w *= fmin(room * (1 - rounding), 1);
        }
}

static double sinr_of(const struct cw_uplink_allocation *allocation, uint32_t cell,
                      uint32_t position)
{
    struct cw_uplink_occupant occupant = cw_uplink_occupants(allocation, cell)[position];
    return occupant.power_w / cw_uplink_noise_w(allocation, occupant.node, cell);
}

/* Dropping a use that misses its SINR only helps the others. */
static void add_cell(struct cw_uplink_allocation *allocation, uint32_t cell,
                     struct cw_uplink_plan *plan)
{
    const struct cw_uplink *uplink = allocation->uplink;
    const struct cw_uplink_occupant *occupants = cw_uplink_occupants(allocation, cell);
    for (uint32_t i = allocation->counts[cell]; i-- > 0;)
        if (!(sinr_of(allocation, cell, i) >= uplink->least_sinr * (1 + rounding)))
            cw_uplink_leave(allocation, occupants[i].node, cell);
    for (uint32_t i = 0; i < allocation->counts[cell]; i++) {
        double sinr = sinr_of(allocation, cell, i);
        CW_PUSH(plan->uses,
                (struct cw_uplink_use){occupants[i].node, cell / uplink->subcarriers,
                                       cell % uplink->subcarriers, occupants[i].power_w, sinr});
        plan->rates_bps[occupants[i].node] += uplink->subcarrier_width_hz *
                                              fmin(cw_shannon_bps(1, sinr), uplink->most_bits) /
                                              uplink->slots;
    }
}

struct cw_uplink_plan cw_uplink_solve(const struct cw_uplink *uplink, enum cw_uplink_scheme scheme,
                                      struct cw_deadline deadline)
{
    CW_SCOPED(cw_uplink_allocation) allocation;
    cw_uplink_allocation_init(&allocation, uplink,
                              scheme == CW_UPLINK_RASP ? uplink->lambda_max : 1);
    struct cw_uplink_plan plan = {
        .rates_bps = cw_alloc(uplink->node_count, sizeof *plan.rates_bps),
        .has_stopped = !cw_uplink_allocate(&allocation, scheme != CW_UPLINK_RASP, deadline)};
    if (scheme != CW_UPLINK_RHEE)
        cw_uplink_proportion(&allocation);
    for (uint32_t slot = 0; slot < uplink->slots; slot++)
        keep_within_limits(&allocation, slot);
    for (uint32_t cell = 0; cell < allocation.cell_count; cell++)
        add_cell(&allocation, cell, &plan);
    return plan;
}

void cw_uplink_plan_free(struct cw_uplink_plan *plan)
{
    free(plan->uses.items);
    free(plan->rates_bps);
}
