/* What every reader of users' files promises. */
#ifndef CW_TESTS_FUZZ_READER_H
#define CW_TESTS_FUZZ_READER_H

#include "common/output.h"
#include "tests/fuzz/target.h"

#define FUZZ_FILE_NAME "fuzzed.file"

/* Puts the bytes in a private file of that name, in place of the last, and returns its path. */
const char *fuzz_file(struct cw_bytes bytes);

/* Judged by Jansson, which shares no code with the readers. */
bool fuzz_is_utf8(const char *text, size_t size);

/* A refusal blames the input, names the file, and is fit to print on a terminal. */
void fuzz_check_refusal(const struct cw_error *error);

/* Closes a file that a writer has filled, checks that it is JSON, and returns its bytes. */
struct cw_bytes fuzz_close_json(struct cw_memory_file *file);

#endif
