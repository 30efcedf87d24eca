/* Arithmetic goes by half words, so that it needs no 128-bit type. */
#include "workbench/solve/flow/decimal.h"

#include <ctype.h>

#include "solvers/flow/flow.h"

enum {
    GROUP_DIGITS = 9,
    GROUP = 1000000000,
    HUGE_EXPONENT = 100000,
};

static const uint64_t zero[CW_DECIMAL_MAX_WORDS];

static bool read_sign(const char **text)
{
    size_t minus = strncmp(*text, "−", strlen("−")) == 0 ? strlen("−") : **text == '-';
    *text += minus ? minus : **text == '+';
    return minus > 0;
}

static bool read_digits(const char **text, struct cw_decimal *decimal)
{
    bool any = false, after_point = false;
    for (; isdigit((unsigned char)**text) || (**text == '.' && !after_point); ++*text) {
        if (**text == '.') {
            after_point = true;
            continue;
        }
        any = true;
        decimal->exponent -= after_point;
        if (**text != '0' || decimal->digit_count > 0)
            decimal->digits[decimal->digit_count++] = **text;
    }
    return any;
}

static bool read_exponent(const char **text, struct cw_decimal *decimal)
{
    if (**text != 'e' && **text != 'E')
        return true;
    ++*text;
    bool negative = read_sign(text), any = false;
    int exponent = 0;
    for (; isdigit((unsigned char)**text); ++*text, any = true)
        exponent = CW_MIN(10 * exponent + (**text - '0'), HUGE_EXPONENT);
    decimal->exponent += negative ? -exponent : exponent;
    return any;
}

enum cw_number_status cw_decimal_parse(const char *text, struct cw_decimal *decimal)
{
    decimal->exponent = decimal->digit_count = 0;
    decimal->negative = read_sign(&text);
    if (strlen(text) >= CW_NUMBER_MAX_BYTES || !read_digits(&text, decimal) ||
        !read_exponent(&text, decimal) || *text)
        return CW_NUMBER_INVALID;
    for (; decimal->digit_count > 0 && decimal->digits[decimal->digit_count - 1] == '0';
         decimal->digit_count--)
        decimal->exponent++;
    if (decimal->digit_count == 0)
        decimal->exponent = decimal->negative = 0;
    bool in_range = decimal->exponent >= -CW_DECIMAL_MAX_EXPONENT &&
                    decimal->exponent + decimal->digit_count - 1 <= CW_DECIMAL_MAX_EXPONENT;
    return in_range ? CW_NUMBER_OK : CW_NUMBER_TOO_LARGE;
}

/* A value is sign-extended past its last word. */
static uint64_t half(const uint64_t *value, size_t words, size_t index)
{
    if (index >= 2 * words)
        return cw_flow_is_negative(value, words) ? UINT32_MAX : 0;
    return value[index / 2] >> (index % 2 * 32) & UINT32_MAX;
}

/* Stores the low half of `bits`, and returns the high one. */
static uint64_t set_half(uint64_t *value, size_t index, uint64_t bits)
{
    size_t shift = index % 2 * 32;
    value[index / 2] &= ~((uint64_t)UINT32_MAX << shift);
    value[index / 2] |= (bits & UINT32_MAX) << shift;
    return bits >> 32;
}

void cw_decimal_scale(const struct cw_decimal *decimal, int places, uint64_t *result, size_t words)
{
    memset(result, 0, words * sizeof *result);
    int length = decimal->digit_count ? decimal->digit_count + decimal->exponent + places : 0;
    for (int done = 0; done < length;) {
        uint64_t factor = 1, carry = 0;
        for (; done < length && factor < GROUP; done++, factor *= 10)
            carry = 10 * carry +
                    (done < decimal->digit_count ? (uint64_t)(decimal->digits[done] - '0') : 0);
        for (size_t i = 0; i < 2 * words; i++)
            carry = set_half(result, i, half(result, words, i) * factor + carry);
    }
    if (decimal->negative)
        cw_wide_subtract(result, zero, result, words);
}

void cw_decimal_add_product(uint64_t *sum, const uint64_t *a, const uint64_t *b, size_t words)
{
    for (size_t i = 0; i < 4 * words; i++) {
        uint64_t factor = half(a, words, i), carry = 0;
        for (size_t k = i; factor > 0 && k < 4 * words; k++)
            carry =
                set_half(sum, k, half(sum, 2 * words, k) + factor * half(b, words, k - i) + carry);
    }
}

static uint64_t take_last_group(uint64_t *size, size_t words)
{
    uint64_t rest = 0;
    for (size_t i = 2 * words; i-- > 0;) {
        uint64_t part = rest << 32 | half(size, words, i);
        set_half(size, i, part / GROUP);
        rest = part % GROUP;
    }
    return rest;
}

const char *cw_decimal_format(const uint64_t *value, size_t words, int places,
                              char text[CW_DECIMAL_TEXT_BYTES])
{
    uint64_t size[CW_DECIMAL_MAX_WORDS], group = 0;
    bool negative = cw_flow_is_negative(value, words);
    (negative ? cw_wide_subtract : cw_wide_add)(size, zero, value, words);
    char *end = text + CW_DECIMAL_TEXT_BYTES - 1, *start = end;
    *end = '\0';
    for (int place = 0; place <= places || group > 0 || cw_wide_compare(size, zero, words) != 0;
         place++, group /= 10) {
        if (place % GROUP_DIGITS == 0)
            group = take_last_group(size, words);
        if (place == places && start < end)
            *--start = '.';
        if (group % 10 > 0 || place >= places || start < end)
            *--start = (char)('0' + group % 10);
    }
    if (negative)
        *--start = '-';
    return memmove(text, start, (size_t)(end - start) + 1);
}
