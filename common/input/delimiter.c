#include "common/input/delimiter.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>

enum {
    VOTING_LINES = 100
};

/* In order of preference: a comma is the likeliest to be part of a cell. */
enum candidate {
    TAB,
    SEMICOLON,
    COMMA,
    NONE,
};

char cw_delimiter_declared(const char *text)
{
    text += *text == '"';
    if (strncasecmp(text, "sep=", 4) != 0 || !(text[4] == '\t' || ispunct((unsigned char)text[4])))
        return '\0';
    if (text[4] == '"' || strspn(text + 5, "\",;\t ") != strcspn(text + 5, "\r\n"))
        return '\0';
    return text[4];
}

static enum candidate most(const size_t *counts)
{
    enum candidate best = NONE;
    for (enum candidate candidate = TAB; candidate < NONE; candidate++)
        if (counts[candidate] > (best == NONE ? 0 : counts[best]))
            best = candidate;
    return best;
}

/* Returns the closing quote of the cell that opens at `at`, or the text's last character. */
static const char *closing_quote(const char *at)
{
    do
        at = strchrnul(at + 1, '"');
    while (*at && *++at == '"');
    return at - 1;
}

/* Moves `*text` past one line, and returns the delimiter that the line suggests. */
static enum candidate read_vote(const char **text)
{
    size_t counts[NONE] = {0}, inner_tabs = 0;
    bool only_decimal_commas = true;
    char before = '\0'; /* the last character that is not white space */
    const char *at = *text;
    for (; *at && *at != '\n' && *at != '\r'; at++) {
        if (*at == '"' && (!before || strchr(",;\t ", at[-1])))
            at = closing_quote(at);
        counts[TAB] += *at == '\t';
        counts[SEMICOLON] += *at == ';';
        counts[COMMA] += *at == ',';
        if (*at == ',')
            only_decimal_commas &= isdigit((unsigned char)before) && isdigit((unsigned char)at[1]);
        if (*at != '\t' && *at != ' ') {
            inner_tabs += before && at[-1] == '\t' && !strchr(",;", before) && !strchr(",;", *at);
            before = *at;
        }
    }
    *text = at + strspn(at, "\r\n");
    if (inner_tabs == 0 && counts[SEMICOLON] + counts[COMMA] > 0)
        counts[TAB] = 0; /* mere padding */
    if (only_decimal_commas && counts[TAB] + counts[SEMICOLON] > 0)
        counts[COMMA] = 0;
    return most(counts);
}

char cw_delimiter_guess(const char *text)
{
    size_t votes[NONE + 1] = {0};
    for (size_t line = 0; *text && line < VOTING_LINES; line++)
        votes[read_vote(&text)]++;
    return "\t;,,"[most(votes)];
}
