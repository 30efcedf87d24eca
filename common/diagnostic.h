/* The makings of a helpful error message. */
#ifndef CW_COMMON_DIAGNOSTIC_H
#define CW_COMMON_DIAGNOSTIC_H

#include <stddef.h>

#include "common/error.h"

/* It comes with text pasted from the web, and looks like a space but is none to YAML. */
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

/* Whether the best is near enough to be a slip of the hand. */
bool cw_nearest_is_close(const struct cw_nearest *nearest);

/* "; did you mean 'best'?", or nothing if nothing was offered. */
struct cw_phrase cw_nearest_question(const struct cw_nearest *nearest);

#endif
