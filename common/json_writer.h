/* Streams JSON that reads back exactly, without building a tree. The keys of the outermost map,
 * and the maps in its lists, get a line each. */
#ifndef CW_COMMON_JSON_WRITER_H
#define CW_COMMON_JSON_WRITER_H

#include <stdbool.h>
#include <stdio.h>

struct cw_writer {
    FILE *stream;
    const void *context; /* for the types that a file defines for itself */
    unsigned depth;
    bool follows_item, follows_key, in_rows;
};

/* `bracket` is one of {[ and ]}. */
void cw_writer_open(struct cw_writer *writer, char bracket);
void cw_writer_close(struct cw_writer *writer, char bracket);

void cw_writer_key(struct cw_writer *writer, const char *key);
void cw_writer_text(struct cw_writer *writer, const char *text);
void cw_writer_number(struct cw_writer *writer, double number);
void cw_writer_literal(struct cw_writer *writer, const char *json);

#endif
