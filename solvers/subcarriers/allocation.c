#include "solvers/subcarriers/allocation.h"

#include "radio/interference.h"

void cw_uplink_allocation_init(struct cw_uplink_allocation *allocation,
                               const struct cw_uplink *uplink, uint32_t room)
{
    uint32_t cells = uplink->slots * uplink->subcarriers;
    double least_snr = uplink->least_sinr * 1.001;
    *allocation = (struct cw_uplink_allocation){
        .uplink = uplink,
        .cell_count = cells,
        .room = room,
        .water = {0, least_snr, fmax(exp2(uplink->most_bits) - 1, least_snr)},
        .occupants = cw_alloc((size_t)cells * room, sizeof *allocation->occupants),
        .counts = cw_alloc(cells, sizeof *allocation->counts),
        .grants = cw_alloc((size_t)uplink->node_count * uplink->slots, sizeof *allocation->grants)};
}

void cw_uplink_allocation_free(struct cw_uplink_allocation *allocation)
{
    for (uint32_t i = 0; i < allocation->uplink->node_count * allocation->uplink->slots; i++) {
        free(allocation->grants[i].cells.items);
        free(allocation->grants[i].subchannels.items);
    }
    free(allocation->occupants);
    free(allocation->counts);
    free(allocation->grants);
}

struct cw_uplink_occupant *cw_uplink_occupant(const struct cw_uplink_allocation *allocation,
                                              uint32_t node, uint32_t cell)
{
    struct cw_uplink_occupant *occupant = cw_uplink_occupants(allocation, cell);
    while (occupant->node != node)
        occupant++;
    return occupant;
}

double cw_uplink_noise_w(const struct cw_uplink_allocation *allocation, uint32_t node,
                         uint32_t cell)
{
    const struct cw_uplink *uplink = allocation->uplink;
    const struct cw_uplink_occupant *occupants = cw_uplink_occupants(allocation, cell);
    uint32_t receiver = uplink->nodes[node].receiver, subcarrier = cell % uplink->subcarriers;
    struct cw_reception at_1_w = {cw_uplink_gain(uplink, node, receiver, subcarrier),
                                  uplink->noise_w};
    for (uint32_t i = 0; i < allocation->counts[cell]; i++)
        if (occupants[i].node != node)
            cw_reception_add(&at_1_w,
                             occupants[i].power_w *
                                 cw_uplink_gain(uplink, occupants[i].node, receiver, subcarrier));
    return at_1_w.unwanted_w / at_1_w.signal_w;
}

void cw_uplink_join(struct cw_uplink_allocation *allocation, uint32_t node, uint32_t cell,
                    double power_w)
{
    struct cw_uplink_grant *grant =
        cw_uplink_grant(allocation, node, cell / allocation->uplink->subcarriers);
    CW_PUSH(grant->cells, cell);
    CW_PUSH(grant->subchannels,
            (struct cw_subchannel){cw_uplink_noise_w(allocation, node, cell), 1});
    cw_uplink_occupants(allocation, cell)[allocation->counts[cell]++] =
        (struct cw_uplink_occupant){node, power_w};
}

/* The grant's last cell takes its place. */
void cw_uplink_leave(struct cw_uplink_allocation *allocation, uint32_t node, uint32_t cell)
{
    struct cw_uplink_grant *grant =
        cw_uplink_grant(allocation, node, cell / allocation->uplink->subcarriers);
    size_t at = grant->cells.count - 1;
    while (grant->cells.items[at] != cell)
        at--;
    grant->cells.items[at] = grant->cells.items[--grant->cells.count];
    grant->subchannels.items[at] = grant->subchannels.items[--grant->subchannels.count];
    struct cw_uplink_occupant *occupant = cw_uplink_occupant(allocation, node, cell);
    *occupant = cw_uplink_occupants(allocation, cell)[--allocation->counts[cell]];
}

void cw_uplink_measure(struct cw_uplink_allocation *allocation, uint32_t node, uint32_t slot,
                       uint32_t cell)
{
    struct cw_uplink_grant *grant = cw_uplink_grant(allocation, node, slot);
    for (size_t i = 0; i < grant->cells.count; i++)
        if (cell == CW_NONE || cell == grant->cells.items[i])
            grant->subchannels.items[i].noise =
                cw_uplink_noise_w(allocation, node, grant->cells.items[i]);
}
