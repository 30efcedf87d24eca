#include "protocol/heartbeat.h"

#include "common/union_find.h"

static bool is_up(const struct cw_neighbour *neighbour)
{
    return neighbour->session.state == CW_LINK_UP;
}

/* Joins neighbours that are linked, or share a peer other than this node. */
static void form_groups(cw_neighbours *neighbours, const struct cw_tli *tli)
{
    CW_SCOPED(cw_union_find) groups = cw_union_find_make(tli->slots.count, (struct cw_arcs){0});
    for (size_t i = 0; i < neighbours->count; i++) {
        const struct cw_entry *entry = neighbours->items[i].entry;
        for (size_t j = 0; is_up(&neighbours->items[i]) && j < entry->edges.count; j++) {
            struct cw_edge edge = entry->edges.items[j];
            if (edge.state != CW_LINK_DOWN && edge.to != tli->self)
                cw_union_find_join(&groups, entry->slot, edge.to->slot);
        }
    }
    for (size_t i = 0; i < neighbours->count; i++)
        neighbours->items[i].group = cw_union_find_root(&groups, neighbours->items[i].entry->slot);
}

void cw_heartbeat_regroup(cw_neighbours *neighbours, const struct cw_tli *tli, cw_time period,
                          cw_time now)
{
    form_groups(neighbours, tli);
    for (size_t i = 0; i < neighbours->count; i++)
        if (!is_up(&neighbours->items[i]))
            neighbours->items[i].beat_at = CW_NEVER;
    for (size_t i = 0; i < neighbours->count; i++)
        if (is_up(&neighbours->items[i]) && neighbours->items[i].beat_at == CW_NEVER)
            cw_heartbeat_requeue(neighbours, i, period, now);
}

void cw_heartbeat_requeue(cw_neighbours *neighbours, size_t position, cw_time period, cw_time now)
{
    struct cw_neighbour *neighbour = &neighbours->items[position];
    cw_time last = now, members = 1;
    bool has_other_groups = false;
    for (size_t i = 0; i < neighbours->count; i++) {
        const struct cw_neighbour *other = &neighbours->items[i];
        if (other == neighbour || !is_up(other))
            continue;
        if (other->group != neighbour->group) {
            has_other_groups = true;
        } else if (other->beat_at != CW_NEVER) {
            last = CW_MAX(last, other->beat_at);
            members++;
        }
    }
    /* With two groups to serve, as in a chain, a longer period keeps the cost about the same. */
    if (has_other_groups)
        period = period * 7 / 4;
    neighbour->beat_at = CW_MIN(last + period, now + members * period);
}

static void call_witness(struct cw_entry *entry, uint64_t wanted, size_t via,
                         cw_witnesses *witnesses)
{
    if (entry->mark != wanted)
        return;
    entry->mark = 0;
    CW_PUSH(*witnesses, (struct cw_witness){entry, (uint32_t)via});
}

void cw_heartbeat_witnesses(struct cw_tli *tli, const struct cw_entry *suspect,
                            cw_witnesses *witnesses)
{
    uint64_t wanted = cw_tli_new_mark(tli);
    for (size_t i = 0; i < suspect->edges.count; i++)
        if (suspect->edges.items[i].state != CW_LINK_DOWN &&
            suspect->edges.items[i].to != tli->self)
            suspect->edges.items[i].to->mark = wanted;
    const struct cw_edge *own = tli->self->edges.items;
    for (size_t via = 0; via < tli->self->edges.count; via++)
        if (own[via].state == CW_LINK_UP)
            call_witness(own[via].to, wanted, via, witnesses);
    for (size_t via = 0; via < tli->self->edges.count; via++) {
        const struct cw_entry *helper = own[via].to;
        if (own[via].state != CW_LINK_UP || helper == suspect)
            continue;
        for (size_t i = 0; i < helper->edges.count; i++)
            if (helper->edges.items[i].state == CW_LINK_UP)
                call_witness(helper->edges.items[i].to, wanted, via, witnesses);
    }
}
