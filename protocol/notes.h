/* The notes waiting to cross one link. Each stays until it is acknowledged, a later note with the
 * same sender, addressee, topic and subject replaces it, or the link goes down. */
#ifndef CW_PROTOCOL_NOTES_H
#define CW_PROTOCOL_NOTES_H

#include "protocol/wire.h"

enum {
    CW_MAX_QUEUED_NOTES = 2048,
    CW_MAX_QUEUED_NOTE_BYTES = 256 << 10,
};

struct cw_queued_note {
    Cw__Wire__Note note; /* owns its data */
    uint64_t number;     /* of the packet that carries it; 0 if it is due */
};

/* All zeros is an empty one. */
struct cw_notes {
    CW_LIST(struct cw_queued_note) queue;
    size_t bytes, due;
};

void cw_notes_clear(struct cw_notes *notes);
void cw_notes_free(struct cw_notes *notes);

/* Copies a note into the queue, or drops it if that is full: senders repeat what matters. It also
 * drops one of more than CW_MAX_NOTE_BYTES, for which the neighbour would refuse the whole packet.
 */
void cw_notes_add(struct cw_notes *notes, const Cw__Wire__Note *note);

void cw_notes_acknowledge(struct cw_notes *notes, uint64_t number);

/* Makes due again what the unacknowledged packets up to `number` carried. */
void cw_notes_give_up(struct cw_notes *notes, uint64_t number);

/* Adds what is due to the packet that will get `number`, and already holds `bytes`. */
void cw_notes_fill(struct cw_notes *notes, uint64_t number, size_t bytes, Cw__Wire__Packet *packet,
                   struct cw_arena *arena);

/* The last few notes that a node has handled. Without this memory, every lost acknowledgement
 * would double a note for the rest of its way. */
struct cw_recent_notes {
    uint32_t hashes[64];
    uint32_t count;
};

/* Remembers a note. False if it was known already. */
bool cw_recent_notes_add(struct cw_recent_notes *recent, const Cw__Wire__Note *note);

#endif
