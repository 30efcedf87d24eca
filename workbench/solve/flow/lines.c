#include "workbench/solve/flow/lines.h"

#include <string.h>

static bool ends_line(char byte)
{
    return byte == '\0' || byte == '\n' || byte == '\r';
}

/* The bytes of a space at `text`, which may be a no-break one; 0 if there is none. */
static size_t space_bytes(const char *text)
{
    if (text[0] == '\xC2' && text[1] == '\xA0')
        return 2;
    return *text == ' ' || *text == '\t' || *text == '\f' || *text == '\v';
}

static bool starts_comment(const char *field, size_t length, bool is_first)
{
    return *field == '#' || ((*field == 'c' || *field == 'C') && (is_first || length == 1));
}

static const char *read_fields(const char *at, struct cw_dimacs_line *line)
{
    line->count = 0;
    line->overlong = false;
    for (;; line->count++) {
        while (space_bytes(at))
            at += space_bytes(at);
        const char *field = at;
        while (!ends_line(*at) && !space_bytes(at))
            at++;
        size_t length = (size_t)(at - field);
        if (length == 0 || starts_comment(field, length, line->count == 0))
            return at + strcspn(at, "\r\n");
        if (length >= CW_NUMBER_MAX_BYTES) {
            line->overlong = true;
            length = 0;
        }
        if (line->count < CW_DIMACS_FIELDS) {
            memcpy(line->fields[line->count], field, length);
            line->fields[line->count][length] = '\0';
        }
    }
}

bool cw_dimacs_next_line(const char **text, struct cw_dimacs_line *line)
{
    while (**text) {
        line->number++;
        *text = read_fields(*text, line);
        *text += **text == '\r';
        *text += **text == '\n';
        if (line->count > 0)
            return true;
    }
    return false;
}
