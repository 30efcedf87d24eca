/* A relay feeds a reader its own record and that of an owner on its other side. */
#include "protocol/gossip.h"

#include "common/random.h"
#include "protocol/topology.h"
#include "tests/protocol/records.h"
#include "tests/support/unit.h"

static struct cw_tli owner, relay, reader;
static struct cw_feed feed;
static struct cw_arena arena;
static uint64_t last_number;

static void rework(void)
{
    struct cw_topology topology = {0};
    assert_int_equal(records_copy(&relay, &owner), CW_MERGED);
    assert_int_equal(records_copy(&relay, &reader), CW_MERGED);
    cw_topology_update(&topology, &relay);
    cw_topology_free(&topology);
    cw_tli_publish_links(&relay);
    cw_feed_offer_all(&feed, &relay);
}

static int set_up(void **state)
{
    (void)state;
    cw_arena_open(&arena);
    cw_tli_init(&owner, "owner", 1);
    cw_tli_init(&relay, "relay", 1);
    cw_tli_init(&reader, "reader", 1);
    records_link(&owner, "relay", CW_LINK_UP);
    records_link(&relay, "owner", CW_LINK_UP);
    records_link(&relay, "reader", CW_LINK_UP);
    records_link(&reader, "relay", CW_LINK_UP);
    relay.self->scope = reader.self->radius = 2;
    feed = (struct cw_feed){.neighbour = records_entry(&relay, "reader")};
    last_number = 0;
    rework();
    return 0;
}

static int tear_down(void **state)
{
    (void)state;
    cw_feed_free(&feed);
    cw_tli_free(&owner);
    cw_tli_free(&relay);
    cw_tli_free(&reader);
    cw_arena_close(&arena);
    return 0;
}

/* The next packet, as the reader would decode it. */
static const Cw__Wire__Packet *fill(void)
{
    Cw__Wire__Packet packet = CW__WIRE__PACKET__INIT;
    packet.version = packet.nonce = 1;
    packet.number = ++last_number;
    cw_feed_fill(&feed, &relay, packet.number, &packet, &arena);
    const Cw__Wire__Packet *decoded =
        cw_wire_decode_packet(&arena, cw_wire_encode(&arena, &packet.base));
    require(decoded, "a malformed packet");
    return decoded;
}

/* A delta builds only on what was acknowledged, so it never lacks its base. */
static void deliver(const Cw__Wire__Packet *packet)
{
    for (size_t i = 0; i < packet->n_records; i++)
        assert_int_equal(records_merge(&reader, packet->records[i]), CW_MERGED);
}

static const Cw__Wire__Packet *exchange(void)
{
    const Cw__Wire__Packet *packet = fill();
    deliver(packet);
    cw_feed_acknowledge(&feed, &relay, packet->number);
    return packet;
}

TEST(a_record_is_sent_once_and_then_only_what_changes)
{
    records_publish(&owner, 4, 100, 0);
    rework();
    assert_int_equal(exchange()->n_records, 2);
    rework();
    assert_true(cw_feed_is_idle(&feed));
    for (uint8_t value = 0; value < 3; value++) {
        records_publish(&owner, 5, 1, value);
        rework();
    }
    const Cw__Wire__Packet *packet = exchange();
    assert_int_equal(packet->n_records, 1);
    assert_int_equal(packet->records[0]->n_sections, 1);
    records_expect_copy(&reader, &owner);
    records_expect_copy(&reader, &relay);
}

static void suffer(struct cw_random *random)
{
    const Cw__Wire__Packet *sent[200];
    uint32_t count = 0;
    for (size_t turn = 0; turn < CW_COUNT(sent); turn++) {
        uint32_t action = cw_random_below(random, 8);
        if (action < 2) {
            records_publish(action ? &owner : &relay, 4 + cw_random_below(random, 3), 1,
                            (uint8_t)turn);
            if (cw_random_below(random, 10) == 0)
                cw_tli_reincarnate(&owner, turn + 2);
            rework();
        } else if (action < 4 || count == 0) {
            sent[count++] = fill();
        } else {
            const Cw__Wire__Packet *packet =
                sent[count - 1 - cw_random_below(random, CW_MIN(count, 6))];
            if (action == 4)
                cw_feed_give_up(&feed, &relay, packet->number);
            else
                deliver(packet);
            if (action > 5)
                cw_feed_acknowledge(&feed, &relay, packet->number);
        }
    }
}

