#include "workbench/export/tar.h"

#include <assert.h>
#include <string.h>
#include <tar.h>

enum {
    BLOCK = 512
};

struct header {
    char name[CW_TAR_MAX_NAME], mode[8], user[8], group[8], size[12], time[12], checksum[8], type;
    char link[100], magic[TMAGLEN], version[TVERSLEN], unused[247];
};

static_assert(sizeof(struct header) == BLOCK, "a header is one block");

static const char zeros[2 * BLOCK];

#define PUT_OCTAL(field, value)                                                                    \
    snprintf(field, sizeof(field), "%0*o", (int)sizeof(field) - 1, value)

void cw_tar_add(FILE *stream, struct cw_tar_entry entry)
{
    size_t length = strlen(entry.name);
    assert(length > 0 && length <= CW_TAR_MAX_NAME);
    struct header header = {.type = entry.name[length - 1] == '/' ? DIRTYPE : REGTYPE};
    memcpy(header.name, entry.name, length);
    PUT_OCTAL(header.mode, entry.mode & 07777);
    PUT_OCTAL(header.user, entry.owner & UINT16_MAX);
    PUT_OCTAL(header.group, entry.owner & UINT16_MAX);
    PUT_OCTAL(header.size, (uint32_t)entry.content.size);
    PUT_OCTAL(header.time, 0U);
    memcpy(header.magic, TMAGIC, TMAGLEN);
    memcpy(header.version, TVERSION, TVERSLEN);
    memset(header.checksum, ' ', sizeof header.checksum);
    unsigned sum = 0;
    for (size_t i = 0; i < sizeof header; i++)
        sum += ((const unsigned char *)&header)[i];
    PUT_OCTAL(header.checksum, sum & 0777777);
    fwrite(&header, sizeof header, 1, stream);
    if (entry.content.size > 0)
        fwrite(entry.content.data, 1, entry.content.size, stream);
    fwrite(zeros, 1, -entry.content.size % BLOCK, stream);
}

void cw_tar_end(FILE *stream)
{
    fwrite(zeros, 1, sizeof zeros, stream);
}
