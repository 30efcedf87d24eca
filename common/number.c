#include "common/number.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

#include "common/memory.h"

#define MINUS_SIGN "\u2212"

enum {
    EXACT_DIGITS = 15,     /* so many fit in a double */
    HUGE_EXPONENT = 10000, /* larger ones all mean the same */
};

/* The digits with no mark among them, times a power of ten: strtod reads that in any locale. */
struct decimal {
    char text[CW_NUMBER_MAX_BYTES + sizeof "e-000000"];
    size_t length;
    int exponent;
};

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static bool skip(const char **text, const char *prefix)
{
    if (**text != *prefix || strncmp(*text, prefix, strlen(prefix)) != 0)
        return false;
    *text += strlen(prefix);
    return true;
}

static bool read_minus(const char **text)
{
    return !skip(text, "+") && (skip(text, "-") || skip(text, MINUS_SIGN));
}

static int read_digits(const char **text, struct decimal *decimal)
{
    int count = 0;
    while (is_digit((*text)[count]))
        count++;
    memcpy(decimal->text + decimal->length, *text, (size_t)count);
    decimal->length += (size_t)count;
    *text += count;
    return count;
}

static bool skip_separator(const char **text, char decimal_mark)
{
    return skip(text, decimal_mark == '.' ? "," : ".") || skip(text, "'") || skip(text, "\u2019") ||
           skip(text, "\u00A0") || skip(text, "\u202F");
}

static bool read_whole_part(const char **text, char decimal_mark, struct decimal *decimal)
{
    int leading = read_digits(text, decimal);
    while (**text && **text != decimal_mark && skip_separator(text, decimal_mark))
        if (leading < 1 || leading > 3 || decimal->text[0] == '0' ||
            read_digits(text, decimal) != 3)
            return false;
    return true;
}

static bool read_exponent(const char **text, struct decimal *decimal)
{
    if (!skip(text, "e") && !skip(text, "E"))
        return true;
    bool negative = read_minus(text), any = is_digit(**text);
    int exponent = 0;
    for (; is_digit(**text); ++*text)
        exponent = CW_MIN(10 * exponent + (**text - '0'), HUGE_EXPONENT);
    decimal->exponent += negative ? -exponent : exponent;
    return any;
}

static double to_double(struct decimal *decimal)
{
    static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                    1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    size_t power = (size_t)abs(decimal->exponent);
    if (decimal->length <= EXACT_DIGITS && power < CW_COUNT(powers)) {
        /* Both operands are exact, so the one rounding is the right one. */
        int64_t whole = 0;
        for (size_t i = 0; i < decimal->length; i++)
            whole = 10 * whole + (decimal->text[i] - '0');
        return decimal->exponent < 0 ? (double)whole / powers[power]
                                     : (double)whole * powers[power];
    }
    char *end = decimal->text + decimal->length;
    *end++ = 'e';
    *end++ = decimal->exponent < 0 ? '-' : '+';
    for (size_t place = HUGE_EXPONENT; place > 0; place /= 10)
        *end++ = (char)('0' + power / place % 10);
    *end = '\0';
    return strtod(decimal->text, NULL);
}

enum cw_number_status cw_number_parse(const char *text, char decimal_mark, double *value)
{
    struct decimal decimal;
    decimal.length = 0;
    decimal.exponent = 0;
    if (strlen(text) > CW_NUMBER_MAX_BYTES)
        return CW_NUMBER_INVALID;
    bool negative = read_minus(&text);
    if (!read_whole_part(&text, decimal_mark, &decimal))
        return CW_NUMBER_INVALID;
    if (*text == decimal_mark) {
        text++;
        decimal.exponent = -read_digits(&text, &decimal);
    }
    if (decimal.length == 0 || !read_exponent(&text, &decimal) || *text)
        return CW_NUMBER_INVALID;
    double magnitude = to_double(&decimal);
    *value = negative ? -magnitude : magnitude;
    return isfinite(magnitude) ? CW_NUMBER_OK : CW_NUMBER_TOO_LARGE;
}

double cw_number_digit_unit(double value, int digits)
{
    return pow(10, floor(log10(value)) - (digits - 1));
}

int cw_number_compare(const void *left, const void *right)
{
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}
