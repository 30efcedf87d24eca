#include "tests/fuzz/reader.h"

#include <jansson.h>

#include "tests/support/scratch.h"

const char *fuzz_file(struct cw_bytes bytes)
{
    static const char *path;
    if (!path)
        path = scratch_path(FUZZ_FILE_NAME);
    fuzz_write_file(path, bytes);
    return path;
}

bool fuzz_is_utf8(const char *text, size_t size)
{
    json_t *string = json_stringn(text, size);
    bool is_utf8 = string != NULL;
    json_decref(string);
    return is_utf8;
}

void fuzz_check_refusal(const struct cw_error *error)
{
    const char *message = error->message;
    require(error->status == CW_BAD_INPUT, "status %d for: %s", error->status, message);
    assert_contains(message, FUZZ_FILE_NAME);
    require(fuzz_is_utf8(message, strlen(message)), "not UTF-8: %s", message);
    for (const char *at = message; *at; at++)
        require((unsigned char)*at >= ' ', "control character %d in: %s", *at, message);
}

struct cw_bytes fuzz_close_json(struct cw_memory_file *file)
{
    const char *text = cw_memory_file_close(file);
    json_error_t error;
    json_t *json = json_loads(text, JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL, &error);
    require(json, "%s in: %s", error.text, text);
    json_decref(json);
    return (struct cw_bytes){(const uint8_t *)text, file->size};
}
