#include "protocol/wire.h"

#include "protocol/mesh.h"
#include "tests/protocol/records.h"
#include "tests/support/unit.h"

/* A packet of version 1, spelled out from wire.proto. If a test of it fails, so would old peers. */
static const char golden[] =
    "\x08\x01"                                 /* version 1 */
    "\x15\x04\x03\x02\x01"                     /* nonce */
    "\x18\xac\x02"                             /* number 300 */
    "\x20\x64"                                 /* ack_in_ms 100 */
    "\x2d\x0d\x0c\x0b\x0a"                     /* acked_nonce */
    "\x32\x02\x05\x06"                         /* acks 5 and 6 */
    "\x38\xb0\x09"                             /* beat_in_ms 1200 */
    "\x45\x11\x00\x00\x00"                     /* digest */
    "\x4a\x19"                                 /* a record: */
    "\x0a\x01\x61"                             /*   id "a" */
    "\x11\x09\x00\x00\x00\x01\x00\x00\x00"     /*   incarnation */
    "\x18\x07\x20\x02"                         /*   sequence 7, since 2 */
    "\x2a\x07\x08\x04\x10\x03\x1a\x01\xff"     /*   a section: kind 4, changed 3, data */
    "\x52\x1e"                                 /* a note: */
    "\x09\x21\x00\x00\x00\x00\x00\x00\x00"     /*   from */
    "\x11\x22\x00\x00\x00\x00\x00\x00\x00"     /*   to */
    "\x18\x04\x25\x23\x00\x00\x00"             /*   topic 4, serial */
    "\x28\x05\x32\x01\xfe"                     /*   hops_left 5, data */
    "\x5a\x17"                                 /* the summary: */
    "\x0a\x08\x31\x00\x00\x00\x00\x00\x00\x00" /*   keys */
    "\x12\x08\x32\x00\x00\x00\x00\x00\x00\x00" /*   incarnations */
    "\x1a\x01\x33"                             /*   sequences */
    "\x60\x0e";                                /* ack_held_ms 14 */

#define BYTES(literal) ((struct cw_bytes){(const uint8_t *)(literal), sizeof(literal) - 1})

static struct cw_arena arena;

static Cw__Wire__Packet *sample(void)
{
    const Cw__Wire__Packet *packet = cw_wire_decode_packet(&arena, BYTES(golden));
    require(packet && packet->n_records == 1 && packet->n_notes == 1 && packet->summary,
            "the golden packet is not understood");
    return (Cw__Wire__Packet *)packet;
}

static void *zeros(size_t count, size_t size)
{
    return memset(cw_arena_take(&arena, count, size), 0, count * size);
}

static void expect_encoding(const ProtobufCMessage *message, struct cw_bytes expected)
{
    struct cw_bytes bytes = cw_wire_encode(&arena, message);
    assert_int_equal(bytes.size, expected.size);
    assert_memory_equal(bytes.data, expected.data, bytes.size);
}

static bool is_accepted(const Cw__Wire__Packet *packet)
{
    return cw_wire_decode_packet(&arena, cw_wire_encode(&arena, &packet->base)) != NULL;
}

TEST(the_golden_packet_means_what_it_did)
{
    const Cw__Wire__Packet *packet = sample();
    const Cw__Wire__Record *record = packet->records[0];
    const Cw__Wire__Section *section = record->sections[0];
    const Cw__Wire__Note *note = packet->notes[0];
    const uint64_t fields[][2] = {
        {packet->version, 1},
        {packet->nonce, 0x01020304},
        {packet->number, 300},
        {packet->ack_in_ms, 100},
        {packet->ack_held_ms, 14},
        {packet->acked_nonce, 0x0a0b0c0d},
        {packet->acks[1], 6},
        {packet->beat_in_ms, 1200},
        {packet->digest, 0x11},
        {record->incarnation, 0x100000009},
        {record->sequence, 7},
        {record->since, 2},
        {section->kind, 4},
        {section->changed, 3},
        {section->data.data[0], 0xff},
        {note->from, 0x21},
        {note->to, 0x22},
        {note->topic, 4},
        {note->serial, 0x23},
        {note->hops_left, 5},
        {note->data.data[0], 0xfe},
        {packet->summary->keys[0], 0x31},
        {packet->summary->incarnations[0], 0x32},
        {packet->summary->sequences[0], 0x33},
    };
    for (size_t i = 0; i < CW_COUNT(fields); i++)
        assert_int_equal(fields[i][0], fields[i][1]);
    assert_string_equal(record->id, "a");
    expect_encoding(&packet->base, BYTES(golden));
}

