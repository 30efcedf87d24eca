#include "emulator/scenario/trace/datetime.h"

#include <ctype.h>
#include <string.h>

#define DIGITS "0123456789"

enum {
    FIRST_SHORT_YEAR = 69, /* stands for 1969, and 68 for 2068 */
    MAX_ZONE_HOURS = 18,
};

static const char *const months[] = {"january",   "february", "march",    "april",
                                     "may",       "june",     "july",     "august",
                                     "september", "october",  "november", "december"};
static const char *const weekdays[] = {"monday", "tuesday",  "wednesday", "thursday",
                                       "friday", "saturday", "sunday"};

/* Each take_ function moves `*at` past what it has read. */
static bool take_one_of(const char **at, const char *characters)
{
    if (!**at || !strchr(characters, **at))
        return false;
    ++*at;
    return true;
}

static bool take_word(const char **at, const char *word)
{
    size_t length = strlen(word);
    if (strncasecmp(*at, word, length) != 0)
        return false;
    *at += length;
    return true;
}

static void take_gap(const char **at, const char *characters)
{
    while (take_one_of(at, characters) || take_word(at, "\u00A0") || take_word(at, "\u202F"))
        continue;
}

static bool take_number(const char **at, size_t fewest_digits, size_t most_digits, int *number)
{
    size_t count = 0;
    for (*number = 0; count < most_digits && isdigit((unsigned char)**at); count++)
        *number = 10 * *number + (*(*at)++ - '0');
    return count >= fewest_digits;
}

/* Three letters or more of a name. Returns its number from 1, or 0. */
static int take_name(const char **at, const char *const *names, int count)
{
    size_t length = 0;
    while (isalpha((unsigned char)(*at)[length]))
        length++;
    for (int i = 0; length >= 3 && i < count; i++) {
        if (strncasecmp(*at, names[i], length) == 0) {
            *at += length;
            return i + 1;
        }
    }
    return 0;
}

static bool take_year(const char **at, bool may_be_short, int *year)
{
    if (!may_be_short || strspn(*at, DIGITS) != 2)
        return take_number(at, 4, 4, year);
    take_number(at, 2, 2, year);
    *year += *year < FIRST_SHORT_YEAR ? 2000 : 1900;
    return true;
}

/* 2024-01-25, 2024/1/25 or 20240125. */
static bool take_year_first(const char **at, struct cw_datetime *datetime)
{
    if (!take_number(at, 4, 4, &datetime->year))
        return false;
    const char mark[] = {**at, '\0'};
    if (!take_one_of(at, "-/.:"))
        return take_number(at, 2, 2, &datetime->month) && take_number(at, 2, 2, &datetime->day);
    return take_number(at, 1, 2, &datetime->month) && take_one_of(at, mark) &&
           take_number(at, 1, 2, &datetime->day);
}

/* 25/01/2024 or 1/25/24. Not 24-01-25, which may well start with its year. */
static bool take_year_last(const char **at, struct cw_datetime *datetime)
{
    if (!take_number(at, 1, 2, &datetime->day))
        return false;
    const char mark[] = {**at, '\0'};
    datetime->is_unordered = true;
    datetime->is_dotted = *mark == '.';
    return take_one_of(at, "-/.") && take_number(at, 1, 2, &datetime->month) &&
           take_one_of(at, mark) && take_year(at, *mark != '-', &datetime->year);
}

/* 25 January 2024, 25-Jan-24 or Jan 25, 2024. */
static bool take_spelt_date(const char **at, struct cw_datetime *datetime)
{
    bool starts_with_day = take_number(at, 1, 2, &datetime->day);
    take_gap(at, " -/.");
    if (!(datetime->month = take_name(at, months, CW_COUNT(months))))
        return false;
    take_gap(at, " -/.,");
    if (!starts_with_day && !take_number(at, 1, 2, &datetime->day))
        return false;
    const char *before = *at;
    take_gap(at, " -/,");
    return (starts_with_day || *at > before) && take_year(at, true, &datetime->year);
}

