#include "emulator/world/reach.h"

#include <string.h>

enum {
    MAX_LABELS = 32 << 20 /* beyond this the oldest epochs are forgotten */
};

void cw_reach_free(struct cw_reach *reach)
{
    for (size_t i = 0; i < reach->epochs.count; i++)
        free(reach->epochs.items[i].components);
    free(reach->epochs.items);
}

static void flood(const struct cw_world *world, uint32_t first, uint32_t absent,
                  uint32_t *components)
{
    cw_positions stack = {0};
    components[first] = first;
    for (CW_PUSH(stack, first); stack.count > 0;) {
        uint32_t node = stack.items[--stack.count];
        for (size_t i = 0; i < world->nodes[node].arcs.count; i++) {
            const struct cw_arc *arc = &world->nodes[node].arcs.items[i];
            if (arc->to != absent && components[arc->to] == CW_NONE &&
                arc->impairment.loss <= CW_WORST_USABLE_LOSS &&
                cw_world_link_works(world, node, arc)) {
                components[arc->to] = first;
                CW_PUSH(stack, arc->to);
            }
        }
    }
    free(stack.items);
}

void cw_reach_note(struct cw_reach *reach, const struct cw_world *world, cw_time time,
                   uint32_t absent)
{
    size_t count = world->scenario->nodes.count;
    uint32_t *components = cw_alloc(count, sizeof *components);
    memset(components, 0xff, count * sizeof *components);
    for (uint32_t node = 0; node < count; node++)
        if (node != absent && components[node] == CW_NONE &&
            world->nodes[node].state == CW_NODE_RUNNING)
            flood(world, node, absent, components);
    if (reach->epochs.count * count > MAX_LABELS) {
        free(reach->epochs.items[0].components);
        memmove(reach->epochs.items, reach->epochs.items + 1,
                --reach->epochs.count * sizeof *reach->epochs.items);
    }
    CW_PUSH(reach->epochs, (struct cw_epoch){time, components});
}

cw_time cw_reach_outage(const struct cw_reach *reach, uint32_t a, uint32_t b, cw_time now)
{
    cw_time total = -1, end = now, later_outage = now;
    for (size_t i = reach->epochs.count; i-- > 0 && later_outage - end <= CW_REACH_GRACE;) {
        const struct cw_epoch *epoch = &reach->epochs.items[i];
        if (epoch->components[a] == CW_NONE || epoch->components[a] != epoch->components[b]) {
            total = CW_MAX(total, 0) + end - epoch->start;
            later_outage = epoch->start;
        }
        end = epoch->start;
    }
    return total;
}
