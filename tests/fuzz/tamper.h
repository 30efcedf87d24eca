/* Edits one field of an encoded message, at any depth, and keeps the lengths around it right. So
 * the damage gets past the outer decoder, into sections, proposals and notes. It goes by the
 * encoding alone, and so needs no change when a message is added. */
#ifndef CW_TESTS_FUZZ_TAMPER_H
#define CW_TESTS_FUZZ_TAMPER_H

#include "tests/fuzz/target.h"

struct fuzz_edit {
    uint8_t field; /* counted depth first, round and round */
    uint8_t kind, place, value;
};

struct fuzz_edit fuzz_take_edit(struct cw_bytes *input);
void fuzz_tamper(fuzz_buffer *message, struct fuzz_edit edit);

#endif
