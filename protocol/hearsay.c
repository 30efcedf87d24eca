#include "protocol/hearsay.h"

static void witness(cw_entries *stack, struct cw_entry *entry, enum cw_life_sign hearsay)
{
    entry->hearsay = CW_MAX(entry->hearsay, hearsay);
    if (!entry->is_witnessed)
        CW_PUSH(*stack, entry);
    entry->is_witnessed = true;
}

static bool is_off_air(const struct cw_entry *entry, uint32_t off_air_kinds)
{
    for (size_t i = 0; i < entry->sections.count; i++) {
        const struct cw_section *section = &entry->sections.items[i];
        if (section->size > 0 && (section->kind >= 32 || !(off_air_kinds >> section->kind & 1)))
            return false;
    }
    return true;
}

/* One that is off air stays so while it holds this node alive, since it gets no grant from it. */
static bool is_accounted_for(const struct cw_entry *other, const struct cw_tli *tli,
                             const struct cw_watch *watch)
{
    const struct cw_edge *back = cw_entry_edge(other, tli->self);
    return other->presence == CW_ALIVE ||
           (back && back->state == CW_LINK_UP && is_off_air(other, watch->off_air_kinds));
}

/* The configured id stands for whatever the node that answers in its place may hold. */
static void witness_misnamed(cw_entries *stack, struct cw_tli *tli,
                             const struct cw_neighbour *neighbour, const struct cw_watch *watch)
{
    struct cw_entry *other = cw_neighbour_sender(neighbour, tli);
    if (other && other != tli->self)
        witness(stack, other, CW_HEARD_MISNAMED);
    if (!other || !neighbour->naming.is_known || neighbour->session.state != CW_LINK_UP ||
        !is_accounted_for(other, tli, watch))
        witness(stack, neighbour->entry, CW_HEARD_MISNAMED);
}

/* Only a node that cannot be understood could tell whether those behind it have stopped. */
static void witness_those_behind(cw_entries *stack)
{
    while (stack->count > 0) {
        const struct cw_entry *entry = stack->items[--stack->count];
        for (size_t i = 0; i < entry->edges.count; i++) {
            struct cw_edge edge = entry->edges.items[i];
            if (edge.state == CW_LINK_UP && edge.to->hops == CW_NONE && !edge.to->is_witnessed)
                witness(stack, edge.to, CW_HEARD_INDIRECTLY);
        }
    }
}

/* A neighbour that is left unanswered sends no more records, so its last still lists the old id. */
static void blame_wrong_id(const struct cw_entry *neighbour)
{
    for (size_t i = 0; i < neighbour->edges.count; i++)
        if (neighbour->edges.items[i].state == CW_LINK_UP)
            neighbour->edges.items[i].to->hearsay = CW_HEARD_MISNAMED;
}

static void take_word_of(struct cw_tli *tli, const struct cw_entry *witness)
{
    CW_SCOPED_ARENA(arena);
    const Cw__Wire__Links *links =
        cw_wire_decode(&arena, &cw__wire__links__descriptor,
                       cw_section_bytes(cw_entry_section(witness, CW_SECTION_LINKS)));
    for (size_t i = 0; links && i < links->n_heard; i++) {
        struct cw_entry *entry = cw_tli_find(tli, links->heard[i]);
        if (entry)
            entry->hearsay = CW_MAX(entry->hearsay, CW_HEARD_INDIRECTLY);
    }
}

cw_time cw_hearsay_update(struct cw_tli *tli, const cw_neighbours *neighbours,
                          const struct cw_watch *watch, cw_time now)
{
    for (size_t slot = 0; slot < tli->slots.count; slot++) {
        struct cw_entry *entry = tli->slots.items[slot];
        if (entry) {
            entry->hearsay = CW_HEARD_NOT;
            entry->is_witnessed = false;
        }
    }
    CW_SCRATCH cw_entries stack = {0};
    for (size_t i = 0; i < neighbours->count; i++) {
        const struct cw_neighbour *neighbour = &neighbours->items[i];
        struct cw_entry *entry = neighbour->entry;
        if (neighbour->naming.is_unlisted && entry->hops == 1)
            blame_wrong_id(entry);
        if (neighbour->naming.other_key == 0) {
            if (cw_watch_is_heard(watch, entry, now) &&
                now < cw_signs_fade_at(entry->signs.heard_directly_at, watch->heartbeat))
                witness(&stack, entry, CW_HEARD_NOT);
        } else if (neighbour->session.state == CW_LINK_UP ||
                   now < cw_signs_fade_at(neighbour->heard_at, watch->heartbeat)) {
            witness_misnamed(&stack, tli, neighbour, watch);
        }
    }
    cw_time deadline = stack.count > 0 ? now + watch->heartbeat : CW_NEVER;
    witness_those_behind(&stack);
    for (size_t slot = 0; slot < tli->slots.count; slot++) {
        const struct cw_entry *entry = tli->slots.items[slot];
        if (entry && entry->is_witness && entry->hops <= tli->self->radius)
            take_word_of(tli, entry);
    }
    return deadline;
}
