#include "common/schema/yaml_quirks.h"

#include <string.h>

#include "common/diagnostic.h"

static bool blank_out_tabs(char *text)
{
    bool changed = false;
    for (char *line = text; *line; line += strspn(line, "\r\n")) {
        size_t indent = strspn(line, " \t");
        bool is_json = line[indent] == '{' && line + indent == text + strspn(text, " \t\r\n");
        if ((is_json || strchr("\r\n#", line[indent])) && memchr(line, '\t', indent)) {
            memset(line, ' ', indent);
            changed = true;
        }
        line += strcspn(line, "\r\n");
    }
    return changed;
}

/* The ten bits of an escape such as \ud83d, if it is a surrogate from `first` on; or else -1. */
static long surrogate_bits(const char *text, long first)
{
    char digits[5] = "";
    if (text[0] != '\\' || text[1] != 'u' || strnlen(text, 6) < 6)
        return -1;
    memcpy(digits, text + 2, 4);
    long bits = strtol(digits, NULL, 16) - first;
    return bits >= 0 && bits < 0x400 ? bits : -1;
}

static bool join_surrogates(struct cw_text *text)
{
    char *to = text->data;
    for (const char *from = text->data; *from;) {
        long high = surrogate_bits(from, 0xd800);
        long low = high < 0 ? -1 : surrogate_bits(from + 6, 0xdc00);
        if (low >= 0) {
            to += snprintf(to, 12, "\\U%08x", (unsigned)(0x10000 + (high << 10 | low)));
            from += 12;
            continue;
        }
        if (from[0] == '\\' && from[1] == '\\')
            *to++ = *from++;
        *to++ = *from++;
    }
    *to = '\0';
    size_t old_size = text->size;
    text->size = (size_t)(to - text->data);
    return text->size != old_size;
}

bool cw_yaml_repair(struct cw_text *text)
{
    bool had_tabs = blank_out_tabs(text->data);
    return join_surrogates(text) || had_tabs;
}

/* Steps over lines until line `wanted` (from 0) or byte `offset`, whichever comes first. */
static const char *seek(struct cw_text text, size_t wanted, size_t offset, size_t *number)
{
    const char *line = text.data;
    for (*number = 0; *number < wanted; ++*number) {
        const char *end = line + strcspn(line, "\r\n");
        if (!*end || (size_t)(end - text.data) >= offset)
            break;
        line = end + (end[0] == '\r' && end[1] == '\n' ? 2 : 1);
    }
    return line;
}

static bool has_line_that_starts(const char *text, const char *start)
{
    for (; *text; text += strcspn(text, "\r\n")) {
        text += strspn(text, " \t\r\n");
        if (strncmp(text, start, strlen(start)) == 0)
            return true;
    }
    return false;
}

/* The parser often fails some lines after the cause, so common causes are sought in the whole text.
 */
static const char *advice(const char *problem, const char *line, const char *text)
{
    if (has_line_that_starts(text, "```"))
        return "; remove the ``` lines of Markdown";
    if (has_line_that_starts(text, "//") || has_line_that_starts(text, "/*"))
        return "; comments start with #";
    if (strstr(text, ":" CW_NO_BREAK_SPACE) || has_line_that_starts(text, CW_NO_BREAK_SPACE))
        return "; replace the no-break spaces with spaces";
    if (memchr(line, '\t', strspn(line, " \t")) &&
        (strstr(problem, "tab") || strstr(problem, "any token")))
        return "; indent with spaces, not tabs";
    if (strstr(problem, "mapping values") || strstr(problem, "expected key") ||
        strstr(problem, "expected '-'"))
        return "; check the indentation, and put text with punctuation in quotes";
    if (strstr(problem, "any token") || strstr(problem, "alphabetic"))
        return "; put text that starts with punctuation in quotes";
    if (strstr(problem, "escape"))
        return "; put text with backslashes in single quotes";
    return "";
}

size_t cw_yaml_explain_error(const yaml_parser_t *parser, struct cw_text text,
                             struct cw_error *error)
{
    size_t number = 0;
    const char *problem = parser->problem ? parser->problem : "out of memory";
    const char *line = parser->error == YAML_READER_ERROR
                           ? seek(text, SIZE_MAX, parser->problem_offset, &number)
                           : seek(text, parser->problem_mark.line, SIZE_MAX, &number);
    struct cw_phrase message = {0};
    cw_phrase_add(&message, "%s", problem);
    if (parser->error != YAML_READER_ERROR)
        cw_phrase_add(&message, " at column %zu", parser->problem_mark.column + 1);
    if (parser->context && parser->context_mark.line != number)
        cw_phrase_add(&message, ", %s that starts on line %zu", parser->context,
                      parser->context_mark.line + 1);
    cw_error_set(error, parser->error == YAML_MEMORY_ERROR ? CW_SYSTEM : CW_BAD_INPUT,
                 "not valid YAML or JSON: %s%s", message.text, advice(problem, line, text.data));
    return number + 1;
}
