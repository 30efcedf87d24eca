#include "emulator/world/reach.h"

#include <string.h>

#include "common/union_find.h"

enum {
    MAX_LABELS = 32 << 20 /* beyond this the oldest epochs are forgotten */
};

void cw_reach_free(struct cw_reach *reach)
{
    for (size_t i = 0; i < reach->epochs.count; i++)
        free(reach->epochs.items[i].components);
    free(reach->epochs.items);
}

/* By node, a label of its component, or CW_NONE if it is not running. */
static uint32_t *label_components(const struct cw_world *world, uint32_t absent)
{
    size_t count = world->scenario->nodes.count;
    CW_SCOPED(cw_union_find) joined = cw_union_find_make(count, (struct cw_arcs){0});
    for (uint32_t node = 0; node < count; node++)
        for (size_t i = 0; node != absent && i < world->nodes[node].arcs.count; i++) {
            const struct cw_arc *arc = &world->nodes[node].arcs.items[i];
            if (arc->to < node && arc->to != absent &&
                arc->impairment.loss <= CW_WORST_USABLE_LOSS &&
                cw_world_link_works(world, node, arc))
                cw_union_find_join(&joined, node, arc->to);
        }
    uint32_t *labels = cw_alloc(count, sizeof *labels);
    for (uint32_t node = 0; node < count; node++)
        labels[node] = node != absent && world->nodes[node].state == CW_NODE_RUNNING
                           ? cw_union_find_root(&joined, node)
                           : CW_NONE;
    return labels;
}

void cw_reach_note(struct cw_reach *reach, const struct cw_world *world, cw_time time,
                   uint32_t absent)
{
    size_t count = world->scenario->nodes.count;
    if (reach->epochs.count * count > MAX_LABELS) {
        free(reach->epochs.items[0].components);
        memmove(reach->epochs.items, reach->epochs.items + 1,
                --reach->epochs.count * sizeof *reach->epochs.items);
    }
    CW_PUSH(reach->epochs, (struct cw_epoch){time, label_components(world, absent)});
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
