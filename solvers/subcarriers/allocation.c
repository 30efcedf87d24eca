#include "solvers/subcarriers/allocation.h"

#include "radio/interference.h"

void cw_uplink_air_init(struct cw_uplink_air *air, const struct cw_uplink *uplink, uint32_t room)
{
    uint32_t cells = uplink->slots * uplink->subcarriers;
    double least_snr = uplink->least_sinr * 1.001;
    *air = (struct cw_uplink_air){
        .uplink = uplink,
        .cell_count = cells,
        .room = room,
        .water = {0, least_snr, fmax(exp2(uplink->most_bits) - 1, least_snr)},
        .tenants = cw_alloc((size_t)cells * room, sizeof *air->tenants),
        .counts = cw_alloc(cells, sizeof *air->counts),
        .tenancies = cw_alloc((size_t)uplink->node_count * uplink->slots, sizeof *air->tenancies)};
}

void cw_uplink_air_free(struct cw_uplink_air *air)
{
    for (uint32_t i = 0; i < air->uplink->node_count * air->uplink->slots; i++) {
        free(air->tenancies[i].cells.items);
        free(air->tenancies[i].vessels.items);
    }
    free(air->tenants);
    free(air->counts);
    free(air->tenancies);
}

struct cw_tenant *cw_uplink_tenant(const struct cw_uplink_air *air, uint32_t node, uint32_t cell)
{
    struct cw_tenant *tenant = cw_uplink_tenants(air, cell);
    while (tenant->node != node)
        tenant++;
    return tenant;
}

double cw_uplink_noise_w(const struct cw_uplink_air *air, uint32_t node, uint32_t cell)
{
    const struct cw_uplink *uplink = air->uplink;
    const struct cw_tenant *tenants = cw_uplink_tenants(air, cell);
    uint32_t receiver = uplink->nodes[node].receiver, subcarrier = cell % uplink->subcarriers;
    struct cw_reception at_1_w = {cw_uplink_gain(uplink, node, receiver, subcarrier),
                                  uplink->noise_w};
    for (uint32_t i = 0; i < air->counts[cell]; i++)
        if (tenants[i].node != node)
            cw_reception_add(&at_1_w, tenants[i].power_w * cw_uplink_gain(uplink, tenants[i].node,
                                                                          receiver, subcarrier));
    return at_1_w.unwanted_w / at_1_w.signal_w;
}

void cw_uplink_join(struct cw_uplink_air *air, uint32_t node, uint32_t cell, double power_w)
{
    struct cw_tenancy *tenancy = cw_uplink_tenancy(air, node, cell / air->uplink->subcarriers);
    CW_PUSH(tenancy->cells, cell);
    CW_PUSH(tenancy->vessels, (struct cw_vessel){cw_uplink_noise_w(air, node, cell), 1});
    cw_uplink_tenants(air, cell)[air->counts[cell]++] = (struct cw_tenant){node, power_w};
}

/* The tenancy's last cell takes its place. */
void cw_uplink_leave(struct cw_uplink_air *air, uint32_t node, uint32_t cell)
{
    struct cw_tenancy *tenancy = cw_uplink_tenancy(air, node, cell / air->uplink->subcarriers);
    size_t at = tenancy->cells.count - 1;
    while (tenancy->cells.items[at] != cell)
        at--;
    tenancy->cells.items[at] = tenancy->cells.items[--tenancy->cells.count];
    tenancy->vessels.items[at] = tenancy->vessels.items[--tenancy->vessels.count];
    struct cw_tenant *tenant = cw_uplink_tenant(air, node, cell);
    *tenant = cw_uplink_tenants(air, cell)[--air->counts[cell]];
}

void cw_uplink_measure(struct cw_uplink_air *air, uint32_t node, uint32_t slot, uint32_t cell)
{
    struct cw_tenancy *tenancy = cw_uplink_tenancy(air, node, slot);
    for (size_t i = 0; i < tenancy->cells.count; i++)
        if (cell == CW_NONE || cell == tenancy->cells.items[i])
            tenancy->vessels.items[i].noise = cw_uplink_noise_w(air, node, tenancy->cells.items[i]);
}
