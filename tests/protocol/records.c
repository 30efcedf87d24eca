#include "tests/protocol/records.h"

#include "tests/support/unit.h"

void records_publish(struct cw_tli *tli, uint32_t kind, size_t size, uint8_t fill)
{
    Cw__Wire__Section content = CW__WIRE__SECTION__INIT;
    content.data = (ProtobufCBinaryData){size, memset(cw_alloc(size, 1), fill, size)};
    cw_tli_publish(tli, kind, &content.base);
    free(content.data.data);
}

void records_link(struct cw_tli *tli, const char *peer, enum cw_link_state state)
{
    CW_PUSH(tli->self->edges, (struct cw_edge){cw_tli_enter_peer(tli, peer), state});
}

Cw__Wire__Record *records_delta(const struct cw_tli *owner, uint64_t since, struct cw_arena *arena)
{
    struct cw_entry *self = owner->self;
    Cw__Wire__Section sections[CW_MAX_SECTIONS + 1], *pointers[CW_MAX_SECTIONS + 1];
    Cw__Wire__Record record = CW__WIRE__RECORD__INIT;
    record.id = self->id;
    record.incarnation = self->version.incarnation;
    record.sequence = self->version.sequence;
    record.since = since;
    record.sections = pointers;
    for (size_t i = 0; i < self->sections.count; i++) {
        const struct cw_section *stored = &self->sections.items[i];
        cw__wire__section__init(&sections[i]);
        sections[i].kind = stored->kind;
        sections[i].changed = stored->changed;
        sections[i].data = cw_wire_data(cw_section_bytes(stored));
        if (stored->changed > since)
            pointers[record.n_sections++] = &sections[i];
    }
    return cw_wire_decode(arena, &cw__wire__record__descriptor,
                          cw_wire_encode(arena, &record.base));
}

enum cw_merge records_merge(struct cw_tli *tli, const Cw__Wire__Record *record)
{
    struct cw_entry *entry = cw_tli_enter(tli, record->id);
    return entry ? cw_tli_merge(tli, entry, record) : CW_MERGE_REFUSED;
}

enum cw_merge records_copy(struct cw_tli *tli, struct cw_tli *owner)
{
    struct cw_arena arena;
    cw_arena_open(&arena);
    cw_tli_publish_links(owner);
    enum cw_merge outcome = records_merge(tli, records_delta(owner, 0, &arena));
    cw_arena_close(&arena);
    return outcome;
}

struct cw_entry *records_entry(const struct cw_tli *tli, const char *id)
{
    struct cw_entry *entry = cw_tli_find(tli, cw_id_key(id));
    require(entry, "%s has no entry for %s", tli->self->id, id);
    return entry;
}

void records_expect_copy(const struct cw_tli *tli, const struct cw_tli *owner)
{
    const struct cw_entry *original = owner->self, *copy = records_entry(tli, original->id);
    assert_memory_equal(&copy->version, &original->version, sizeof copy->version);
    assert_int_equal(copy->sections.count, original->sections.count);
    for (size_t i = 0; i < copy->sections.count; i++) {
        const struct cw_section *got = &copy->sections.items[i];
        const struct cw_section *wanted = &original->sections.items[i];
        assert_int_equal(got->kind, wanted->kind);
        assert_int_equal(got->changed, wanted->changed);
        assert_int_equal(got->size, wanted->size);
        assert_memory_equal(got->data, wanted->data, got->size);
    }
    assert_int_equal(copy->edges.count, original->edges.count);
    for (size_t i = 0; i < copy->edges.count; i++) {
        assert_string_equal(copy->edges.items[i].to->id, original->edges.items[i].to->id);
        assert_int_equal(copy->edges.items[i].state, original->edges.items[i].state);
    }
    assert_int_equal(copy->radius, original->radius);
    assert_int_equal(copy->scope, original->scope);
    assert_int_equal(copy->has_left, original->has_left);
}