TEST(loss_doubling_and_disorder_are_all_repaired)
{
    for (uint64_t seed = 0; seed < 300; seed++) {
        struct cw_random random = cw_random_stream(seed, "gossip");
        suffer(&random);
        cw_feed_give_up(&feed, &relay, last_number);
        exchange();
        assert_true(cw_feed_is_idle(&feed));
        records_expect_copy(&reader, &owner);
        records_expect_copy(&reader, &relay);
        tear_down(NULL);
        set_up(NULL);
    }
}

TEST(a_record_goes_no_further_than_it_is_wanted)
{
    reader.self->radius = 1;
    rework();
    assert_int_equal(exchange()->n_records, 1);
    records_expect_copy(&reader, &relay);
    reader.self->radius = 2;
    rework();
    exchange();
    records_expect_copy(&reader, &owner);
}

TEST(a_record_is_left_to_its_owner_until_the_direct_link_fails)
{
    records_link(&owner, "reader", CW_LINK_UP);
    rework();
    assert_int_equal(exchange()->n_records, 1);
    owner.self->edges.items[1].state = CW_LINK_DOWN;
    rework();
    exchange();
    records_expect_copy(&reader, &owner);
}

TEST(a_record_is_not_sent_back_to_where_it_came_from)
{
    cw_feed_saw(&feed, &relay, records_entry(&relay, "owner"), owner.self->version);
    const Cw__Wire__Packet *packet = fill();
    assert_int_equal(packet->n_records, 1);
    assert_string_equal(packet->records[0]->id, "relay");
}

TEST(a_restarted_neighbour_is_shown_its_earlier_life)
{
    cw_tli_reincarnate(&reader, 9);
    rework();
    cw_feed_saw(&feed, &relay, feed.neighbour, reader.self->version);
    assert_int_equal(fill()->n_records, 2);
    cw_feed_reset(&feed);
    cw_feed_saw(&feed, &relay, feed.neighbour, (struct cw_version){3, 1});
    const Cw__Wire__Packet *packet = fill();
    assert_int_equal(packet->n_records, 1);
    assert_string_equal(packet->records[0]->id, "reader");
    assert_int_equal(packet->records[0]->incarnation, 9);
}

TEST(a_summary_is_repeated_until_acknowledged_and_brings_what_it_lacks)
{
    exchange();
    feed.owes_summary = true;
    cw_feed_give_up(&feed, &relay, fill()->number);
    Cw__Wire__Summary *summary = exchange()->summary;
    require(summary && summary->n_keys == 3, "no summary of all three records");
    assert_true(cw_feed_is_idle(&feed));

    cw_feed_take_summary(&feed, &relay, summary);
    assert_true(cw_feed_is_idle(&feed));
    for (size_t i = 0; i < summary->n_keys; i++)
        if (summary->keys[i] == owner.self->key)
            summary->keys[i] = cw_id_key("unknown");
    cw_feed_take_summary(&feed, &relay, summary);
    const Cw__Wire__Packet *packet = fill();
    assert_int_equal(packet->n_records, 1);
    assert_string_equal(packet->records[0]->id, "owner");
    assert_int_equal(packet->records[0]->since, 0);
}

TEST(the_largest_records_go_one_to_a_packet)
{
    records_publish(&owner, 4, CW_MAX_RECORD_BYTES - 100, 0);
    records_publish(&relay, 4, CW_MAX_RECORD_BYTES - 100, 0);
    rework();
    assert_int_equal(exchange()->n_records, 1);
    assert_int_equal(exchange()->n_records, 1);
    assert_true(cw_feed_is_idle(&feed));
    records_expect_copy(&reader, &owner);
}

#define FRESH(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        FRESH(a_record_is_sent_once_and_then_only_what_changes),
        FRESH(loss_doubling_and_disorder_are_all_repaired),
        FRESH(a_record_goes_no_further_than_it_is_wanted),
        FRESH(a_record_is_left_to_its_owner_until_the_direct_link_fails),
        FRESH(a_record_is_not_sent_back_to_where_it_came_from),
        FRESH(a_restarted_neighbour_is_shown_its_earlier_life),
        FRESH(a_summary_is_repeated_until_acknowledged_and_brings_what_it_lacks),
        FRESH(the_largest_records_go_one_to_a_packet),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
