/* Signed integers of several 64-bit words, least significant first, in which sums of doubles are
 * exact. Bit 0 is worth 2^-1074, the smallest double. A result may be one of the operands. */
#ifndef CW_SOLVERS_ASSIGNMENT_WIDE_H
#define CW_SOLVERS_ASSIGNMENT_WIDE_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

enum {
    CW_WIDE_MANTISSA_BITS = 53,
    CW_WIDE_SHIFTS = 2046,  /* a finite double's shift is less */
    CW_WIDE_MAX_WORDS = 34, /* room for the sum of 2^64 doubles */
};

/* The integer mantissa * 2^shift. */
struct cw_wide_term {
    int64_t mantissa;
    unsigned shift;
};

static inline struct cw_wide_term cw_wide_split(double finite)
{
    const uint64_t leading_one = UINT64_C(1) << (CW_WIDE_MANTISSA_BITS - 1);
    uint64_t bits;
    memcpy(&bits, &finite, sizeof bits);
    unsigned exponent = bits >> (CW_WIDE_MANTISSA_BITS - 1) & 0x7FF;
    int64_t size = (int64_t)((bits & (leading_one - 1)) | (exponent ? leading_one : 0));
    return (struct cw_wide_term){finite < 0 ? -size : size, exponent ? exponent - 1 : 0};
}

static inline void cw_wide_set(uint64_t *result, struct cw_wide_term term, size_t words)
{
    uint64_t sign = term.mantissa < 0 ? UINT64_MAX : 0, bits = (uint64_t)term.mantissa;
    size_t word = term.shift / 64, shift = term.shift % 64;
    uint64_t low = bits << shift, high = sign << shift | bits >> 1 >> (63 - shift);
    for (size_t i = 0; i < words; i++)
        result[i] = i < word ? 0 : i == word ? low : i == word + 1 ? high : sign;
}

static inline void cw_wide_add(uint64_t *sum, const uint64_t *a, const uint64_t *b, size_t words)
{
    uint64_t carry = 0;
    for (size_t i = 0; i < words; i++) {
        uint64_t partial = a[i] + b[i], whole = partial + carry;
        carry = (partial < b[i]) | (whole < partial);
        sum[i] = whole;
    }
}

static inline void cw_wide_subtract(uint64_t *difference, const uint64_t *a, const uint64_t *b,
                                    size_t words)
{
    uint64_t borrow = 0;
    for (size_t i = 0; i < words; i++) {
        uint64_t partial = a[i] - b[i], whole = partial - borrow;
        borrow = (a[i] < b[i]) | (partial < borrow);
        difference[i] = whole;
    }
}

/* Negative, zero or positive, as a - b is. */
static inline int cw_wide_compare(const uint64_t *a, const uint64_t *b, size_t words)
{
    uint64_t sign_bit = UINT64_C(1) << 63;
    for (size_t i = words; i-- > 0; sign_bit = 0)
        if (a[i] != b[i])
            return (a[i] ^ sign_bit) < (b[i] ^ sign_bit) ? -1 : 1;
    return 0;
}

/* The double nearest to a value of CW_WIDE_MAX_WORDS, or an infinity. */
double cw_wide_to_double(const uint64_t *value);

#endif
