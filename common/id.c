#include "common/id.h"

#include <string.h>

#include "common/random.h"

size_t cw_printable_size(const char *character)
{
    const unsigned char *text = (const unsigned char *)character;
    static const uint32_t least[] = {0, 0, 0xa0, 0x800, 0x10000};
    if (text[0] < 0x80)
        return text[0] >= 0x20 && text[0] != 0x7f;
    if (text[0] < 0xc2 || text[0] > 0xf4)
        return 0;
    size_t length = text[0] < 0xe0 ? 2 : text[0] < 0xf0 ? 3 : 4;
    uint32_t code = text[0] & (0xffU >> (length + 1));
    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (text[i] & 0x3fU);
    }
    bool surrogate = code >= 0xd800 && code <= 0xdfff;
    return code >= least[length] && code <= 0x10ffff && !surrogate ? length : 0;
}

bool cw_id_is_valid(const char *id)
{
    size_t at = 0;
    while (id[at]) {
        size_t length = cw_printable_size(id + at);
        at += length;
        if (length == 0 || at >= CW_ID_SIZE)
            return false;
    }
    return at > 0;
}

void cw_id_copy(char to[CW_ID_SIZE], const char *id)
{
    size_t length = strnlen(id, CW_ID_SIZE - 1);
    memcpy(to, id, length);
    memset(to + length, 0, CW_ID_SIZE - length);
}

uint64_t cw_id_key(const char *id)
{
    uint64_t hash = 0xcbf29ce484222325U;
    for (; *id; id++)
        hash = (hash ^ (unsigned char)*id) * 0x100000001b3U;
    return cw_mix(hash);
}
