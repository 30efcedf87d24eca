/* Decimal numbers as people and spreadsheets write them, whatever the process's locale:
 * -12.5, 1E+03, 12,5, 1,234.5, 1.234,5, 1'234.5, and with a typographic minus. */
#ifndef CW_COMMON_NUMBER_H
#define CW_COMMON_NUMBER_H

enum {
    CW_NUMBER_MAX_BYTES = 400 /* enough for 1e308 written out in full */
};

enum cw_number_status {
    CW_NUMBER_OK,
    CW_NUMBER_INVALID, /* NaN, infinities and hexadecimal too */
    CW_NUMBER_TOO_LARGE,
};

/* Reads all of `text` as the nearest double. `decimal_mark` is '.' or ','; the other of the two,
 * an apostrophe or a no-break space may separate thousands. */
enum cw_number_status cw_number_parse(const char *text, char decimal_mark, double *value);

/* What the last of `digits` significant digits of a positive number is worth: 0.01 for 3.14159 and
 * 3 digits. Rounding to a multiple of it rounds to that many digits. */
double cw_number_digit_unit(double value, int digits);

/* For cw_sort: ascending doubles, or structures that start with one. */
int cw_number_compare(const void *left, const void *right);

#endif
