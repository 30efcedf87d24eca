/* Encoding and decoding of wire.proto, and the limits of what is accepted. */
#ifndef CW_PROTOCOL_WIRE_H
#define CW_PROTOCOL_WIRE_H

#include <stdalign.h>
#include <stdbool.h>

#include "common/memory.h"
#include "protocol/wire.pb-c.h"

enum {
    CW_WIRE_VERSION = 1,
    CW_MAX_PACKET_BYTES = 256 << 10,
    CW_FULL_PACKET_BYTES = 4 << 10,  /* a sender adds nothing to a packet of this size */
    CW_MAX_RECORD_BYTES = 160 << 10, /* all of its sections together */
    CW_MAX_SECTIONS = 32,
    CW_MAX_NOTE_BYTES = 48 << 10,
    CW_MAX_ACKS = 64,
    CW_MAX_ENTRIES = 4096, /* nodes in a TLI, and so in a summary */
    CW_MAX_EDGES = 1024,   /* peers of a node */
    CW_MAX_HOPS = 1024,
};

/* Each role has a block of section kinds and note topics; the first block is the protocol's. */
enum {
    CW_SECTION_LINKS = 0,
    CW_TOPIC_DOUBT = 0,
    CW_TOPIC_BALLOT = 1,
    CW_BLOCK_SIZE = 4,
};

/* Memory for decoded or encoded messages, released all at once. It lives on the stack, and takes
 * from the heap only for large messages. */
struct cw_arena {
    size_t used, heap_bytes;
    CW_LIST(void *) blocks;
    alignas(max_align_t) uint8_t space[8192];
};

void cw_arena_open(struct cw_arena *arena);
void cw_arena_close(struct cw_arena *arena);

/* Declares an arena that is open until the end of the block. */
#define CW_SCOPED_ARENA(name)                                                                      \
    __attribute__((cleanup(cw_arena_close))) struct cw_arena name;                                 \
    cw_arena_open(&(name))

/* Room for `count` items, not zeroed. */
CW_NEVER_NULL void *cw_arena_take(struct cw_arena *arena, size_t count, size_t size);

struct cw_bytes cw_wire_encode(struct cw_arena *arena, const ProtobufCMessage *message);

/* NULL if the bytes are no such message, or would take more than 8 MB. */
void *cw_wire_decode(struct cw_arena *arena, const ProtobufCMessageDescriptor *type,
                     struct cw_bytes bytes);

/* Also NULL if the packet breaks a limit. One of another version is returned unchecked. */
const Cw__Wire__Packet *cw_wire_decode_packet(struct cw_arena *arena, struct cw_bytes bytes);

static inline struct cw_bytes cw_wire_bytes(ProtobufCBinaryData data)
{
    return (struct cw_bytes){data.data, data.len};
}

static inline ProtobufCBinaryData cw_wire_data(struct cw_bytes bytes)
{
    return (ProtobufCBinaryData){bytes.size, (uint8_t *)bytes.data};
}

#endif
