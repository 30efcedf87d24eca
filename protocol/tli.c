#include "protocol/tli.h"

#include <string.h>

enum {
    MAX_TABLE_BYTES = 32 << 20
};

void cw_tli_init(struct cw_tli *tli, const char *id, uint64_t incarnation)
{
    *tli = (struct cw_tli){0};
    tli->self = cw_tli_enter_peer(tli, id);
    cw_tli_reincarnate(tli, incarnation);
}

static void drop_record(struct cw_tli *tli, struct cw_entry *entry)
{
    for (size_t i = 0; i < entry->sections.count; i++) {
        tli->bytes -= entry->sections.items[i].size;
        free(entry->sections.items[i].data);
    }
    entry->version = (struct cw_version){0};
    entry->stamp = 0;
    entry->sections.count = entry->edges.count = 0;
    entry->radius = entry->scope = 0;
    entry->has_left = entry->is_witness = false;
    tli->links_changed = true;
}

static void remove_entry(struct cw_tli *tli, struct cw_entry *entry)
{
    drop_record(tli, entry);
    tli->slots.items[entry->slot] = NULL;
    cw_index_remove(&tli->slot_of_key, entry->key);
    free(entry->sections.items);
    free(entry->edges.items);
    free(entry);
}

void cw_tli_free(struct cw_tli *tli)
{
    for (size_t slot = 0; slot < tli->slots.count; slot++)
        if (tli->slots.items[slot])
            remove_entry(tli, tli->slots.items[slot]);
    free(tli->slots.items);
    free(tli->news.items);
    cw_index_free(&tli->slot_of_key);
}

struct cw_entry *cw_tli_find(const struct cw_tli *tli, uint64_t key)
{
    uint32_t slot = cw_index_get(&tli->slot_of_key, key);
    return slot == CW_NONE ? NULL : tli->slots.items[slot];
}

static uint32_t free_slot(struct cw_tli *tli)
{
    if (tli->slot_of_key.count < tli->slots.count)
        for (uint32_t slot = 0; slot < tli->slots.count; slot++)
            if (!tli->slots.items[slot])
                return slot;
    CW_PUSH(tli->slots, NULL);
    return (uint32_t)tli->slots.count - 1;
}

struct cw_entry *cw_tli_enter(struct cw_tli *tli, const char *id)
{
    struct cw_entry *entry = cw_tli_find(tli, cw_id_key(id));
    if (entry)
        return entry;
    tli->is_full |= tli->slot_of_key.count >= CW_MAX_ENTRIES;
    return tli->slot_of_key.count < CW_MAX_ENTRIES ? cw_tli_enter_peer(tli, id) : NULL;
}

struct cw_entry *cw_tli_enter_peer(struct cw_tli *tli, const char *id)
{
    uint64_t key = cw_id_key(id);
    struct cw_entry *entry = cw_tli_find(tli, key);
    if (entry)
        return entry;
    entry = cw_alloc(1, sizeof *entry);
    *entry = (struct cw_entry){.key = key,
                               .slot = free_slot(tli),
                               .span = CW_NONE,
                               .hops = CW_NONE,
                               .via = CW_NONE,
                               .turning_since = CW_NEVER,
                               .signs = cw_signs_none(),
                               .hearsay_since = CW_NEVER};
    cw_id_copy(entry->id, id);
    tli->slots.items[entry->slot] = entry;
    cw_index_put(&tli->slot_of_key, key, entry->slot);
    return entry;
}

const struct cw_section *cw_entry_section(const struct cw_entry *entry, uint32_t kind)
{
    static const struct cw_section none = {0};
    for (size_t i = 0; i < entry->sections.count; i++)
        if (entry->sections.items[i].kind == kind)
            return &entry->sections.items[i];
    return &none;
}

const struct cw_edge *cw_entry_edge(const struct cw_entry *from, const struct cw_entry *to)
{
    for (size_t i = 0; i < from->edges.count; i++)
        if (from->edges.items[i].to == to)
            return &from->edges.items[i];
    return NULL;
}

static void make_news(struct cw_tli *tli, struct cw_entry *entry)
{
    if (!entry->is_news)
        CW_PUSH(tli->news, entry);
    entry->is_news = true;
}

