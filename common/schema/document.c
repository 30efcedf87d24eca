#include "common/schema/document.h"

#include <stdalign.h>
#include <string.h>

#include "common/diagnostic.h"
#include "common/schema/builder.h"

enum {
    BLOCK_BYTES = 256 * 1024
};

static void *reserve(struct cw_document *document, size_t bytes, size_t alignment)
{
    if (bytes > BLOCK_BYTES / 8) {
        char *block = cw_resize(NULL, bytes, 1);
        CW_PUSH(document->blocks, block);
        return block;
    }
    if (bytes + alignment > document->spare_bytes) {
        document->spare = cw_resize(NULL, BLOCK_BYTES, 1);
        document->spare_bytes = BLOCK_BYTES;
        CW_PUSH(document->blocks, document->spare);
    }
    document->spare_bytes = (document->spare_bytes - bytes) / alignment * alignment;
    return document->spare + document->spare_bytes;
}

char *cw_document_keep_text(struct cw_document *document, const char *text, size_t length)
{
    char *copy = reserve(document, length + 1, 1);
    memcpy(copy, text, length);
    copy[length] = '\0';
    return copy;
}

struct cw_value *cw_document_keep_items(struct cw_document *document, const struct cw_value *items,
                                        size_t count, size_t room)
{
    struct cw_value *copy = reserve(document, room * sizeof *copy, alignof(struct cw_value));
    if (count > 0)
        memcpy(copy, items, count * sizeof *copy);
    return copy;
}

static bool take_text(struct cw_text text, const char *name, struct cw_document *document,
                      struct cw_error *error)
{
    *document = (struct cw_document){.name = name};
    bool parsed = cw_builder_parse(document, text, (struct cw_origin){0}, &document->root, error);
    free(text.data);
    if (!parsed)
        cw_document_free(document);
    return parsed;
}

bool cw_document_load(const char *path, size_t max_bytes, struct cw_document *document,
                      struct cw_error *error)
{
    struct cw_text text;
    return cw_text_read(path, max_bytes, &text, error) &&
           take_text(text, strcmp(path, "-") == 0 ? "standard input" : path, document, error);
}

bool cw_document_parse(struct cw_bytes bytes, const char *name, size_t max_bytes,
                       struct cw_document *document, struct cw_error *error)
{
    struct cw_text text;
    if (bytes.size > max_bytes)
        return cw_fail(error, CW_BAD_INPUT, "%s: is larger than the limit of %zu bytes", name,
                       max_bytes);
    return cw_text_decode(bytes, name, &text, error) && take_text(text, name, document, error);
}

void cw_document_free(struct cw_document *document)
{
    for (size_t i = 0; i < document->blocks.count; i++)
        free(document->blocks.items[i]);
    free(document->blocks.items);
    free(document->overrides.items);
    *document = (struct cw_document){0};
}

void cw_document_blame(const struct cw_document *document, struct cw_origin origin,
                       struct cw_error *error)
{
    if (origin.is_override)
        cw_error_prefix(error, "%s: --set %s", document->name,
                        cw_excerpt(document->overrides.items[origin.line]).text);
    else
        cw_error_prefix(error, "%s:%u", document->name, (unsigned)origin.line);
}

const struct cw_value *cw_value_find_key(const struct cw_value *map, const char *key)
{
    for (size_t i = 0; map->kind == CW_VALUE_MAP && i < map->count; i += 2)
        if (strcmp(map->items[i].text, key) == 0)
            return &map->items[i];
    return NULL;
}

const char *cw_value_id(const struct cw_value *map)
{
    const struct cw_value *key = cw_value_find_key(map, "id");
    return key && key[1].kind == CW_VALUE_SCALAR ? key[1].text : NULL;
}
