#include "protocol/gossip.h"

#include <string.h>

#include "protocol/topology.h"

void cw_feed_free(struct cw_feed *feed)
{
    free(feed->copies.items);
    free(feed->queue.items);
    free(feed->parcels.items);
}

static void forget_copies(struct cw_feed *feed)
{
    feed->copies.count = feed->queue.count = feed->parcels.count = 0;
}

void cw_feed_reset(struct cw_feed *feed)
{
    forget_copies(feed);
    feed->own_incarnation = feed->summary_number = 0;
    feed->owes_summary = false;
}

uint32_t cw_feed_radius(const struct cw_feed *feed, const struct cw_tli *tli)
{
    return cw_entry_has_record(feed->neighbour) ? feed->neighbour->radius : tli->self->scope;
}

static uint64_t told_incarnation(const struct cw_feed *feed, const struct cw_entry *entry)
{
    if (entry == feed->neighbour)
        return feed->own_incarnation;
    const struct cw_copy *copy =
        entry->slot < feed->copies.count ? &feed->copies.items[entry->slot] : NULL;
    return copy && copy->key == entry->key ? copy->told_incarnation : 0;
}

static bool is_for_neighbour(const struct cw_feed *feed, const struct cw_tli *tli,
                             const struct cw_entry *entry)
{
    if (entry == tli->self)
        return true;
    /* A record from a higher incarnation goes back the way that a lower one came, so that an owner
     * that has restarted learns what it must jump past. */
    uint64_t told = told_incarnation(feed, entry);
    if (told != 0 && told < entry->version.incarnation)
        return true;
    if (entry == feed->neighbour)
        return false;
    if (!cw_entry_has_record(entry) || cw_topology_distance(entry) >= cw_feed_radius(feed, tli))
        return false;
    const struct cw_edge *direct = cw_entry_edge(entry, feed->neighbour);
    return !direct || direct->state == CW_LINK_DOWN ||
           (entry->hops == CW_NONE && !entry->is_expected);
}

static struct cw_copy *copy_of(struct cw_feed *feed, const struct cw_entry *entry)
{
    while (feed->copies.count <= entry->slot)
        CW_PUSH(feed->copies, (struct cw_copy){0});
    struct cw_copy *copy = &feed->copies.items[entry->slot];
    if (copy->key != entry->key)
        *copy = (struct cw_copy){.key = entry->key, .is_queued = copy->is_queued};
    return copy;
}

void cw_feed_offer(struct cw_feed *feed, const struct cw_tli *tli, const struct cw_entry *entry)
{
    if (!is_for_neighbour(feed, tli, entry)) {
        /* What the neighbour has no use for, it may forget. */
        if (entry->slot < feed->copies.count)
            feed->copies.items[entry->slot].held = feed->copies.items[entry->slot].sent =
                (struct cw_version){0};
        return;
    }
    struct cw_copy *copy = copy_of(feed, entry);
    if (!copy->is_queued && cw_version_is_newer(entry->version, copy->sent)) {
        copy->is_queued = true;
        CW_PUSH(feed->queue, entry->slot);
    }
}

void cw_feed_offer_all(struct cw_feed *feed, const struct cw_tli *tli)
{
    for (size_t slot = 0; slot < tli->slots.count; slot++)
        if (tli->slots.items[slot])
            cw_feed_offer(feed, tli, tli->slots.items[slot]);
}

static void raise_to(struct cw_copy *copy, struct cw_version version)
{
    if (cw_version_is_newer(version, copy->held))
        copy->held = version;
    if (cw_version_is_newer(version, copy->sent))
        copy->sent = version;
    copy->told_incarnation = CW_MAX(copy->told_incarnation, version.incarnation);
}

void cw_feed_saw(struct cw_feed *feed, const struct cw_tli *tli, const struct cw_entry *entry,
                 struct cw_version version)
{
    if (entry == feed->neighbour)
        feed->own_incarnation = CW_MAX(feed->own_incarnation, version.incarnation);
    else
        raise_to(copy_of(feed, entry), version);
    if (version.incarnation < entry->version.incarnation)
        cw_feed_offer(feed, tli, entry);
}

void cw_feed_take_summary(struct cw_feed *feed, const struct cw_tli *tli,
                          const Cw__Wire__Summary *summary)
{
    forget_copies(feed);
    for (size_t i = 0; i < summary->n_keys; i++) {
        const struct cw_entry *entry = cw_tli_find(tli, summary->keys[i]);
        /* A neighbour that holds a higher life is sent this one again, and so sends that back. */
        if (entry &&
            (entry == feed->neighbour || summary->incarnations[i] <= entry->version.incarnation))
            cw_feed_saw(feed, tli, entry,
                        (struct cw_version){summary->incarnations[i], summary->sequences[i]});
    }
    cw_feed_offer_all(feed, tli);
}

