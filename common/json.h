/* JSON as jansson's trees, which the agent does not use. */
#ifndef CW_COMMON_JSON_H
#define CW_COMMON_JSON_H

#include <jansson.h>

#include "common/json_writer.h"

enum {
    CW_RESULT_FORMAT = 1
};

/* A writer with the escapes that results use. */
struct cw_writer cw_json_writer(FILE *stream, enum cw_json_layout layout);
void cw_json_write(const json_t *value, struct cw_writer *writer);

/* Writes a value on one line, with its newline. */
void cw_json_print(const json_t *value, FILE *stream);

/* Null unless the number is finite, and unless the whole is more than 0. */
json_t *cw_json_real(double number);
json_t *cw_json_ratio(double part, double whole);

/* A string from any bytes, such as a path: if they are not UTF-8, '?' stands for the odd ones. */
json_t *cw_json_text(const char *text);

/* An object's member; false, 0 or "" if it has none of that type. */
bool cw_json_flag(const json_t *object, const char *key);
double cw_json_number(const json_t *object, const char *key);
const char *cw_json_string(const json_t *object, const char *key);

#endif
