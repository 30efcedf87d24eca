#include "emulator/run/neighbours.h"

void cw_neighbours_init(struct cw_neighbours *neighbours, const struct cw_scenario *scenario,
                        double range_m)
{
    size_t count = scenario->nodes.count;
    *neighbours = (struct cw_neighbours){count, range_m, cw_alloc(count, sizeof(struct cw_point)),
                                         cw_alloc(count, sizeof(cw_positions))};
    for (size_t i = 0; i < count; i++)
        neighbours->places[i] = scenario->nodes.items[i].at;
}

void cw_neighbours_free(struct cw_neighbours *neighbours)
{
    for (size_t i = 0; i < neighbours->count; i++)
        free(neighbours->found[i].items);
    free(neighbours->found);
    free(neighbours->places);
}

const cw_positions *cw_neighbours_of(struct cw_neighbours *neighbours, uint32_t node)
{
    cw_positions *found = &neighbours->found[node];
    if (found->count > 0)
        return found;
    for (uint32_t other = 0; other < neighbours->count; other++)
        if (cw_neighbours_are_within(neighbours->places[node], neighbours->places[other],
                                     neighbours->range_m))
            CW_PUSH(*found, other);
    return found;
}