static void store(struct cw_tli *tli, struct cw_entry *entry, uint32_t kind, uint64_t changed,
                  struct cw_bytes bytes)
{
    size_t at = 0;
    while (at < entry->sections.count && entry->sections.items[at].kind < kind)
        at++;
    if (at == entry->sections.count || entry->sections.items[at].kind != kind) {
        CW_RESERVE(entry->sections, entry->sections.count + 1);
        memmove(entry->sections.items + at + 1, entry->sections.items + at,
                (entry->sections.count++ - at) * sizeof *entry->sections.items);
        entry->sections.items[at] = (struct cw_section){0};
    }
    struct cw_section *section = &entry->sections.items[at];
    tli->bytes += bytes.size - section->size;
    free(section->data);
    *section = (struct cw_section){kind, (uint32_t)bytes.size, changed, ++tli->stamps,
                                   cw_clone(bytes.data, bytes.size, 1)};
    entry->stamp = section->stamp;
}

void cw_tli_publish(struct cw_tli *tli, uint32_t kind, const ProtobufCMessage *message)
{
    CW_SCOPED_ARENA(arena);
    struct cw_bytes bytes = cw_wire_encode(&arena, message);
    const struct cw_section *old = cw_entry_section(tli->self, kind);
    if (old->size != bytes.size || (old->size && memcmp(old->data, bytes.data, old->size) != 0)) {
        store(tli, tli->self, kind, ++tli->self->version.sequence, bytes);
        make_news(tli, tli->self);
    }
}

void cw_tli_publish_links(struct cw_tli *tli)
{
    const struct cw_entry *self = tli->self;
    CW_SCOPED_ARENA(arena);
    Cw__Wire__Links links = CW__WIRE__LINKS__INIT;
    links.n_peers = links.n_states = self->edges.count;
    links.peers = cw_arena_take(&arena, links.n_peers, sizeof *links.peers);
    links.states = cw_arena_take(&arena, links.n_states, sizeof *links.states);
    for (size_t i = 0; i < self->edges.count; i++) {
        links.peers[i] = self->edges.items[i].to->id;
        links.states[i] = self->edges.items[i].state;
    }
    links.radius = self->radius;
    links.scope = self->scope;
    links.left = self->has_left;
    for (size_t slot = 0; slot < tli->slots.count && links.n_heard < CW_MAX_ENTRIES; slot++) {
        const struct cw_entry *entry = tli->slots.items[slot];
        if (!entry || !entry->is_witnessed || entry->presence == CW_ALIVE)
            continue;
        if (!links.heard)
            links.heard = cw_arena_take(&arena, tli->slots.count, sizeof *links.heard);
        links.heard[links.n_heard++] = entry->key;
    }
    cw_tli_publish(tli, CW_SECTION_LINKS, &links.base);
}

void cw_tli_reincarnate(struct cw_tli *tli, uint64_t incarnation)
{
    tli->self->version.incarnation = incarnation;
    tli->self->version.sequence++;
    make_news(tli, tli->self);
}

/* Whether the entry and the table would keep within their limits once the record's sections newer
 * than sequence `known` are stored. With `known` at 0, the old sections all go. */
static bool fits(struct cw_tli *tli, const struct cw_entry *entry, const Cw__Wire__Record *record,
                 uint64_t known)
{
    size_t before = 0;
    for (size_t i = 0; i < entry->sections.count; i++)
        before += entry->sections.items[i].size;
    size_t after = known ? before : 0, count = known ? entry->sections.count : 0;
    for (size_t i = 0; i < record->n_sections; i++) {
        const Cw__Wire__Section *section = record->sections[i];
        const struct cw_section *old = cw_entry_section(entry, section->kind);
        bool replaces = known && old->stamp;
        if (section->changed > known) {
            count += !replaces;
            after += section->data.len - (replaces ? old->size : 0);
        }
    }
    if (count > CW_MAX_SECTIONS || after > CW_MAX_RECORD_BYTES)
        return false;
    bool has_room = tli->bytes - before + after <= MAX_TABLE_BYTES;
    tli->is_full |= !has_room;
    return has_room;
}