static bool take_zone(const char **at, struct cw_datetime *datetime)
{
    int hours, minutes = 0;
    take_gap(at, " ");
    datetime->has_zone = take_word(at, "Z") || take_word(at, "UTC") || take_word(at, "GMT");
    int sign = take_word(at, "+") ? 1 : take_word(at, "-") || take_word(at, "\u2212") ? -1 : 0;
    if (sign == 0)
        return true;
    if (!take_number(at, 1, strspn(*at, DIGITS) == 3 ? 1 : 2, &hours) ||
        ((take_word(at, ":") || isdigit((unsigned char)**at)) && !take_number(at, 2, 2, &minutes)))
        return false;
    datetime->has_zone = true;
    datetime->zone_s = sign * (hours * 3600 + minutes * 60);
    return hours <= MAX_ZONE_HOURS && minutes < 60;
}

static double take_fraction(const char **at)
{
    int digits = 0;
    if (!**at || !strchr(".,", **at) || !isdigit((unsigned char)(*at)[1]))
        return 0;
    const char *first = ++*at;
    take_number(at, 1, 9, &digits);
    double fraction = digits / pow(10, (double)(*at - first));
    *at += strspn(*at, DIGITS);
    return fraction;
}

/* Only after a date are 10.15.00, 10-15-00 and 101500 sure to be times. */
static bool take_clock(const char **at, struct cw_datetime *datetime)
{
    int hours, minutes, seconds = 0;
    bool is_packed = datetime->has_date && strspn(*at, DIGITS) >= 4;
    if (!take_number(at, 1, datetime->has_date ? 2 : 6, &hours))
        return false;
    const char mark[] = {**at, '\0'};
    if ((!is_packed && !take_one_of(at, datetime->has_date ? ":.-" : ":")) ||
        !take_number(at, 2, 2, &minutes))
        return false;
    bool has_seconds = is_packed ? isdigit((unsigned char)**at) : take_one_of(at, mark);
    if (has_seconds && !take_number(at, 2, 2, &seconds))
        return false;
    double fraction = has_seconds ? take_fraction(at) : 0;
    take_gap(at, " ");
    bool is_afternoon = take_word(at, "pm") || take_word(at, "p.m.");
    if (is_afternoon || take_word(at, "am") || take_word(at, "a.m.")) {
        if (hours > 12)
            return false;
        hours = hours % 12 + 12 * is_afternoon;
    }
    datetime->has_clock = true;
    datetime->clock_s = hours * 3600.0 + minutes * 60 + seconds + fraction;
    return minutes < 60 && seconds <= 60 &&
           (!datetime->has_date || datetime->clock_s < CW_DAY_S + 1) && take_zone(at, datetime);
}

bool cw_datetime_parse(const char *text, struct cw_datetime *datetime)
{
    static bool (*const dates[])(const char **, struct cw_datetime *) = {
        take_year_first, take_year_last, take_spelt_date};
    if (take_name(&text, weekdays, CW_COUNT(weekdays)))
        take_gap(&text, " ,.");
    for (size_t i = 0; i < CW_COUNT(dates); i++) {
        const char *at = text;
        *datetime = (struct cw_datetime){.has_date = true};
        if (!dates[i](&at, datetime))
            continue;
        if (!*at)
            return true;
        take_gap(&at, " ,_Tt");
        if (take_clock(&at, datetime) && !*at)
            return true;
    }
    *datetime = (struct cw_datetime){0};
    return take_clock(&text, datetime) && !*text;
}

/* Of the Gregorian calendar, since year 0. */
static int days_before_year(int year)
{
    return 365 * year + (year + 3) / 4 - (year + 99) / 100 + (year + 399) / 400;
}

bool cw_datetime_seconds(const struct cw_datetime *datetime, enum cw_date_order order,
                         double *time_s)
{
    *time_s = datetime->clock_s - datetime->zone_s;
    if (!datetime->has_date)
        return true;
    bool swaps = datetime->is_unordered && order == CW_DATES_MONTH_FIRST;
    int month = swaps ? datetime->day : datetime->month,
        day = swaps ? datetime->month : datetime->day;
    int days = days_before_year(datetime->year);
    int february = days_before_year(datetime->year + 1) - days - 365 + 28;
    const int lengths[] = {31, february, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    if (month < 1 || month > 12 || day < 1 || day > lengths[month - 1])
        return false;
    for (int earlier = 0; earlier < month - 1; earlier++)
        days += lengths[earlier];
    *time_s += (double)(days + day - 1 - days_before_year(1970)) * CW_DAY_S;
    return true;
}
