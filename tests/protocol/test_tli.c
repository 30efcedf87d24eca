#include "protocol/tli.h"

#include <stdio.h>

#include "common/random.h"
#include "tests/protocol/records.h"
#include "tests/support/unit.h"

enum {
    CHANGES = 24,
    OVERHEAD = 4 /* of a large section from records_publish */
};

static struct cw_arena arena;
static struct cw_tli owner, reader;

static int set_up(void **state)
{
    (void)state;
    cw_arena_open(&arena);
    cw_tli_init(&owner, "owner", 1);
    cw_tli_init(&reader, "reader", 1);
    owner.self->scope = 1;
    cw_tli_publish_links(&owner);
    return 0;
}

static int tear_down(void **state)
{
    (void)state;
    cw_tli_free(&owner);
    cw_tli_free(&reader);
    cw_arena_close(&arena);
    return 0;
}

static void restart_owner(const char *id, uint64_t incarnation)
{
    cw_tli_free(&owner);
    cw_tli_init(&owner, id, incarnation);
    owner.self->scope = 1;
    cw_tli_publish_links(&owner);
}

static void link_to_many(const char *prefix, size_t count)
{
    owner.self->edges.count = 0;
    for (size_t i = 0; i < count; i++) {
        char id[CW_ID_SIZE];
        snprintf(id, sizeof id, "%s%zu", prefix, i);
        records_link(&owner, id, (enum cw_link_state)(i % 3));
    }
}

/* As gossip does. */
static void forget_news(void)
{
    while (reader.news.count > 0)
        reader.news.items[--reader.news.count]->is_news = false;
}

static void change_owner(struct cw_random *random)
{
    uint32_t choice = cw_random_below(random, 12), amount = cw_random_below(random, 5);
    if (choice == 0) {
        restart_owner("owner", owner.self->version.incarnation + 1);
    } else if (choice == 1) {
        cw_tli_reincarnate(&owner, owner.self->version.incarnation + 1);
    } else if (choice < 5) {
        link_to_many("peer", amount);
        owner.self->radius = choice;
        owner.self->has_left = choice == 4;
        cw_tli_publish_links(&owner);
    } else {
        records_publish(&owner, choice, amount, (uint8_t)cw_random_next(random));
    }
}

/* Every delta of a history is tried in random order; some come too early, and come again. */
static void merge_a_history(uint64_t seed)
{
    struct cw_random random = cw_random_stream(seed, "history");
    const Cw__Wire__Record *deltas[CHANGES + 1] = {records_delta(&owner, 0, &arena)};
    for (size_t i = 1; i <= CHANGES; i++) {
        struct cw_version before = owner.self->version;
        change_owner(&random);
        uint32_t latest_base = (uint32_t)CW_MIN(before.sequence, owner.self->version.sequence - 1);
        bool is_same_life = before.incarnation == owner.self->version.incarnation;
        deltas[i] = records_delta(
            &owner, is_same_life ? cw_random_below(&random, latest_base + 1) : 0, &arena);
    }
    struct cw_version held = {0};
    for (size_t turn = 0; turn < 1000; turn++) {
        const Cw__Wire__Record *delta = deltas[cw_random_below(&random, CHANGES + 1)];
        struct cw_version offered = {delta->incarnation, delta->sequence};
        bool is_news = cw_version_is_newer(offered, held);
        bool has_base =
            delta->since <= (held.incarnation == offered.incarnation ? held.sequence : 0);
        assert_int_equal(records_merge(&reader, delta),
                         is_news && !has_base ? CW_MERGE_LACKS_BASE : CW_MERGED);
        if (is_news && has_base)
            held = offered;
        assert_memory_equal(&records_entry(&reader, "owner")->version, &held, sizeof held);
    }
    records_expect_copy(&reader, &owner);
    assert_int_equal(reader.bytes, owner.bytes);
}

TEST(deltas_in_any_order_give_the_owners_record)
{
    for (uint64_t seed = 0; seed < 300; seed++) {
        merge_a_history(seed);
        tear_down(NULL);
        set_up(NULL);
    }
}

TEST(only_a_change_gets_a_new_sequence_and_stamp)
{
    records_publish(&owner, 5, 3, 'x');
    records_copy(&reader, &owner);
    const struct cw_entry *copy = records_entry(&reader, "owner");
    uint64_t sequence = owner.self->version.sequence, stamp = cw_entry_section(copy, 5)->stamp;
    records_publish(&owner, 5, 3, 'x');
    assert_int_equal(owner.self->version.sequence, sequence);
    records_publish(&owner, 6, 3, 'x');
    records_copy(&reader, &owner);
    assert_int_equal(cw_entry_section(copy, 5)->stamp, stamp);
    assert_true(cw_entry_section(copy, 6)->stamp > stamp);
    assert_int_equal(cw_entry_section(copy, 7)->stamp, 0);
    assert_int_equal(reader.news.count, 2);
}

static void expect_refused(const Cw__Wire__Record *record)
{
    const struct cw_entry *copy = records_entry(&reader, "owner");
    struct cw_version version = copy->version;
    size_t bytes = reader.bytes;
    assert_int_equal(records_merge(&reader, record), CW_MERGE_REFUSED);
    assert_memory_equal(&copy->version, &version, sizeof version);
    assert_int_equal(reader.bytes, bytes);
}

static void expect_links_refused(void)
{
    cw_tli_publish_links(&owner);
    expect_refused(records_delta(&owner, 0, &arena));
}