/* Decodes a section of links and makes an entry for each peer. NULL if that cannot be done. */
static const Cw__Wire__Links *read_links(struct cw_tli *tli, struct cw_arena *arena,
                                         struct cw_bytes bytes, struct cw_edge **edges)
{
    const Cw__Wire__Links *links = cw_wire_decode(arena, &cw__wire__links__descriptor, bytes);
    if (!links || links->n_peers != links->n_states || links->n_peers > CW_MAX_EDGES ||
        links->radius > CW_MAX_HOPS || links->n_heard > CW_MAX_ENTRIES)
        return NULL;
    *edges = cw_arena_take(arena, links->n_peers, sizeof **edges);
    for (size_t i = 0; i < links->n_peers; i++) {
        if (!cw_id_is_valid(links->peers[i]) || links->states[i] > CW_LINK_DOWN)
            return NULL;
        (*edges)[i] = (struct cw_edge){cw_tli_enter(tli, links->peers[i]), links->states[i]};
        if (!(*edges)[i].to)
            return NULL;
    }
    return links;
}

static void set_links(struct cw_tli *tli, struct cw_entry *entry, const Cw__Wire__Links *links,
                      const struct cw_edge *edges)
{
    entry->edges.count = 0;
    CW_RESERVE(entry->edges, links->n_peers);
    for (size_t i = 0; i < links->n_peers; i++)
        entry->edges.items[entry->edges.count++] = edges[i];
    entry->radius = links->radius;
    entry->scope = links->scope;
    entry->has_left = links->left;
    entry->is_witness = links->n_heard > 0;
    tli->links_changed = true;
}

static bool apply(struct cw_tli *tli, struct cw_entry *entry, const Cw__Wire__Record *record,
                  struct cw_arena *arena)
{
    bool is_same_life = record->incarnation == entry->version.incarnation;
    uint64_t known = is_same_life ? entry->version.sequence : 0;
    const Cw__Wire__Section *first = record->n_sections ? record->sections[0] : NULL;
    bool has_links =
        record->n_sections && first->kind == CW_SECTION_LINKS && first->changed > known;
    const Cw__Wire__Links *links = NULL;
    struct cw_edge *edges = NULL;
    if ((!is_same_life && !has_links) || !fits(tli, entry, record, known) ||
        (has_links && !(links = read_links(tli, arena, cw_wire_bytes(first->data), &edges))))
        return false;
    if (!is_same_life)
        drop_record(tli, entry);
    if (links)
        set_links(tli, entry, links, edges);
    for (size_t i = 0; i < record->n_sections; i++) {
        const Cw__Wire__Section *section = record->sections[i];
        if (section->changed > known)
            store(tli, entry, section->kind, section->changed, cw_wire_bytes(section->data));
    }
    entry->version = (struct cw_version){record->incarnation, record->sequence};
    make_news(tli, entry);
    return true;
}

enum cw_merge cw_tli_merge(struct cw_tli *tli, struct cw_entry *entry,
                           const Cw__Wire__Record *record)
{
    struct cw_version held = entry->version;
    if (!cw_version_is_newer((struct cw_version){record->incarnation, record->sequence}, held))
        return CW_MERGED;
    if (record->since > (record->incarnation == held.incarnation ? held.sequence : 0))
        return CW_MERGE_LACKS_BASE;
    CW_SCOPED_ARENA(arena);
    bool is_applied = apply(tli, entry, record, &arena);
    return is_applied ? CW_MERGED : CW_MERGE_REFUSED;
}

void cw_tli_sweep(struct cw_tli *tli, cw_time cutoff)
{
    uint64_t named = cw_tli_new_mark(tli);
    for (size_t slot = 0; slot < tli->slots.count; slot++) {
        struct cw_entry *entry = tli->slots.items[slot];
        if (!entry || !cw_entry_has_record(entry))
            continue;
        if (entry != tli->self && entry->used_at < cutoff && !entry->is_news) {
            drop_record(tli, entry);
            tli->is_full = false;
            continue;
        }
        entry->mark = named;
        for (size_t i = 0; i < entry->edges.count; i++)
            entry->edges.items[i].to->mark = named;
    }
    for (size_t slot = 0; slot < tli->slots.count; slot++)
        if (tli->slots.items[slot] && tli->slots.items[slot]->mark != named)
            remove_entry(tli, tli->slots.items[slot]);
    /* It may have been full of names alone, or of records that have since shrunk. */
    if (tli->slot_of_key.count + 1 + CW_MAX_EDGES <= CW_MAX_ENTRIES &&
        tli->bytes + CW_MAX_RECORD_BYTES <= MAX_TABLE_BYTES)
        tli->is_full = false;
}
