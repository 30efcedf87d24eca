/* A fuzz target takes any bytes, and fails a cmocka check if the product breaks a promise. The same
 * targets run under libFuzzer (fuzzer.c) and in `make check` (test_replay.c). */
#ifndef CW_TESTS_FUZZ_TARGET_H
#define CW_TESTS_FUZZ_TARGET_H

#include <stdbool.h>

#include "common/memory.h"
#include "tests/support/unit.h"

typedef CW_LIST(uint8_t) fuzz_buffer;

struct fuzz_target {
    const char *name; /* also that of its folder in corpus/ */
    void (*run)(struct cw_bytes input);

    /* Generates seed `number`, or returns false past the last. NULL if its seeds are all files. */
    bool (*make_seed)(size_t number, fuzz_buffer *seed);
};

extern const struct fuzz_target fuzz_wire, fuzz_agent, fuzz_scenario, fuzz_config, fuzz_key,
    fuzz_state, fuzz_matrix, fuzz_text, fuzz_trace, fuzz_import, fuzz_dimacs, fuzz_gains,
    fuzz_shared_air;

extern const struct fuzz_target *const fuzz_targets[]; /* ends in NULL */

const struct fuzz_target *fuzz_target_named(const char *name); /* or NULL */

void fuzz_append(fuzz_buffer *buffer, const void *data, size_t size);
void fuzz_write_file(const char *path, struct cw_bytes bytes);
fuzz_buffer fuzz_read_file(const char *path);

static inline struct cw_bytes fuzz_bytes(const fuzz_buffer *buffer)
{
    return (struct cw_bytes){buffer->items, buffer->count};
}

/* Takes a byte off the front. An input that has run out gives zeros. */
static inline uint8_t fuzz_take(struct cw_bytes *input)
{
    if (input->size == 0)
        return 0;
    input->size--;
    return *input->data++;
}

#endif
