#include "node/core/memory.h"

#include <string.h>

/* The field's tag, its length as a varint that is always four bytes long, and the role. */
enum {
    LENGTH_AT = 2,
    ROLE_AT = 6,
    HEAD_SIZE = 7
};

static const uint8_t tag[LENGTH_AT] = {0xc2, 0x3e};

/* The size, with its head, of the wrapped part that starts `at`; 0 if none does. */
static size_t wrapped_size(struct cw_bytes whole, size_t at)
{
    if (whole.size - at < HEAD_SIZE || memcmp(whole.data + at, tag, sizeof tag) != 0)
        return 0;
    size_t size = ROLE_AT;
    for (size_t i = 0; i < ROLE_AT - LENGTH_AT; i++)
        size += (size_t)(whole.data[at + LENGTH_AT + i] & 0x7f) << 7 * i;
    return size >= HEAD_SIZE && size <= whole.size - at ? size : 0;
}

/* Where a part starts, and its size with any head. One that is missing belongs before the bare
 * part. */
static size_t locate(struct cw_bytes whole, uint32_t part, size_t *size)
{
    size_t at = 0;
    while ((*size = wrapped_size(whole, at)) > 0 && whole.data[at + ROLE_AT] != part)
        at += *size;
    if (part == CW_BARE_PART)
        *size = whole.size - at;
    return at;
}

struct cw_bytes cw_memory_find(struct cw_bytes whole, uint32_t part)
{
    size_t size, at = locate(whole, part, &size), head = part == CW_BARE_PART ? 0 : HEAD_SIZE;
    return size > 0 ? (struct cw_bytes){whole.data + at + head, size - head} : (struct cw_bytes){0};
}

void cw_memory_replace(cw_memory *whole, uint32_t part, struct cw_bytes bytes)
{
    size_t old, at = locate((struct cw_bytes){whole->items, whole->count}, part, &old);
    size_t head = part == CW_BARE_PART ? 0 : HEAD_SIZE, rest = whole->count - at - old;
    CW_RESERVE(*whole, at + head + bytes.size + rest + 1);
    uint8_t *start = whole->items + at;
    memmove(start + head + bytes.size, start + old, rest);
    if (bytes.size > 0)
        memcpy(start + head, bytes.data, bytes.size);
    whole->count = at + head + bytes.size + rest;
    if (head == 0)
        return;
    memcpy(start, tag, sizeof tag);
    for (size_t i = 0; i < ROLE_AT - LENGTH_AT; i++)
        start[LENGTH_AT + i] = (uint8_t)((bytes.size + 1) >> 7 * i | 0x80);
    start[ROLE_AT - 1] &= 0x7f;
    start[ROLE_AT] = (uint8_t)part;
}
