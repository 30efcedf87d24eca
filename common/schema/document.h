/* A YAML or JSON file as a compact tree that remembers where each value came from. Scalars stay
 * text until a schema says what they are, so the id 007 is never the number 7. */
#ifndef CW_COMMON_SCHEMA_DOCUMENT_H
#define CW_COMMON_SCHEMA_DOCUMENT_H

#include "common/error.h"
#include "common/input/text.h"

enum {
    CW_DOCUMENT_MAX_DEPTH = 32,
    CW_DOCUMENT_MAX_KEYS = 100,          /* in one map */
    CW_DOCUMENT_MAX_SCALAR_BYTES = 4096, /* in one key or value */
    CW_DOCUMENT_MAX_VALUES = 32000000,   /* keys, scalars, lists and maps */
    CW_DOCUMENT_MAX_ANCHORS = 100000,
    CW_DOCUMENT_MAX_ALIASED = 4000000, /* the values that aliases stand for, all expanded */
};

#define CW_ORIGIN_MAX_LINE 0x7fffffffU
#define CW_VALUE_MAX_COUNT 0x3fffffffU

enum cw_value_kind {
    CW_VALUE_NULL,
    CW_VALUE_SCALAR,
    CW_VALUE_LIST,
    CW_VALUE_MAP,
};

struct cw_origin {
    unsigned line : 31; /* from 1; or, for an override, its position among them */
    unsigned is_override : 1;
};

/* Aliases share their items, so a finished value is never changed. */
struct cw_value {
    union {
        const char *text;             /* of a scalar or a null */
        const struct cw_value *items; /* of a list; a map's keys and values alternate */
    };
    unsigned count : 30; /* of items */
    unsigned kind : 2;   /* a cw_value_kind */
    struct cw_origin origin;
};

struct cw_document {
    const char *name; /* borrowed; stands for the file in errors */
    struct cw_value root;
    CW_LIST(const char *) overrides;
    CW_LIST(char *) blocks; /* hold every text and item */
    char *spare;
    size_t spare_bytes;
};

/* On failure nothing is left to free. */
bool cw_document_load(const char *path, size_t max_bytes, struct cw_document *document,
                      struct cw_error *error);
bool cw_document_parse(struct cw_bytes bytes, const char *name, size_t max_bytes,
                       struct cw_document *document, struct cw_error *error);
void cw_document_free(struct cw_document *document);

/* Applies KEY=VALUE. KEY is a dotted path, in which a list's entry goes by its position (from 0;
 * one past the end appends) or by its `id`. VALUE is YAML, and `null` leaves the key out. */
bool cw_document_override(struct cw_document *document, const char *assignment,
                          struct cw_error *error);

/* Copies that live as long as the document. `room` is at least `count`. */
char *cw_document_keep_text(struct cw_document *document, const char *text, size_t length);
struct cw_value *cw_document_keep_items(struct cw_document *document, const struct cw_value *items,
                                        size_t count, size_t room);

/* Like cw_error_prefix, with the file and its line or override. */
void cw_document_blame(const struct cw_document *document, struct cw_origin origin,
                       struct cw_error *error);

/* The key's item in a map, which its value follows; NULL if there is none or this is no map. */
const struct cw_value *cw_value_find_key(const struct cw_value *map, const char *key);

/* The text under a map's `id`, or NULL. */
const char *cw_value_id(const struct cw_value *map);

#endif
