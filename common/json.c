#include "common/json.h"

#include <string.h>

#include "common/memory.h"

struct cw_writer cw_json_writer(FILE *stream, enum cw_json_layout layout)
{
    return (struct cw_writer){.stream = stream, .layout = layout, .has_short_escapes = true};
}

// NOLINTNEXTLINE(misc-no-recursion): trees are built here, or parsed with a limit on their depth
void cw_json_write(const json_t *value, struct cw_writer *writer)
{
    if (json_is_object(value)) {
        json_t *object = (json_t *)value; /* jansson's iterators take no const */
        cw_writer_open(writer, '{');
        for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at)) {
            cw_writer_key(writer, json_object_iter_key(at));
            cw_json_write(json_object_iter_value(at), writer);
        }
        cw_writer_close(writer, '}');
    } else if (json_is_array(value)) {
        cw_writer_open(writer, '[');
        for (size_t i = 0; i < json_array_size(value); i++)
            cw_json_write(json_array_get(value, i), writer);
        cw_writer_close(writer, ']');
    } else if (json_is_integer(value)) {
        cw_writer_integer(writer, json_integer_value(value));
    } else if (json_is_real(value)) {
        cw_writer_real(writer, json_real_value(value));
    } else if (json_is_boolean(value)) {
        cw_writer_flag(writer, json_is_true(value));
    } else {
        cw_writer_text(writer, json_string_value(value));
    }
}

void cw_json_print(const json_t *value, FILE *stream)
{
    struct cw_writer writer = cw_json_writer(stream, CW_JSON_LINE);
    cw_json_write(value, &writer);
    fputc('\n', stream);
}

json_t *cw_json_real(double number)
{
    return isfinite(number) ? json_real(number) : json_null();
}

json_t *cw_json_ratio(double part, double whole)
{
    return whole > 0 ? json_real(part / whole) : json_null();
}

json_t *cw_json_text(const char *text)
{
    json_t *string = json_string(text);
    if (string)
        return string;
    CW_SCRATCH char *plain = cw_clone(text, strlen(text) + 1, 1);
    for (char *at = plain; *at; at++)
        if ((unsigned char)*at >= 0x80)
            *at = '?';
    string = json_string(plain);
    return string;
}

bool cw_json_flag(const json_t *object, const char *key)
{
    return json_is_true(json_object_get(object, key));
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
