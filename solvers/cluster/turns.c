/* A first choice of who sends in which slot, where half-duplex keeps links apart. */
#include "solvers/cluster/steps.h"

/* Other links have a slot only if it adds throughput. */
static bool wants_turns(const struct cw_resources *resources, uint32_t link)
{
    return resources->is_fair || resources->links[link].need > 0;
}

static uint32_t strongest_left(const struct cw_resources *resources, const bool *is_listed)
{
    uint32_t best = CW_NONE;
    for (uint32_t link = 0; link < resources->link_count; link++)
        if (!is_listed[link] &&
            (best == CW_NONE || resources->links[link].capacity > resources->links[best].capacity))
            best = link;
    return best;
}

/* Breadth first along the rivalries, so that the links of a route alternate. */
static void list_links(const struct cw_resources *resources, uint32_t *order)
{
    bool is_listed[CW_CLUSTER_MAX_LINKS] = {0};
    for (uint32_t next = 0, count = 0; next < resources->link_count; next++) {
        if (next == count) {
            order[count++] = strongest_left(resources, is_listed);
            is_listed[order[next]] = true;
        }
        for (uint32_t link = 0; link < resources->link_count; link++)
            if (!is_listed[link] && wants_turns(resources, order[next]) &&
                wants_turns(resources, link) &&
                cw_resources_are_rivals(resources, order[next], link)) {
                order[count++] = link;
                is_listed[link] = true;
            }
    }
}

/* Those that have had the fewest turns choose first. */
static void open_slot(const struct cw_resources *resources, const uint32_t *order, uint32_t slot,
                      uint32_t *turns, bool *is_open)
{
    bool sends[CW_CLUSTER_MAX_LINKS + 1] = {0}, receives[CW_CLUSTER_MAX_LINKS + 1] = {0};
    for (uint32_t had = 0; had <= slot + 1; had++)
        for (uint32_t i = 0; i < resources->link_count; i++) {
            uint32_t link = order[i];
            const struct cw_resources_link *it = &resources->links[link];
            if ((wants_turns(resources, link) ? turns[link] : slot + 1) == had && !it->is_refused &&
                it->capacity > 0 && !receives[it->sender] && !sends[it->receiver])
                sends[it->sender] = receives[it->receiver] =
                    is_open[link * resources->slots + slot] = true;
        }
    for (uint32_t link = 0; link < resources->link_count; link++)
        turns[link] += is_open[link * resources->slots + slot];
}

bool *cw_cluster_take_turns(const struct cw_resources *resources)
{
    bool *is_open = cw_alloc((size_t)resources->link_count * resources->slots, sizeof *is_open);
    uint32_t order[CW_CLUSTER_MAX_LINKS], turns[CW_CLUSTER_MAX_LINKS] = {0};
    for (uint32_t link = 0; link < resources->link_count; link++)
        order[link] = link;
    if (resources->has_rivals)
        list_links(resources, order);
    for (uint32_t slot = 0; slot < resources->slots; slot++)
        open_slot(resources, order, slot, turns, is_open);
    return is_open;
}
