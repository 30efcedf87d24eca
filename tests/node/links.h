/* What a step's `transmit` action puts on air: links, or on shared air radios. */
#ifndef CW_TESTS_NODE_LINKS_H
#define CW_TESTS_NODE_LINKS_H

#include "node/roles/cell/station.h"

/* False, with no change, if the step has none. */
static inline bool read_links(const struct cw_update *update, cw_transmissions *air)
{
    bool has_links = false;
    struct cw_arena arena;
    cw_arena_open(&arena);
    for (size_t i = 0; i < update->actions.list.count; i++) {
        if (update->actions.list.items[i].role != CW_ROLE_CELL)
            continue;
        const Cw__Cell__Action *action =
            (const Cw__Cell__Action *)cw_actions_decode(&update->actions, i, &arena);
        has_links = true;
        air->count = 0;
        const Cw__Cell__Action__TransmitShared *shared = action->transmit_shared;
        for (size_t k = 0; shared && k < shared->n_radios; k++)
            CW_PUSH(*air, (struct cw_transmission){"", shared->radios[k]->channel,
                                                   shared->radios[k]->power_level});
        for (size_t k = 0; !shared && k < action->transmit->n_links; k++) {
            const Cw__Cell__Action__Link *link = action->transmit->links[k];
            CW_PUSH(*air, (struct cw_transmission){"", link->channel, link->power_level});
            cw_id_copy(air->items[k].user, link->user);
        }
    }
    cw_arena_close(&arena);
    return has_links;
}

#endif
