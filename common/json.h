/* How results are written as JSON. */
#ifndef CW_COMMON_JSON_H
#define CW_COMMON_JSON_H

#include <jansson.h>
#include <stdio.h>

enum {
    CW_RESULT_FORMAT = 1
};

/* Prints a value on one line. Reals get 15 digits, so that 0.41 reads as 0.41. */
void cw_json_print(const json_t *value, FILE *stream);

/* A string from any bytes, such as a path: if they are not UTF-8, '?' stands for the odd ones. */
json_t *cw_json_text(const char *text);

/* An object's member; 0 or "" if it has none of that type. */
double cw_json_number(const json_t *object, const char *key);
const char *cw_json_string(const json_t *object, const char *key);

#endif
