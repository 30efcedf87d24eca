#include "common/json_writer.h"

#include <float.h>
#include <stdlib.h>

static void start_item(struct cw_writer *writer, bool is_map)
{
    bool is_row = writer->depth == 2 && is_map && !writer->follows_key;
    if (!writer->follows_key) {
        const char *gap = writer->follows_item ? " " : "";
        fputs(writer->follows_item ? "," : "", writer->stream);
        fputs(writer->depth == 1 ? "\n  " : is_row ? "\n    " : gap, writer->stream);
    }
    writer->in_rows |= is_row;
    writer->follows_key = false;
    writer->follows_item = true;
}

void cw_writer_open(struct cw_writer *writer, char bracket)
{
    start_item(writer, bracket == '{');
    fputc(bracket, writer->stream);
    writer->depth++;
    writer->follows_item = false;
}

void cw_writer_close(struct cw_writer *writer, char bracket)
{
    if (--writer->depth == 0) {
        fprintf(writer->stream, "\n%c\n", bracket);
        return;
    }
    if (writer->depth == 1 && writer->in_rows) {
        fputs("\n  ", writer->stream);
        writer->in_rows = false;
    }
    fputc(bracket, writer->stream);
    writer->follows_item = true;
}

void cw_writer_key(struct cw_writer *writer, const char *key)
{
    cw_writer_text(writer, key);
    fputs(": ", writer->stream);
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

void cw_writer_text(struct cw_writer *writer, const char *text)
{
    cw_writer_literal(writer, "\"");
    for (const unsigned char *at = (const unsigned char *)text; *at;) {
        unsigned code = 0;
        size_t length = needs_escape(at, &code);
        if (length > 0) {
            fprintf(writer->stream, "\\u%04x", code);
            at += length;
            continue;
        }
        if (*at == '"' || *at == '\\')
            fputc('\\', writer->stream);
        fputc(*at++, writer->stream);
    }
    fputc('"', writer->stream);
}

void cw_writer_number(struct cw_writer *writer, double number)
{
    char text[32];
    for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, number);
        if (strtod(text, NULL) == number)
            break;
    }
    cw_writer_literal(writer, text);
}

void cw_writer_literal(struct cw_writer *writer, const char *json)
{
    start_item(writer, false);
    fputs(json, writer->stream);
}
