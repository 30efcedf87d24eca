#include "tests/fuzz/tamper.h"

#include "common/id.h"

enum {
    MAX_DEPTH = 8,
    MAX_EDITED_BYTES = 300 << 10, /* a little past the limit of a packet */
};

enum wire_type {
    VARINT = 0,
    FIXED64 = 1,
    DELIMITED = 2,
    FIXED32 = 5,
};

struct field {
    uint64_t tag, number; /* `number` is the value, unless it is delimited */
    struct cw_bytes body;
};

enum edit_kind {
    SET,   /* to a number at some edge */
    NUDGE, /* add to a number, or change one byte */
    NAME,  /* make it a node's id or key */
    REMOVE,
    REPEAT,
    RESIZE,
    RENUMBER, /* turn it into another field */
    ADD,      /* a sibling, such as one that was left out for being zero */
    EDIT_KINDS,
};

static bool take_varint(struct cw_bytes *bytes, uint64_t *value)
{
    *value = 0;
    for (unsigned shift = 0; shift < 64 && bytes->size > 0; shift += 7) {
        uint8_t byte = fuzz_take(bytes);
        *value |= (uint64_t)(byte & 0x7f) << shift;
        if (byte < 0x80)
            return true;
    }
    return false;
}

static bool take_field(struct cw_bytes *bytes, struct field *field)
{
    *field = (struct field){0};
    if (!take_varint(bytes, &field->tag) || field->tag < 8)
        return false;
    uint64_t type = field->tag & 7, size = type == FIXED64 ? 8 : 4;
    if (type == VARINT)
        return take_varint(bytes, &field->number);
    if ((type == DELIMITED ? !take_varint(bytes, &size) : type != FIXED64 && type != FIXED32) ||
        size > bytes->size)
        return false;
    if (type == DELIMITED)
        field->body = (struct cw_bytes){bytes->data, (size_t)size};
    for (size_t i = 0; type != DELIMITED && i < size; i++)
        field->number |= (uint64_t)bytes->data[i] << 8 * i;
    *bytes = (struct cw_bytes){bytes->data + size, bytes->size - (size_t)size};
    return true;
}

static void put_varint(fuzz_buffer *out, uint64_t value)
{
    for (; value >= 0x80; value >>= 7)
        CW_PUSH(*out, (uint8_t)(value | 0x80));
    CW_PUSH(*out, (uint8_t)value);
}

static void put_fixed(fuzz_buffer *out, uint64_t value, size_t size)
{
    for (size_t i = 0; i < size; i++)
        CW_PUSH(*out, (uint8_t)(value >> 8 * i));
}

static void put_field(fuzz_buffer *out, struct field field)
{
    uint64_t type = field.tag & 7;
    put_varint(out, field.tag);
    if (type == VARINT || type == DELIMITED)
        put_varint(out, type == VARINT ? field.number : field.body.size);
    else
        put_fixed(out, field.number, type == FIXED64 ? 8 : 4);
    if (type == DELIMITED)
        fuzz_append(out, field.body.data, field.body.size);
}

/* Small numbers, powers of two and their neighbours, and the bits of awkward doubles. */
static uint64_t edge_number(uint8_t choice)
{
    static const double doubles[] = {NAN, INFINITY, -INFINITY, -1, 1.7e308, 5e-324, 1e9, 500};
    if (choice >= 192)
        return (UINT64_C(1) << choice % 64) + (choice % 3 == 0);
    if (choice >= 128)
        return UINT64_MAX >> choice % 64;
    uint64_t bits;
    memcpy(&bits, &doubles[choice % CW_COUNT(doubles)], sizeof bits);
    return choice >= 64 ? bits : choice;
}