/* Takes out the parcels numbered `first` to `last`, as delivered or as lost. */
static void settle(struct cw_feed *feed, const struct cw_tli *tli, uint64_t first, uint64_t last,
                   bool is_delivered)
{
    size_t kept = 0;
    for (size_t i = 0; i < feed->parcels.count; i++) {
        struct cw_parcel parcel = feed->parcels.items[i];
        if (parcel.number < first || parcel.number > last) {
            feed->parcels.items[kept++] = parcel;
            continue;
        }
        const struct cw_entry *entry = cw_tli_find(tli, parcel.key);
        if (!entry)
            continue;
        struct cw_copy *copy = copy_of(feed, entry);
        if (is_delivered) {
            raise_to(copy, parcel.version);
        } else {
            copy->sent = copy->held;
            cw_feed_offer(feed, tli, entry);
        }
    }
    feed->parcels.count = kept;
    if (feed->summary_number != 0 && feed->summary_number >= first &&
        feed->summary_number <= last) {
        feed->summary_number = 0;
        feed->owes_summary |= !is_delivered;
    }
}

void cw_feed_acknowledge(struct cw_feed *feed, const struct cw_tli *tli, uint64_t number)
{
    settle(feed, tli, number, number, true);
}

void cw_feed_give_up(struct cw_feed *feed, const struct cw_tli *tli, uint64_t number)
{
    settle(feed, tli, 1, number, false);
}

/* Describes what an entry has that a copy at `held` lacks, and adds up its bytes. */
static Cw__Wire__Record *difference(const struct cw_entry *entry, struct cw_version held,
                                    struct cw_arena *arena, size_t *bytes)
{
    Cw__Wire__Record *record = cw_arena_take(arena, 1, sizeof *record);
    *record = (Cw__Wire__Record)CW__WIRE__RECORD__INIT;
    record->id = (char *)entry->id;
    record->incarnation = entry->version.incarnation;
    record->sequence = entry->version.sequence;
    record->since = held.incarnation == entry->version.incarnation ? held.sequence : 0;
    record->sections = cw_arena_take(arena, entry->sections.count, sizeof *record->sections);
    *bytes += 32 + strlen(entry->id);
    for (size_t i = 0; i < entry->sections.count; i++) {
        const struct cw_section *stored = &entry->sections.items[i];
        if (stored->changed <= record->since)
            continue;
        Cw__Wire__Section *section = cw_arena_take(arena, 1, sizeof *section);
        *section = (Cw__Wire__Section)CW__WIRE__SECTION__INIT;
        section->kind = stored->kind;
        section->changed = stored->changed;
        section->data = cw_wire_data(cw_section_bytes(stored));
        record->sections[record->n_sections++] = section;
        *bytes += 16 + stored->size;
    }
    return record;
}

static Cw__Wire__Summary *summarise(const struct cw_tli *tli, struct cw_arena *arena)
{
    Cw__Wire__Summary *summary = cw_arena_take(arena, 1, sizeof *summary);
    *summary = (Cw__Wire__Summary)CW__WIRE__SUMMARY__INIT;
    summary->keys = cw_arena_take(arena, tli->slots.count, sizeof(uint64_t));
    summary->incarnations = cw_arena_take(arena, tli->slots.count, sizeof(uint64_t));
    summary->sequences = cw_arena_take(arena, tli->slots.count, sizeof(uint64_t));
    for (size_t slot = 0; slot < tli->slots.count && summary->n_keys < CW_MAX_ENTRIES; slot++) {
        const struct cw_entry *entry = tli->slots.items[slot];
        if (entry && cw_entry_has_record(entry)) {
            summary->keys[summary->n_keys++] = entry->key;
            summary->incarnations[summary->n_incarnations++] = entry->version.incarnation;
            summary->sequences[summary->n_sequences++] = entry->version.sequence;
        }
    }
    return summary;
}

size_t cw_feed_fill(struct cw_feed *feed, const struct cw_tli *tli, uint64_t number,
                    Cw__Wire__Packet *packet, struct cw_arena *arena)
{
    size_t bytes = 0, taken = 0;
    if (feed->owes_summary) {
        packet->summary = summarise(tli, arena);
        bytes += 26 * packet->summary->n_keys;
        feed->owes_summary = false;
        feed->summary_number = number;
    }
    packet->records = cw_arena_take(arena, feed->queue.count, sizeof *packet->records);
    while (taken < feed->queue.count && bytes < CW_FULL_PACKET_BYTES) {
        uint32_t slot = feed->queue.items[taken++];
        const struct cw_entry *entry = tli->slots.items[slot];
        feed->copies.items[slot].is_queued = false;
        if (!entry || !is_for_neighbour(feed, tli, entry))
            continue;
        struct cw_copy *copy = copy_of(feed, entry);
        if (!cw_version_is_newer(entry->version, copy->sent))
            continue;
        packet->records[packet->n_records++] = difference(entry, copy->held, arena, &bytes);
        copy->sent = entry->version;
        CW_PUSH(feed->parcels, (struct cw_parcel){number, entry->key, entry->version});
    }
    feed->queue.count -= taken;
    for (size_t i = 0; i < feed->queue.count; i++)
        feed->queue.items[i] = feed->queue.items[i + taken];
    return bytes;
}