TEST(sections_and_notes_are_encoded_as_they_were)
{
    ProtobufCMessage base = PROTOBUF_C_MESSAGE_INIT(&cw__wire__links__descriptor);
    expect_encoding(&(Cw__Wire__Links){base, .n_peers = 1, .peers = (char *[]){"b"}, .n_states = 1,
                                       .states = (uint32_t[]){CW_LINK_DOWN}, .radius = 3,
                                       .scope = 4, .left = true}
                         .base,
                    BYTES("\x0a\x01\x62\x12\x01\x02\x18\x03\x20\x04\x28\x01"));
    base.descriptor = &cw__wire__claim__descriptor;
    expect_encoding(
        &(Cw__Wire__Claim){base, .bid = 2, .number = 3, .n_asked = 1, .asked = (uint32_t[]){4},
                           .clearing = true, .proposal = cw_wire_data(BYTES("\x05")), .joint = true}
             .base,
        BYTES("\x09\0\0\0\0\0\0\0\x40\x10\x03\x1a\x04\x04\0\0\0\x20\x01\x2a\x01\x05\x30\x01"));
    base.descriptor = &cw__wire__grant__descriptor;
    expect_encoding(
        &(Cw__Wire__Grant){base, .claimant_incarnation = 1, .number = 2, .granter_incarnation = 3,
                           .granter_sequence = 4, .offer = cw_wire_data(BYTES("\x05"))}
             .base,
        BYTES("\x09\x01\0\0\0\0\0\0\0\x10\x02\x19\x03\0\0\0\0\0\0\0\x20\x04\x2a\x01\x05"));
    base.descriptor = &cw__wire__doubt__descriptor;
    expect_encoding(&(Cw__Wire__Doubt){base, .key = 1}.base, BYTES("\x09\x01\0\0\0\0\0\0\0"));
    base.descriptor = &cw__wire__ballot__descriptor;
    expect_encoding(&(Cw__Wire__Ballot){base, .round = 1, .gain = 2, .id = "c"}.base,
                    BYTES("\x08\x01\x11\0\0\0\0\0\0\0\x40\x1a\x01\x63"));
}

/* Each makes a packet with `amount` of something. */
static void with_acks(Cw__Wire__Packet *packet, size_t amount)
{
    packet->acks = zeros(packet->n_acks = amount, sizeof *packet->acks);
}

static void with_summary(Cw__Wire__Packet *packet, size_t amount)
{
    Cw__Wire__Summary *summary = packet->summary;
    summary->n_keys = summary->n_incarnations = summary->n_sequences = amount;
    summary->keys = summary->incarnations = summary->sequences = zeros(amount, sizeof(uint64_t));
}

static void with_sections(Cw__Wire__Packet *packet, size_t amount)
{
    Cw__Wire__Record *record = packet->records[0];
    record->sections = zeros(record->n_sections = amount, sizeof *record->sections);
    for (uint32_t kind = 0; kind < amount; kind++) {
        record->sections[kind] = sample()->records[0]->sections[0];
        record->sections[kind]->kind = kind;
    }
}

static void with_id_bytes(Cw__Wire__Packet *packet, size_t amount)
{
    packet->records[0]->id = memset(zeros(amount + 1, 1), 'x', amount);
}

static void with_note_bytes(Cw__Wire__Packet *packet, size_t amount)
{
    packet->notes[0]->data = (ProtobufCBinaryData){amount, zeros(amount, 1)};
}

static void with_hops(Cw__Wire__Packet *packet, size_t amount)
{
    packet->notes[0]->hops_left = (uint32_t)amount;
}

static void with_packet_bytes(Cw__Wire__Packet *packet, size_t amount)
{
    ProtobufCBinaryData *data = &packet->records[0]->sections[0]->data;
    *data = (ProtobufCBinaryData){amount, zeros(amount, 1)};
    data->len -= cw__wire__packet__get_packed_size(packet) - amount;
    assert_int_equal(cw__wire__packet__get_packed_size(packet), amount);
}

/* The limits of a record's bytes and links are the table's to keep: see test_tli.c. */
TEST(each_limit_holds_at_its_edge)
{
    static const struct {
        void (*make)(Cw__Wire__Packet *packet, size_t amount);
        size_t limit;
    } limits[] = {
        {with_acks, CW_MAX_ACKS},
        {with_summary, CW_MAX_ENTRIES},
        {with_sections, CW_MAX_SECTIONS},
        {with_id_bytes, CW_ID_SIZE - 1},
        {with_note_bytes, CW_MAX_NOTE_BYTES},
        {with_hops, CW_MAX_HOPS},
        {with_packet_bytes, CW_MAX_PACKET_BYTES},
    };
    for (size_t i = 0; i < CW_COUNT(limits); i++) {
        for (size_t excess = 0; excess <= 1; excess++) {
            Cw__Wire__Packet *packet = sample();
            limits[i].make(packet, limits[i].limit + excess);
            require(is_accepted(packet) == !excess, "limit %zu, %zu past it", i, excess);
        }
    }
}

#define EXPECT_REFUSED(change)                                                                     \
    do {                                                                                           \
        Cw__Wire__Packet *packet = sample();                                                       \
        change;                                                                                    \
        assert_false(is_accepted(packet));                                                         \
    } while (0)

