/* Names of nodes, users and primaries: 1 to 63 bytes of UTF-8 without control characters. */
#ifndef CW_COMMON_ID_H
#define CW_COMMON_ID_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    CW_ID_SIZE = 64 /* with the closing NUL */
};

/* The bytes in a printable UTF-8 character, or 0 if none starts here. */
size_t cw_printable_size(const char *character);

bool cw_id_is_valid(const char *id);
void cw_id_copy(char to[CW_ID_SIZE], const char *id);

/* A 64-bit stand-in for an id, for tables and comparisons (FNV-1a, then cw_mix). */
uint64_t cw_id_key(const char *id);

#endif
