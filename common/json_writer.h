/* Writes all JSON text, as a stream and without building a tree. common/json.h walks jansson's
 * trees into it. */
#ifndef CW_COMMON_JSON_WRITER_H
#define CW_COMMON_JSON_WRITER_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "common/time.h"

enum cw_json_layout {
    CW_JSON_FILE,    /* the keys of the outermost map, and the maps in its lists, get a line each */
    CW_JSON_LINE,    /* one line, with a space after each comma and colon, and no newline */
    CW_JSON_COMPACT, /* the same without spaces */
};

/* Set the first group, and leave the rest zero. No other thread may use the stream meanwhile. */
struct cw_writer {
    FILE *stream;
    const void *context; /* for the types that a file defines for itself */
    enum cw_json_layout layout;
    /* Escapes only what JSON must, as \n and the like. Otherwise text is also valid YAML. */
    bool has_short_escapes;
    uint32_t format; /* the file's version, which a schema sets as it writes that key */

    unsigned depth;
    bool follows_item, follows_key, in_rows, breaks_line;
};

/* `bracket` is one of {[ and ]}. */
void cw_writer_open(struct cw_writer *writer, char bracket);
void cw_writer_close(struct cw_writer *writer, char bracket);

/* Puts the next item, or the closing bracket, at the start of a line. */
void cw_writer_break(struct cw_writer *writer);

void cw_writer_key(struct cw_writer *writer, const char *key);
void cw_writer_text(struct cw_writer *writer, const char *text); /* NULL is null */
void cw_writer_flag(struct cw_writer *writer, bool flag);
void cw_writer_literal(struct cw_writer *writer, const char *json);

void cw_writer_integer(struct cw_writer *writer, int64_t number);
void cw_writer_unsigned(struct cw_writer *writer, uint64_t number);
void cw_writer_number(struct cw_writer *writer, double number); /* it reads back exactly */
void cw_writer_rounded(struct cw_writer *writer, double number, int digits);
void cw_writer_whole(struct cw_writer *writer, double number);  /* rounded, with no exponent */
void cw_writer_seconds(struct cw_writer *writer, cw_time time); /* with six decimals */

/* With 15 digits, so that 0.41 reads as 0.41, and never like an integer: 2.0, 1e-7. */
void cw_writer_real(struct cw_writer *writer, double number);

/* Each writes a member of a map. The last opens a list or a map, which the caller closes. */
void cw_put_text(struct cw_writer *writer, const char *key, const char *text);
void cw_put_number(struct cw_writer *writer, const char *key,
                   double number); /* null unless finite */
void cw_put_flag(struct cw_writer *writer, const char *key, bool flag);
void cw_put_open(struct cw_writer *writer, const char *key, char bracket);

#endif
