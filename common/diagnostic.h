/* Helps to write error messages: safe excerpts of input, and suggestions for mistyped names. */
#ifndef CW_COMMON_DIAGNOSTIC_H
#define CW_COMMON_DIAGNOSTIC_H

#include <stddef.h>

#include "common/error.h"

/* Common in text pasted from the web. It looks like a space, but YAML does not treat it as one. */
#define CW_NO_BREAK_SPACE "\xc2\xa0"

/* A message built in pieces. All zeros is an empty one; what does not fit is dropped. */
struct cw_phrase {
    char text[640];
};

void cw_phrase_add(struct cw_phrase *phrase, const char *format, ...) CW_PRINTF(2, 3);

/* The start of a user's text, safe to print on one line. */
struct cw_excerpt {
    char text[96];
};

struct cw_excerpt cw_excerpt(const char *text);

/* Looks for what a mistyped word stood for. Set `wanted`, zero the rest, and offer candidates. */
struct cw_nearest {
    const char *wanted;
    const char *best; /* borrowed; NULL until something is offered */
    size_t distance;
};

void cw_nearest_offer(struct cw_nearest *nearest, const char *candidate);

/* Whether the best is near enough for `wanted` to be a typing error. */
bool cw_nearest_is_close(const struct cw_nearest *nearest);

/* "; did you mean 'best'?", or nothing if nothing was offered. */
struct cw_phrase cw_nearest_question(const struct cw_nearest *nearest);

/* An array whose rows each start with a name, or point to something that does. */
struct cw_name_table {
    const void *rows;
    size_t stride;
    size_t count; /* 0 if a row of zeros ends it */
    bool holds_pointers;
    bool (*includes)(const void *row); /* NULL to include every row */
};

/* Starts the initialiser of a cw_name_table. */
#define CW_ROWS(array) .rows = (array), .stride = sizeof((array)[0])

/* The row called `name`, or the first if `name` is NULL; in a table of pointers, what it points to.
 * If there is none: NULL, and "COMPLAINT 'name'; choose from a, b" with any likely correction. */
const void *cw_name_table_find(struct cw_name_table table, const char *name, const char *complaint,
                               struct cw_error *error);

#endif