/* Changes a string, or a packed list of numbers of either width. */
static void edit_body(fuzz_buffer *body, struct fuzz_edit edit)
{
    size_t size = body->count;
    if (edit.kind == RESIZE) {
        size_t wanted = (size_t)edit.value << edit.place % 11;
        for (size_t i = size; i < wanted; i++) {
            uint8_t byte = size ? body->items[i % size] : 1;
            CW_PUSH(*body, byte);
        }
        body->count = wanted;
    } else if (edit.kind == SET && size >= 8 && size % 8 == 0) {
        body->count = edit.place % (size / 8) * 8;
        put_fixed(body, edge_number(edit.value), 8);
        body->count = size;
    } else if (edit.kind == SET) {
        body->count -= size > 0;
        put_varint(body, edge_number(edit.value));
    } else if (edit.kind == NUDGE && size > 0) {
        body->items[edit.place % size] = edit.value;
    }
}

static void put_edited(fuzz_buffer *out, struct field field, struct fuzz_edit edit)
{
    static const uint8_t types[] = {VARINT, FIXED64, DELIMITED, FIXED32};
    const char id[] = {(char)('a' + edit.value % 5), '\0'};
    size_t copies = edit.kind == REPEAT ? 2 + ((size_t)edit.value << edit.place % 5) : 1;
    fuzz_buffer body = {0};
    fuzz_append(&body, field.body.data, field.body.size);
    edit_body(&body, edit);
    field.body = fuzz_bytes(&body);
    if (edit.kind == SET)
        field.number = edge_number(edit.value);
    if (edit.kind == NUDGE)
        field.number += (uint64_t)edit.value - 128;
    if (edit.kind == NAME)
        field = (struct field){field.tag, cw_id_key(id), {(const uint8_t *)id, 1}};
    if (edit.kind == RENUMBER)
        field.tag = (1U + edit.place % 16) << 3 | (field.tag & 7);
    for (size_t i = 0; edit.kind != REMOVE && i < copies && out->count < MAX_EDITED_BYTES; i++)
        put_field(out, field);
    if (edit.kind == ADD)
        put_field(out, (struct field){(1U + edit.place % 16) << 3 | types[edit.place / 16 % 4],
                                      edge_number(edit.value), field.body});
    free(body.items);
}

/* Of a message and all within it; 0 if the bytes are no message. */
static size_t count_fields(struct cw_bytes bytes, unsigned depth) /* NOLINT(misc-no-recursion) */
{
    size_t count = 0;
    for (struct field field; bytes.size > 0;) {
        if (depth > MAX_DEPTH || !take_field(&bytes, &field))
            return 0;
        count += 1 + count_fields(field.body, depth + 1);
    }
    return count;
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static fuzz_buffer rewrite(struct cw_bytes bytes, unsigned depth, size_t chosen,
                           struct fuzz_edit edit)
{
    fuzz_buffer out = {0};
    for (struct field field; take_field(&bytes, &field);) {
        size_t within = count_fields(field.body, depth + 1);
        if (chosen > within) {
            put_field(&out, field);
            chosen -= 1 + within;
            continue;
        }
        if (chosen == 0) {
            put_edited(&out, field, edit);
        } else {
            fuzz_buffer inner = rewrite(field.body, depth + 1, chosen - 1, edit);
            field.body = fuzz_bytes(&inner);
            put_field(&out, field);
            free(inner.items);
        }
        break;
    }
    fuzz_append(&out, bytes.data, bytes.size);
    return out;
}

struct fuzz_edit fuzz_take_edit(struct cw_bytes *input)
{
    struct fuzz_edit edit;
    edit.field = fuzz_take(input);
    edit.kind = fuzz_take(input) % EDIT_KINDS;
    edit.place = fuzz_take(input);
    edit.value = fuzz_take(input);
    return edit;
}

void fuzz_tamper(fuzz_buffer *message, struct fuzz_edit edit)
{
    size_t count = count_fields(fuzz_bytes(message), 0);
    if (count == 0)
        return;
    fuzz_buffer edited = rewrite(fuzz_bytes(message), 0, edit.field % count, edit);
    free(message->items);
    *message = edited;
}