TEST(a_packet_that_contradicts_itself_is_refused)
{
    EXPECT_REFUSED(packet->nonce = 0);
    EXPECT_REFUSED(packet->summary->n_sequences = 0);
    EXPECT_REFUSED(packet->summary->n_incarnations = 0);
    EXPECT_REFUSED(packet->records[0]->id = "");
    EXPECT_REFUSED(packet->records[0]->id = "a\n");
    EXPECT_REFUSED(packet->records[0]->incarnation = 0);
    EXPECT_REFUSED((with_sections(packet, 0), packet->records[0]->since = 7));
    EXPECT_REFUSED(packet->records[0]->sections[0]->changed = 2);
    EXPECT_REFUSED(packet->records[0]->sections[0]->changed = 8);
    EXPECT_REFUSED((with_sections(packet, 2), packet->records[0]->sections[0]->kind = 1));
    assert_null(
        cw_wire_decode_packet(&arena, (struct cw_bytes){BYTES(golden).data, sizeof golden - 2}));
}

TEST(another_version_is_returned_unchecked)
{
    const Cw__Wire__Packet *packet = cw_wire_decode_packet(&arena, BYTES("\x08\x02"));
    require(packet, "refused");
    assert_int_equal(packet->version, 2);
}

TEST(a_small_packet_cannot_take_much_memory)
{
    uint8_t *empty_notes = zeros(CW_MAX_PACKET_BYTES, 1);
    for (size_t i = 0; i < CW_MAX_PACKET_BYTES; i += 2)
        empty_notes[i] = 0x52;
    struct cw_arena own;
    cw_arena_open(&own);
    assert_null(cw_wire_decode_packet(&own, (struct cw_bytes){empty_notes, CW_MAX_PACKET_BYTES}));
    assert_in_range(own.heap_bytes, 1, (8 << 20) + 16);
    cw_arena_close(&own);
}

/* A packet from "a" with a section, a topic and a field that no version has yet. */
static struct cw_bytes from_the_future(struct cw_tli *owner)
{
    Cw__Wire__Packet *packet = sample();
    records_link(owner, "b", CW_LINK_UP);
    cw_tli_publish_links(owner);
    records_publish(owner, 1000, 9, 0xee);
    packet->records[0] = records_delta(owner, 0, &arena);
    packet->notes[0]->to = cw_id_key("c");
    packet->notes[0]->topic = 1000;
    ProtobufCMessageUnknownField field = {99, PROTOBUF_C_WIRE_TYPE_VARINT, 1, (uint8_t[]){7}};
    ProtobufCMessage *holders[] = {&packet->base, &packet->records[0]->base,
                                   &packet->notes[0]->base};
    for (size_t i = 0; i < CW_COUNT(holders); i++)
        *holders[i] = (ProtobufCMessage){holders[i]->descriptor, 1, &field};
    return cw_wire_encode(&arena, &packet->base);
}

TEST(what_is_unknown_is_accepted_and_passed_on)
{
    struct cw_tli owner, far;
    struct cw_mesh relay;
    struct cw_outbox outbox = {0};
    cw_tli_init(&owner, "a", 1);
    cw_tli_init(&far, "c", 1);
    cw_mesh_init(&relay,
                 &(struct cw_mesh_options){.id = "b",
                                           .peers = (const char *[]){"a", "c"},
                                           .peer_count = 2,
                                           .scope_hops = 2,
                                           .heartbeat = CW_SECOND},
                 0);
    cw_mesh_receive(&relay, 0, from_the_future(&owner), 0, &outbox);
    cw_mesh_think(&relay, 0, 0, &outbox);
    cw_mesh_flush(&relay, 0, &outbox);
    assert_int_equal(outbox.notices.count, 0);
    require(outbox.messages.count == 2 && outbox.messages.items[1].peer == 1, "nothing for c");
    const Cw__Wire__Packet *onward =
        cw_wire_decode_packet(&arena, cw_outbox_bytes(&outbox, &outbox.messages.items[1]));
    for (size_t i = 0; i < onward->n_records; i++)
        assert_int_equal(records_merge(&far, onward->records[i]), CW_MERGED);
    records_expect_copy(&far, &owner);
    assert_int_equal(onward->n_notes, 1);
    assert_int_equal(onward->notes[0]->topic, 1000);
    assert_int_equal(onward->notes[0]->hops_left, 4);
    assert_int_equal(onward->notes[0]->data.data[0], 0xfe);
    cw_outbox_free(&outbox);
    cw_mesh_free(&relay);
    cw_tli_free(&owner);
    cw_tli_free(&far);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_golden_packet_means_what_it_did),
        cmocka_unit_test(sections_and_notes_are_encoded_as_they_were),
        cmocka_unit_test(each_limit_holds_at_its_edge),
        cmocka_unit_test(a_packet_that_contradicts_itself_is_refused),
        cmocka_unit_test(another_version_is_returned_unchecked),
        cmocka_unit_test(a_small_packet_cannot_take_much_memory),
        cmocka_unit_test(what_is_unknown_is_accepted_and_passed_on),
    };
    cw_arena_open(&arena);
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    cw_arena_close(&arena);
    return failures;
}