TEST(links_are_checked_and_limited)
{
    link_to_many("peer", CW_MAX_EDGES);
    owner.self->radius = CW_MAX_HOPS;
    assert_int_equal(records_copy(&reader, &owner), CW_MERGED);
    records_expect_copy(&reader, &owner);
    link_to_many("peer", CW_MAX_EDGES + 1);
    expect_links_refused();
    link_to_many("peer\t", 1);
    expect_links_refused();
    link_to_many("peer", 1);
    owner.self->edges.items[0].state = CW_LINK_DOWN + 1;
    expect_links_refused();
    link_to_many("peer", 1);
    owner.self->radius++;
    expect_links_refused();

    restart_owner("owner", 2);
    Cw__Wire__Record *without_links = records_delta(&owner, 0, &arena);
    without_links->n_sections = 0;
    expect_refused(without_links);
}

TEST(deltas_cannot_add_up_to_too_many_sections)
{
    for (uint32_t kind = 1; kind < CW_MAX_SECTIONS; kind++)
        records_publish(&owner, kind, 1, 0);
    assert_int_equal(records_copy(&reader, &owner), CW_MERGED);
    records_publish(&owner, CW_MAX_SECTIONS, 1, 0);
    expect_refused(records_delta(&owner, owner.self->version.sequence - 1, &arena));
}

static void fill_record(uint8_t fill)
{
    size_t links = cw_entry_section(owner.self, CW_SECTION_LINKS)->size;
    records_publish(&owner, 4, CW_MAX_RECORD_BYTES - links - OVERHEAD, fill);
    assert_int_equal(owner.bytes, CW_MAX_RECORD_BYTES);
}

TEST(deltas_cannot_add_up_to_too_many_bytes)
{
    for (uint8_t fill = 0; fill < 2; fill++) {
        fill_record(fill);
        assert_int_equal(records_copy(&reader, &owner), CW_MERGED);
    }
    records_publish(&owner, 5, 1, 0);
    expect_refused(records_delta(&owner, owner.self->version.sequence - 1, &arena));

    /* A section that is no news is not stored, so it makes no room by claiming to be empty. */
    Cw__Wire__Record *misleading = records_delta(&owner, 0, &arena);
    misleading->sections[1]->data.len = 0;
    expect_refused(misleading);
}

TEST(a_table_at_its_byte_limit_takes_replacements_only)
{
    const size_t capacity = (32 << 20) / CW_MAX_RECORD_BYTES;
    for (size_t i = 0; i <= capacity; i++) {
        char id[CW_ID_SIZE];
        snprintf(id, sizeof id, "node%zu", i);
        restart_owner(id, 1);
        fill_record(0);
        assert_int_equal(records_copy(&reader, &owner),
                         i < capacity ? CW_MERGED : CW_MERGE_REFUSED);
        assert_int_equal(reader.is_full, i == capacity);
    }
    restart_owner("node0", 2);
    fill_record(1);
    assert_int_equal(records_copy(&reader, &owner), CW_MERGED);
}

TEST(a_table_full_of_former_peers_recovers_at_a_sweep)
{
    for (char prefix[] = "a"; !reader.is_full; prefix[0]++) {
        link_to_many(prefix, CW_MAX_EDGES);
        records_copy(&reader, &owner);
    }
    assert_int_equal(reader.slot_of_key.count, CW_MAX_ENTRIES);
    assert_null(cw_tli_enter(&reader, "stranger"));
    assert_non_null(cw_tli_enter_peer(&reader, "configured"));
    cw_tli_sweep(&reader, 0);
    assert_false(reader.is_full);
    assert_int_equal(records_copy(&reader, &owner), CW_MERGED);
}

TEST(a_table_that_needs_all_it_holds_stays_full)
{
    for (char id[] = "a"; !reader.is_full; id[0]++) {
        restart_owner(id, 1);
        link_to_many(id, CW_MAX_EDGES);
        records_copy(&reader, &owner);
    }
    cw_tli_sweep(&reader, 0);
    assert_true(reader.is_full);
}

TEST(a_sweep_drops_old_records_and_then_unnamed_entries)
{
    records_link(&reader, "owner", CW_LINK_UP);
    records_link(&owner, "far", CW_LINK_UP);
    records_copy(&reader, &owner);
    struct cw_entry *copy = records_entry(&reader, "owner");
    uint32_t slot = records_entry(&reader, "far")->slot;
    copy->used_at = 10;
    cw_tli_sweep(&reader, 11);
    records_expect_copy(&reader, &owner); /* it has yet to be passed on */
    forget_news();
    cw_tli_sweep(&reader, 10);
    records_expect_copy(&reader, &owner);
    cw_tli_sweep(&reader, 11);
    assert_false(cw_entry_has_record(records_entry(&reader, "owner")));
    assert_null(cw_tli_find(&reader, cw_id_key("far")));
    assert_int_equal(reader.bytes, 0);
    assert_int_equal(cw_tli_enter(&reader, "newcomer")->slot, slot);
}

#define FRESH(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        FRESH(deltas_in_any_order_give_the_owners_record),
        FRESH(only_a_change_gets_a_new_sequence_and_stamp),
        FRESH(links_are_checked_and_limited),
        FRESH(deltas_cannot_add_up_to_too_many_sections),
        FRESH(deltas_cannot_add_up_to_too_many_bytes),
        FRESH(a_table_at_its_byte_limit_takes_replacements_only),
        FRESH(a_table_full_of_former_peers_recovers_at_a_sweep),
        FRESH(a_table_that_needs_all_it_holds_stays_full),
        FRESH(a_sweep_drops_old_records_and_then_unnamed_entries),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
