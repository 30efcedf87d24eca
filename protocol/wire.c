#include "protocol/wire.h"

#include "common/id.h"

enum {
    MAX_DECODED_BYTES = 8 << 20
};

void cw_arena_open(struct cw_arena *arena)
{
    arena->used = arena->heap_bytes = 0;
    arena->blocks.items = NULL;
    arena->blocks.count = arena->blocks.capacity = 0;
}

void cw_arena_close(struct cw_arena *arena)
{
    for (size_t i = 0; i < arena->blocks.count; i++)
        free(arena->blocks.items[i]);
    free(arena->blocks.items);
}

/* Pieces are cut from the latest page, which at first is the arena's own space. One that is larger
 * than a page gets a block to itself, which counts as a full page. */
void *cw_arena_take(struct cw_arena *arena, size_t count, size_t size)
{
    size_t bytes = (count * size + alignof(max_align_t) - 1) & ~(alignof(max_align_t) - 1);
    size_t page = sizeof arena->space;
    if (bytes > page - arena->used) {
        void *block = bytes > page ? cw_resize(NULL, count, size) : cw_resize(NULL, page, 1);
        CW_PUSH(arena->blocks, block);
        arena->used = 0;
    }
    size_t blocks = arena->blocks.count;
    uint8_t *start = blocks > 0 ? arena->blocks.items[blocks - 1] : arena->space;
    void *piece = start + arena->used;
    arena->used += CW_MIN(bytes, page);
    arena->heap_bytes += blocks > 0 ? bytes : 0;
    return piece;
}

static void *take_within_limit(void *context, size_t size)
{
    struct cw_arena *arena = context;
    return arena->heap_bytes + size <= MAX_DECODED_BYTES ? cw_arena_take(arena, 1, size) : NULL;
}

static void keep(void *context, void *pointer)
{
    (void)context;
    (void)pointer;
}

struct cw_bytes cw_wire_encode(struct cw_arena *arena, const ProtobufCMessage *message)
{
    uint8_t *data = cw_arena_take(arena, protobuf_c_message_get_packed_size(message), 1);
    return (struct cw_bytes){data, protobuf_c_message_pack(message, data)};
}

void *cw_wire_decode(struct cw_arena *arena, const ProtobufCMessageDescriptor *type,
                     struct cw_bytes bytes)
{
    ProtobufCAllocator allocator = {take_within_limit, keep, arena};
    return protobuf_c_message_unpack(type, &allocator, bytes.size, bytes.data);
}

static bool record_is_valid(const Cw__Wire__Record *record)
{
    if (!cw_id_is_valid(record->id) || record->incarnation == 0 ||
        record->since >= record->sequence || record->n_sections > CW_MAX_SECTIONS)
        return false;
    for (size_t i = 0; i < record->n_sections; i++) {
        const Cw__Wire__Section *section = record->sections[i];
        if (section->changed <= record->since || section->changed > record->sequence ||
            (i > 0 && section->kind <= record->sections[i - 1]->kind))
            return false;
    }
    return true;
}

static bool packet_is_valid(const Cw__Wire__Packet *packet)
{
    const Cw__Wire__Summary *summary = packet->summary;
    if (packet->nonce == 0 || packet->n_acks > CW_MAX_ACKS)
        return false;
    if (summary && (summary->n_keys > CW_MAX_ENTRIES || summary->n_sequences != summary->n_keys ||
                    summary->n_incarnations != summary->n_keys))
        return false;
    for (size_t i = 0; i < packet->n_records; i++)
        if (!record_is_valid(packet->records[i]))
            return false;
    for (size_t i = 0; i < packet->n_notes; i++)
        if (packet->notes[i]->data.len > CW_MAX_NOTE_BYTES ||
            packet->notes[i]->hops_left > CW_MAX_HOPS)
            return false;
    return true;
}

const Cw__Wire__Packet *cw_wire_decode_packet(struct cw_arena *arena, struct cw_bytes bytes)
{
    if (bytes.size > CW_MAX_PACKET_BYTES)
        return NULL;
    const Cw__Wire__Packet *packet = cw_wire_decode(arena, &cw__wire__packet__descriptor, bytes);
    return packet && (packet->version != CW_WIRE_VERSION || packet_is_valid(packet)) ? packet
                                                                                     : NULL;
}
