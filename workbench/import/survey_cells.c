/* Signals as people and tools write them, and the many ways to say "not heard". */
#include <ctype.h>
#include <fnmatch.h>
#include <string.h>

#include "common/number.h"
#include "workbench/import/survey_table.h"

#define WEAKEST_DBM (-150.0) /* no receiver reports this or less, so it is a code */
#define HIGHEST_FLOOR_DBM (-90.0)
#define FAINT_DBM (-100.0)
#define FLOOR_SHARE 0.02

enum {
    FLOOR_EXCESS = 4 /* times as common as the next value */
};

size_t cw_site_survey_length_without_unit(const char *text)
{
    size_t whole = strlen(text), length = whole;
    length -= length > 0 && strchr(")]", text[length - 1]);
    if (length >= 3 && strncasecmp(text + length - 3, "dbm", 3) == 0)
        length -= 3;
    else if (length >= 2 && strncasecmp(text + length - 2, "db", 2) == 0 &&
             (length == 2 || text[0] == '-' || strchr("([", text[length - 3])))
        length -= 2; /* but an address may end in db */
    else
        return whole;
    while (length > 0 && strchr(" _([\xC2\xA0", text[length - 1]))
        length--;
    while (length < whole && ((unsigned char)text[length] & 0xC0) == 0x80)
        length++; /* that was the end of another character, not a no-break space */
    return length;
}

static bool is_blank_word(const char *cell)
{
    static const char *const words[] = {
        "--",  "---", "\xE2\x80\x93", "\xE2\x80\x94", "?",         "n.a.",      "nd",       "n/d",
        "nil", "\\N", "<NA>",         "-inf",         "-infinity", "not heard", "no signal"};
    for (size_t i = 0; i < CW_COUNT(words); i++)
        if (strcasecmp(cell, words[i]) == 0)
            return true;
    return cw_table_says_missing(cell);
}

enum cw_cell_kind cw_site_survey_cell(const char *cell, double *dbm)
{
    char text[48];
    cell += *cell == '\''; /* keeps a spreadsheet from taking -67 for a formula */
    size_t length = cw_site_survey_length_without_unit(cell);
    if (length >= sizeof text)
        return CW_CELL_OTHER;
    memcpy(text, cell, length);
    text[length] = '\0';
    if (cw_number_parse(text, strchr(text, ',') ? ',' : '.', dbm) != CW_NUMBER_OK)
        return is_blank_word(text) ? CW_CELL_BLANK : CW_CELL_OTHER;
    if (*dbm < 0 && *dbm > WEAKEST_DBM)
        return CW_CELL_SIGNAL;
    bool is_code = *dbm <= 0 || *dbm == 100 || *dbm == 127 || *dbm == 255 || *dbm == 999;
    return is_code ? CW_CELL_CODE : CW_CELL_OTHER;
}

static size_t run_length(const double *sorted, size_t from, size_t count)
{
    size_t to = from;
    while (to < count && sorted[to] == sorted[from])
        to++;
    return to - from;
}

/* Real readings thin out towards the weakest, so a floor shows as a spike at the very bottom. */
static bool is_floor(double dbm, size_t times, size_t times_of_next, size_t readings)
{
    if (dbm == -110 || dbm == -120)
        return true;
    if (dbm <= FAINT_DBM)
        return times >= 2 * times_of_next;
    return dbm <= HIGHEST_FLOOR_DBM && times_of_next > 0 && times > FLOOR_EXCESS * times_of_next &&
           (double)times >= FLOOR_SHARE * (double)readings;
}

double cw_site_survey_find_floor(const cw_signals *signals)
{
    size_t count = signals->count;
    CW_SCRATCH double *sorted = cw_alloc(count, sizeof *sorted);
    for (size_t i = 0; i < count; i++)
        sorted[i] = signals->items[i].dbm;
    cw_sort(sorted, count, sizeof *sorted, cw_number_compare);
    double floor_dbm = -INFINITY;
    for (size_t at = 0, times; at < count; at += times) {
        times = run_length(sorted, at, count);
        if (!is_floor(sorted[at], times, run_length(sorted, at + times, count), count))
            break;
        floor_dbm = sorted[at];
    }
    return floor_dbm;
}

bool cw_site_survey_is_mac_address(const char *name)
{
    size_t digits = 0;
    for (; isxdigit((unsigned char)*name) || (*name && strchr(":-._", *name)); name++)
        digits += isxdigit((unsigned char)*name) != 0;
    return digits == 12 && !*name;
}

bool cw_site_survey_matches(const char *patterns, const char *name)
{
    while (patterns && *patterns) {
        size_t length = strcspn(patterns, ",");
        CW_SCRATCH char *pattern = cw_need(strndup(patterns, length));
        if (fnmatch(pattern, name, FNM_CASEFOLD) == 0)
            return true;
        patterns += length + (patterns[length] == ',');
    }
    return false;
}
