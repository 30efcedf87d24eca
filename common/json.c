#include "common/json.h"

#include <string.h>

#include "common/memory.h"

void cw_json_print(const json_t *value, FILE *stream)
{
    json_dumpf(value, stream, JSON_REAL_PRECISION(15));
    fputc('\n', stream);
}

json_t *cw_json_text(const char *text)
{
    json_t *string = json_string(text);
    if (string)
        return string;
    char *plain = cw_clone(text, strlen(text) + 1, 1);
    for (char *at = plain; *at; at++)
        if ((unsigned char)*at >= 0x80)
            *at = '?';
    string = json_string(plain);
    free(plain);
    return string;
}

double cw_json_number(const json_t *object, const char *key)
{
    return json_number_value(json_object_get(object, key));
}

const char *cw_json_string(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}
