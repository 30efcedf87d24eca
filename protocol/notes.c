#include "protocol/notes.h"

#include "common/random.h"

void cw_notes_clear(struct cw_notes *notes)
{
    for (size_t i = 0; i < notes->queue.count; i++)
        free(notes->queue.items[i].note.data.data);
    notes->queue.count = notes->bytes = notes->due = 0;
}

void cw_notes_free(struct cw_notes *notes)
{
    cw_notes_clear(notes);
    free(notes->queue.items);
}

/* Removes the notes that `next` replaces if it is given, and else those of packet `number`. */
static void remove_notes(struct cw_notes *notes, const Cw__Wire__Note *next, uint64_t number)
{
    size_t kept = 0;
    for (size_t i = 0; i < notes->queue.count; i++) {
        const struct cw_queued_note *queued = &notes->queue.items[i];
        const Cw__Wire__Note *note = &queued->note;
        if (next ? note->from == next->from && note->to == next->to && note->topic == next->topic &&
                       note->subject == next->subject
                 : queued->number == number) {
            notes->bytes -= note->data.len;
            notes->due -= queued->number == 0;
            free(note->data.data);
        } else {
            notes->queue.items[kept++] = *queued;
        }
    }
    notes->queue.count = kept;
}

void cw_notes_add(struct cw_notes *notes, const Cw__Wire__Note *note)
{
    remove_notes(notes, note, 0);
    if (note->data.len > CW_MAX_NOTE_BYTES || notes->queue.count == CW_MAX_QUEUED_NOTES ||
        notes->bytes + note->data.len > CW_MAX_QUEUED_NOTE_BYTES)
        return;
    struct cw_queued_note queued = {.note = *note};
    queued.note.base = (ProtobufCMessage)PROTOBUF_C_MESSAGE_INIT(&cw__wire__note__descriptor);
    queued.note.data.data = cw_clone(note->data.data, note->data.len, 1);
    CW_PUSH(notes->queue, queued);
    notes->bytes += note->data.len;
    notes->due++;
}

void cw_notes_acknowledge(struct cw_notes *notes, uint64_t number)
{
    if (number != 0)
        remove_notes(notes, NULL, number);
}

void cw_notes_give_up(struct cw_notes *notes, uint64_t number)
{
    for (size_t i = 0; i < notes->queue.count; i++) {
        struct cw_queued_note *queued = &notes->queue.items[i];
        if (queued->number != 0 && queued->number <= number) {
            queued->number = 0;
            notes->due++;
        }
    }
}

void cw_notes_fill(struct cw_notes *notes, uint64_t number, size_t bytes, Cw__Wire__Packet *packet,
                   struct cw_arena *arena)
{
    packet->notes = cw_arena_take(arena, notes->due, sizeof *packet->notes);
    for (size_t i = 0; i < notes->queue.count && bytes < CW_FULL_PACKET_BYTES; i++) {
        struct cw_queued_note *queued = &notes->queue.items[i];
        if (queued->number == 0) {
            queued->number = number;
            notes->due--;
            packet->notes[packet->n_notes++] = &queued->note;
            bytes += 40 + queued->note.data.len;
        }
    }
}

bool cw_recent_notes_add(struct cw_recent_notes *recent, const Cw__Wire__Note *note)
{
    uint32_t hash = (uint32_t)cw_mix(note->from + note->serial) | 1;
    for (size_t i = 0; i < CW_COUNT(recent->hashes); i++)
        if (recent->hashes[i] == hash)
            return false;
    recent->hashes[recent->count++ % CW_COUNT(recent->hashes)] = hash;
    return true;
}
