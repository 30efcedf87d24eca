#include "common/diagnostic.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "common/id.h"
#include "common/memory.h"

enum {
    COMPARED_BYTES = 64
};

void cw_phrase_add(struct cw_phrase *phrase, const char *format, ...)
{
    size_t used = strlen(phrase->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(phrase->text + used, sizeof phrase->text - used, format, arguments);
    va_end(arguments);
}

struct cw_excerpt cw_excerpt(const char *text)
{
    struct cw_excerpt excerpt = {0};
    size_t length = strnlen(text, sizeof excerpt.text - sizeof "...");
    while (length > 0 && ((unsigned char)text[length] & 0xc0) == 0x80)
        length--;
    memcpy(excerpt.text, text, length);
    for (char *at = excerpt.text; *at;) {
        char character[5] = {*at};
        size_t size = 1;
        for (; size < 4 && ((unsigned char)at[size] & 0xc0) == 0x80; size++)
            character[size] = at[size];
        if (!cw_id_is_valid(character))
            memset(at, '?', size);
        at += size;
    }
    if (text[length])
        memcpy(excerpt.text + length, "...", sizeof "...");
    return excerpt;
}

static bool alike(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Insertions, deletions, changes and swaps of neighbours, ignoring case. */
static size_t edit_distance(const char *a, const char *b)
{
    size_t rows[3][COMPARED_BYTES + 1] = {0};
    size_t a_length = strnlen(a, COMPARED_BYTES), b_length = strnlen(b, COMPARED_BYTES);
    for (size_t j = 0; j <= b_length; j++)
        rows[0][j] = j;
    for (size_t i = 1; i <= a_length; i++) {
        size_t *row = rows[i % 3], *above = rows[(i + 2) % 3], *two_above = rows[(i + 1) % 3];
        row[0] = i;
        for (size_t j = 1; j <= b_length; j++) {
            size_t changed = above[j - 1] + !alike(a[i - 1], b[j - 1]);
            row[j] = CW_MIN(changed, CW_MIN(above[j], row[j - 1]) + 1);
            if (i > 1 && j > 1 && alike(a[i - 1], b[j - 2]) && alike(a[i - 2], b[j - 1]))
                row[j] = CW_MIN(row[j], two_above[j - 2] + 1);
        }
    }
    return rows[a_length % 3][b_length];
}

/* Whether `part` is whole words of `text`, as "power" is of "max_power_w". */
static bool is_part_of(const char *part, const char *text)
{
    const char *found = *part ? strcasestr(text, part) : NULL;
    return found && (found == text || found[-1] == '_') && strchr("_-:= ", found[strlen(part)]);
}

void cw_nearest_offer(struct cw_nearest *nearest, const char *candidate)
{
    /* In half edits, so that a dropped unit ranks between one slip and two. */
    size_t distance = 2 * edit_distance(nearest->wanted, candidate);
    if (is_part_of(nearest->wanted, candidate) || is_part_of(candidate, nearest->wanted))
        distance = CW_MIN(distance, 3);
    else if (distance == 2 && strlen(candidate) == 1)
        distance = 4;
    if (!nearest->best || distance < nearest->distance) {
        nearest->best = candidate;
        nearest->distance = distance;
    }
}

bool cw_nearest_is_close(const struct cw_nearest *nearest)
{
    return nearest->best && nearest->distance <= CW_MAX(3, strlen(nearest->wanted) / 2);
}

struct cw_phrase cw_nearest_question(const struct cw_nearest *nearest)
{
    struct cw_phrase question = {0};
    if (nearest->best)
        cw_phrase_add(&question, "; did you mean '%s'?", cw_excerpt(nearest->best).text);
    return question;
}

const void *cw_name_table_find(struct cw_name_table table, const char *name, const char *complaint,
                               struct cw_error *error)
{
    struct cw_phrase known = {0};
    struct cw_nearest nearest = {.wanted = name};
    for (size_t i = 0; table.count == 0 || i < table.count; i++) {
        const void *row = (const char *)table.rows + i * table.stride;
        if (table.holds_pointers)
            row = *(const void *const *)row;
        const char *candidate = row ? *(const char *const *)row : NULL;
        if (!candidate)
            break;
        if (table.includes && !table.includes(row))
            continue;
        if (!name || strcmp(name, candidate) == 0)
            return row;
        cw_phrase_add(&known, "%s%s", *known.text ? ", " : "", candidate);
        cw_nearest_offer(&nearest, candidate);
    }
    cw_error_set(error, CW_BAD_INPUT, "%s '%s'; choose from %s%s", complaint,
                 cw_excerpt(name ? name : "").text, known.text,
                 cw_nearest_is_close(&nearest) ? cw_nearest_question(&nearest).text : "");
    return NULL;
}
