#include "common/json_writer.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    NUMBER_SIZE = 32
};

static void put(const struct cw_writer *writer, char byte)
{
    putc_unlocked(byte, writer->stream);
}

static void put_all(const struct cw_writer *writer, const char *bytes)
{
    while (*bytes)
        put(writer, *bytes++);
}

static void start_item(struct cw_writer *writer, bool is_map)
{
    if (!writer->follows_key) {
        bool is_file = writer->layout == CW_JSON_FILE;
        bool is_row = is_file && writer->depth == 2 && is_map;
        if (writer->follows_item)
            put(writer, ',');
        if (writer->breaks_line)
            put(writer, '\n');
        else if (is_row || (is_file && writer->depth == 1))
            put_all(writer, is_row ? "\n    " : "\n  ");
        else if (writer->follows_item && writer->layout != CW_JSON_COMPACT)
            put(writer, ' ');
        writer->in_rows |= is_row;
    }
    writer->follows_key = writer->breaks_line = false;
    writer->follows_item = true;
}

void cw_writer_open(struct cw_writer *writer, char bracket)
{
    start_item(writer, bracket == '{');
    put(writer, bracket);
    writer->depth++;
    writer->follows_item = false;
}

void cw_writer_close(struct cw_writer *writer, char bracket)
{
    bool ends_file = --writer->depth == 0 && writer->layout == CW_JSON_FILE;
    if (ends_file || writer->breaks_line)
        put(writer, '\n');
    if (writer->depth == 1 && writer->in_rows) {
        put_all(writer, "\n  ");
        writer->in_rows = false;
    }
    put(writer, bracket);
    if (ends_file)
        put(writer, '\n');
    writer->breaks_line = false;
    writer->follows_item = true;
}

void cw_writer_break(struct cw_writer *writer)
{
    writer->breaks_line = true;
}

void cw_writer_key(struct cw_writer *writer, const char *key)
{
    cw_writer_text(writer, key);
    put_all(writer, writer->layout == CW_JSON_COMPACT ? ":" : ": ");
    writer->follows_key = true;
}

/* The length of a character that JSON or YAML cannot hold as it is, or 0. */
static size_t needs_escape(const unsigned char *text, unsigned *code)
{
    *code = text[0];
    if (*code < 0x80)
        return *code < 0x20 || *code == 0x7f;
    if (text[0] == 0xc2 && text[1]) {
        *code = text[1];
        return *code < 0xa0 ? 2 : 0;
    }
    if ((text[0] & 0xf0) != 0xe0 || !text[1] || !text[2])
        return 0;
    *code = (text[0] & 0xfU) << 12 | (text[1] & 0x3fU) << 6 | (text[2] & 0x3fU);
    return *code == 0x2028 || *code == 0x2029 || *code == 0xfeff || *code >= 0xfffe ? 3 : 0;
}

/* Writes one character or byte, and returns its length. */
static size_t put_character(const struct cw_writer *writer, const unsigned char *at)
{
    static const char letters[0x20] = {
        ['\b'] = 'b', ['\f'] = 'f', ['\n'] = 'n', ['\r'] = 'r', ['\t'] = 't'};
    unsigned code = *at;
    size_t length = writer->has_short_escapes ? code < 0x20 : needs_escape(at, &code);
    if (length == 0) {
        if (*at == '"' || *at == '\\')
            put(writer, '\\');
        put(writer, (char)*at);
        return 1;
    }
    if (writer->has_short_escapes && letters[code])
        fprintf(writer->stream, "\\%c", letters[code]);
    else
        fprintf(writer->stream, writer->has_short_escapes ? "\\u%04X" : "\\u%04x", code);
    return length;
}

void cw_writer_text(struct cw_writer *writer, const char *text)
{
    cw_writer_literal(writer, text ? "\"" : "null");
    if (!text)
        return;
    for (const unsigned char *at = (const unsigned char *)text; *at;)
        at += put_character(writer, at);
    put(writer, '"');
}

void cw_writer_flag(struct cw_writer *writer, bool flag)
{
    cw_writer_literal(writer, flag ? "true" : "false");
}

void cw_writer_literal(struct cw_writer *writer, const char *json)
{
    start_item(writer, false);
    put_all(writer, json);
}

void cw_writer_integer(struct cw_writer *writer, int64_t number)
{
    start_item(writer, false);
    fprintf(writer->stream, "%" PRId64, number);
}

void cw_writer_unsigned(struct cw_writer *writer, uint64_t number)
{
    start_item(writer, false);
    fprintf(writer->stream, "%" PRIu64, number);
}

void cw_writer_number(struct cw_writer *writer, double number)
{
    char text[NUMBER_SIZE];
    for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, number);
        if (strtod(text, NULL) == number)
            break;
    }
    cw_writer_literal(writer, text);
}

void cw_writer_rounded(struct cw_writer *writer, double number, int digits)
{
    start_item(writer, false);
    fprintf(writer->stream, "%.*g", digits, number);
}

void cw_writer_whole(struct cw_writer *writer, double number)
{
    start_item(writer, false);
    fprintf(writer->stream, "%.0f", number);
}

void cw_writer_seconds(struct cw_writer *writer, cw_time time)
{
    cw_writer_integer(writer, time / CW_SECOND);
    fprintf(writer->stream, ".%06" PRId64, time % CW_SECOND);
}

void cw_writer_real(struct cw_writer *writer, double number)
{
    char text[NUMBER_SIZE];
    snprintf(text, sizeof text, "%.*g", DBL_DIG, number);
    char *exponent = strchr(text, 'e');
    if (exponent)
        *exponent = '\0';
    cw_writer_literal(writer, text);
    if (exponent)
        fprintf(writer->stream, "e%ld", strtol(exponent + 1, NULL, 10));
    else if (!strchr(text, '.'))
        put_all(writer, ".0");
}

void cw_put_text(struct cw_writer *writer, const char *key, const char *text)
{
    cw_writer_key(writer, key);
    cw_writer_text(writer, text);
}

void cw_put_number(struct cw_writer *writer, const char *key, double number)
{
    cw_writer_key(writer, key);
    if (isfinite(number))
        cw_writer_number(writer, number);
    else
        cw_writer_literal(writer, "null");
}

void cw_put_flag(struct cw_writer *writer, const char *key, bool flag)
{
    cw_writer_key(writer, key);
    cw_writer_flag(writer, flag);
}

void cw_put_open(struct cw_writer *writer, const char *key, char bracket)
{
    cw_writer_key(writer, key);
    cw_writer_open(writer, bracket);
}
