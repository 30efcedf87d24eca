/* Decimal numbers as wide integers (solvers/assignment/wide.h) with a common count of decimal
 * places, so that 0.1 stays exactly a tenth from the file to the answer. */
#ifndef CW_WORKBENCH_SOLVE_FLOW_DECIMAL_H
#define CW_WORKBENCH_SOLVE_FLOW_DECIMAL_H

#include "common/number.h"
#include "solvers/assignment/wide.h"

enum {
    CW_DECIMAL_MAX_EXPONENT = 400, /* every digit is worth from 1e-400 to 1e400 */
    CW_DECIMAL_MAX_WORDS = 2 * CW_WIDE_MAX_WORDS,
    CW_DECIMAL_TEXT_BYTES = 20 * CW_DECIMAL_MAX_WORDS + 32,
};

/* Its digits times 10^exponent. They neither start nor end with 0, so zero has none. */
struct cw_decimal {
    bool negative;
    int exponent, digit_count;
    char digits[CW_NUMBER_MAX_BYTES];
};

/* Reads all of a text such as -12.5 or 1E+03, of under CW_NUMBER_MAX_BYTES. */
enum cw_number_status cw_decimal_parse(const char *text, struct cw_decimal *decimal);

/* Sets `result` to the decimal times 10^places, which must be whole and fit. */
void cw_decimal_scale(const struct cw_decimal *decimal, int places, uint64_t *result, size_t words);

/* Adds a * b to `sum`, which has twice as many words. */
void cw_decimal_add_product(uint64_t *sum, const uint64_t *a, const uint64_t *b, size_t words);

/* Writes value / 10^places in full, with no exponent and no needless zeros, and returns `text`.
 * `places` is at most twice CW_DECIMAL_MAX_EXPONENT. */
const char *cw_decimal_format(const uint64_t *value, size_t words, int places,
                              char text[CW_DECIMAL_TEXT_BYTES]);

#endif
