#include "protocol/notes.h"

#include "common/random.h"
#include "tests/support/unit.h"

enum {
    KINDS = 8 /* two senders, two addressees, two topics */
};

static void add(struct cw_notes *notes, uint32_t kind, uint32_t serial, size_t size)
{
    Cw__Wire__Note note = CW__WIRE__NOTE__INIT;
    note.from = kind & 1;
    note.to = kind >> 1 & 1;
    note.topic = kind >> 2;
    note.serial = serial;
    note.data = (ProtobufCBinaryData){size, memset(cw_alloc(size, 1), (uint8_t)serial, size)};
    cw_notes_add(notes, &note);
    free(note.data.data);
}

/* The latest note of one kind. */
struct modelled {
    uint32_t serial; /* 0 for none */
    uint64_t number; /* of its packet; 0 while it is due */
};

static void fill_and_compare(struct cw_notes *notes, struct modelled *model, uint64_t number)
{
    struct cw_arena arena;
    cw_arena_open(&arena);
    Cw__Wire__Packet packet = CW__WIRE__PACKET__INIT;
    cw_notes_fill(notes, number, 0, &packet, &arena);
    for (size_t i = 0; i < packet.n_notes; i++) {
        const Cw__Wire__Note *note = packet.notes[i];
        struct modelled *expected = &model[note->from + 2 * note->to + 4 * (size_t)note->topic];
        assert_int_equal(note->serial, expected->serial);
        assert_int_equal(note->data.data[2], (uint8_t)expected->serial);
        assert_int_equal(expected->number, 0);
        assert_true(i == 0 || note->serial > packet.notes[i - 1]->serial);
        expected->number = number;
    }
    assert_int_equal(notes->due, 0);
    cw_arena_close(&arena);
}

TEST(the_latest_of_each_kind_is_sent_until_acknowledged)
{
    struct cw_random random = cw_random_stream(1, "notes");
    struct cw_notes notes = {0};
    struct modelled model[KINDS] = {0};
    uint64_t last = 4;
    for (uint32_t turn = 1; turn < 20000; turn++) {
        uint32_t action = cw_random_below(&random, 4), kind = cw_random_below(&random, KINDS);
        uint64_t number = kind == 0 ? 0 : last - kind / 2;
        if (action == 0) {
            add(&notes, kind, turn, 3);
            model[kind] = (struct modelled){turn, 0};
        } else if (action == 1) {
            fill_and_compare(&notes, model, ++last);
        } else {
            (action == 2 ? cw_notes_acknowledge : cw_notes_give_up)(&notes, number);
        }
        size_t queued = 0, due = 0;
        for (struct modelled *note = model; note < model + KINDS; note++) {
            if (action == 2 && number != 0 && note->number == number)
                *note = (struct modelled){0};
            if (action == 3 && note->number <= number)
                note->number = 0;
            queued += note->serial != 0;
            due += note->serial != 0 && note->number == 0;
        }
        assert_int_equal(notes.queue.count, queued);
        assert_int_equal(notes.bytes, 3 * queued);
        assert_int_equal(notes.due, due);
    }
    cw_notes_free(&notes);
}

TEST(a_full_queue_takes_replacements_only)
{
    static const size_t sizes[] = {0, 1024};
    struct cw_notes notes = {0};
    for (size_t i = 0; i < CW_COUNT(sizes); i++) {
        size_t room = sizes[i] ? CW_MAX_QUEUED_NOTE_BYTES / sizes[i] : CW_MAX_QUEUED_NOTES;
        for (uint32_t kind = 0; kind <= room; kind++)
            add(&notes, kind, 1, sizes[i]);
        assert_int_equal(notes.queue.count, room);
        add(&notes, 0, 2, sizes[i]);
        assert_int_equal(notes.queue.count, room);
        assert_int_equal(notes.queue.items[room - 1].note.serial, 2);
        cw_notes_clear(&notes);
        assert_int_equal(notes.queue.count + notes.bytes + notes.due, 0);
    }
    cw_notes_free(&notes);
}

/* The neighbour would refuse every packet that carried it, with all else in them. */
TEST(a_note_too_large_for_the_wire_is_dropped)
{
    struct cw_notes notes = {0};
    add(&notes, 0, 1, CW_MAX_NOTE_BYTES + 1);
    assert_int_equal(notes.due, 0);
    add(&notes, 0, 1, CW_MAX_NOTE_BYTES);
    assert_int_equal(notes.due, 1);
    cw_notes_free(&notes);
}

TEST(nothing_is_added_to_a_full_packet)
{
    struct cw_notes notes = {0};
    struct cw_arena arena;
    cw_arena_open(&arena);
    add(&notes, 0, 1, 10);
    add(&notes, 1, 2, 10);
    Cw__Wire__Packet packet = CW__WIRE__PACKET__INIT;
    cw_notes_fill(&notes, 1, CW_FULL_PACKET_BYTES, &packet, &arena);
    assert_int_equal(packet.n_notes, 0);
    cw_notes_fill(&notes, 1, CW_FULL_PACKET_BYTES - 1, &packet, &arena);
    assert_int_equal(packet.n_notes, 1);
    assert_int_equal(notes.due, 1);
    cw_arena_close(&arena);
    cw_notes_free(&notes);
}

TEST(the_last_notes_are_known_again)
{
    struct cw_recent_notes recent = {0};
    const uint32_t remembered = CW_COUNT(recent.hashes);
    Cw__Wire__Note note = CW__WIRE__NOTE__INIT;
    for (int pass = 0; pass < 2; pass++)
        for (note.serial = 0; note.serial < remembered; note.serial++)
            assert_int_equal(cw_recent_notes_add(&recent, &note), pass == 0);
    note.serial = 0;
    note.from = 0x2545f4914f6cdd1dU;
    assert_true(cw_recent_notes_add(&recent, &note));
    note.from = 0;
    assert_true(cw_recent_notes_add(&recent, &note));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_latest_of_each_kind_is_sent_until_acknowledged),
        cmocka_unit_test(a_full_queue_takes_replacements_only),
        cmocka_unit_test(a_note_too_large_for_the_wire_is_dropped),
        cmocka_unit_test(nothing_is_added_to_a_full_packet),
        cmocka_unit_test(the_last_notes_are_known_again),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
