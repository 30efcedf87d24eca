/* The one place where users' files become UTF-8 text. */
#ifndef CW_COMMON_INPUT_TEXT_H
#define CW_COMMON_INPUT_TEXT_H

#include "common/error.h"
#include "common/memory.h"

struct cw_text {
    char *data; /* valid UTF-8 with no NUL inside and one after; the caller frees it */
    size_t size;
};

/* Decodes UTF-8, UTF-16, marked UTF-32 or Windows-1252, and drops a byte-order mark. Control
 * characters other than white space mean a binary file, which is refused. So are a mix of UTF-8
 * and other bytes, and text that is plainly in another code page. `name` goes in errors. A failure
 * leaves nothing to free. */
bool cw_text_decode(struct cw_bytes bytes, const char *name, struct cw_text *text,
                    struct cw_error *error);

/* Reads and decodes a file or pipe ("-" is standard input) of at most `max_bytes`. */
bool cw_text_read(const char *path, size_t max_bytes, struct cw_text *text, struct cw_error *error);

/* What an error calls the file at `path`. */
const char *cw_text_name(const char *path);

#endif
