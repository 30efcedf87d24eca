/* A value together with the way to it, so that any error can name its file, line and key. */
#ifndef CW_COMMON_SCHEMA_PLACE_H
#define CW_COMMON_SCHEMA_PLACE_H

#include "common/diagnostic.h"
#include "common/index.h"
#include "common/schema/document.h"

/* It borrows its parent, so places nest like the variables that hold them. */
struct cw_place {
    const struct cw_document *document;
    const struct cw_place *parent;
    const struct cw_value *value; /* a null if the key is left out */
    struct cw_origin origin;      /* the parent's if the key is left out */
    const char *key;              /* NULL in a list */
    size_t position;
    bool is_dbm;   /* NAME_w was asked for, and the file has NAME_dbm */
    void *context; /* handed down, for the types that a file defines for itself */
};

struct cw_place cw_place_root(const struct cw_document *document, void *context);
struct cw_place cw_place_key(const struct cw_place *map, const char *key);
struct cw_place cw_place_item(const struct cw_place *list, size_t position);

/* A power is a key NAME_w, and a file may give it as NAME_dbm instead: cw_place_key then finds
 * that. This is the other key of the two, or empty if `key` is neither. */
struct cw_twin {
    char key[64];
    bool is_dbm;
};

struct cw_twin cw_power_twin(const char *key);

/* False if the key is left out or null. */
bool cw_place_is_given(const struct cw_place *place);
bool cw_place_has(const struct cw_place *map, const char *key);

/* The text of a scalar, or NULL. */
const char *cw_place_text(const struct cw_place *place);

/* Sets a CW_BAD_INPUT error that reads "file:line: path.to[3].key: message". */
void cw_place_error(const struct cw_place *place, struct cw_error *error, const char *format, ...)
    CW_PRINTF(3, 4);

/* The same, with the message "must be `wanted`, not <the value>". */
void cw_place_mismatch(const struct cw_place *place, struct cw_error *error, const char *wanted);

/* These are false, like cw_fail. */
#define cw_place_fail(place, error, ...) (cw_place_error((place), (error), __VA_ARGS__), false)
#define cw_place_expect(place, error, wanted) (cw_place_mismatch((place), (error), (wanted)), false)

/* Notes that the list entry `entry` has `id`, which no other in `ids` may have. */
bool cw_place_claim_id(const struct cw_place *entry, const char *id, size_t position,
                       struct cw_index *ids, struct cw_error *error);

#endif
