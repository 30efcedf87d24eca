/* A file's keys, described once. A table has a row for each key, and ends in a row of zeros:
 *
 *     {CW_KEY(struct cw_settings, batch_ms, number), .most = 1e4, .fallback = "1"},
 *
 * The rows drive reading, defaults, ranges, errors, writing back and freeing. Keys are read in
 * the table's order, whatever the file's, so a row may rely on those above it. */
#ifndef CW_COMMON_SCHEMA_SCHEMA_H
#define CW_COMMON_SCHEMA_SCHEMA_H

#include "common/json_writer.h"
#include "common/schema/place.h"

/* A word that may stand for a number, such as `never`. */
struct cw_word {
    const char *text;
    double value;
};

struct cw_field {
    const char *key; /* NULL for a list's item, and for a table that is included in another */
    const struct cw_type *type;
    size_t offset, size; /* of what it fills */

    /* The fallback from format 2 on, where the key is always written. In format 1 such a key is
     * optional and its default is all zeros, which is not written. */
    const char *fallback_2;

    /* A key that is left out, or null, is an error unless it has a fallback or is optional. */
    const char *fallback; /* read in its place: a scalar, "[]" or "{}" */
    const void *initial;  /* `size` bytes to start from */
    bool optional;        /* nothing is read, and while unset nothing is written */

    bool partial;        /* map: every key is optional */
    bool or_single;      /* list: a lone scalar is a list of one */
    bool has_ids;        /* list: each item starts with an id that no other has */
    bool above_least;    /* number: `least` itself is out of range */
    double least, most;  /* number, integer: the range; list: the length */
    struct cw_word word; /* number, integer */

    const char *const *names;          /* enum, flags: ending in NULL */
    const struct cw_field *fields;     /* map */
    const struct cw_field *item;       /* list, tuple */
    bool (*accepts)(const char *text); /* text */

    /* Runs once the value is read, for what a row cannot say. It may complete the value. */
    bool (*check)(const struct cw_place *place, void *target, struct cw_error *error);

    const char *wanted; /* what would be right, where the type's own words will not do */

    /* If set, the key is written only when this holds of the struct that it is in. */
    bool (*applies)(const void *owner);
};

/* How one kind of value is handled. A file may define its own. Only `read` and `write` are needed.
 */
struct cw_type {
    bool (*read)(const struct cw_field *field, const struct cw_place *place, void *target,
                 struct cw_error *error);
    void (*write)(const struct cw_field *field, const void *source, struct cw_writer *writer);
    bool (*is_unset)(const struct cw_field *field, const void *source);
    void (*release)(const struct cw_field *field, void *target);
};

extern const struct cw_type cw_type_number;   /* double, finite; NAN is unset */
extern const struct cw_type cw_type_positive; /* the same, but 0 is unset */
extern const struct cw_type cw_type_integer;  /* uint32_t, or int32_t if `least` is negative */
extern const struct cw_type cw_type_seed;     /* uint64_t, below 2^63 */
extern const struct cw_type cw_type_boolean;  /* bool */
extern const struct cw_type cw_type_id;       /* char[CW_ID_SIZE] */
extern const struct cw_type cw_type_text;     /* char[size]; empty is unset */
extern const struct cw_type cw_type_enum;     /* uint32_t: a position in `names` */
extern const struct cw_type cw_type_flags;    /* uint32_t: a bit for each of `names` */
extern const struct cw_type cw_type_map;      /* a struct; all zeros is unset */
extern const struct cw_type cw_type_list;     /* a CW_LIST; empty is unset */
extern const struct cw_type cw_type_tuple;    /* an array: a list of exactly its length */
extern const struct cw_type cw_type_format;   /* uint32_t or nothing: the file's version */

/* The start of a row: for a member under another name, a member under its own, a list's item, and
 * the keys of another table, which fill the struct at `offset`. */
#define CW_KEY_AT(name, owner, member, kind)                                                       \
    .key = (name), .type = &cw_type_##kind, .offset = offsetof(owner, member),                     \
    .size = sizeof(((owner *)0)->member)
#define CW_KEY(owner, member, kind) CW_KEY_AT(#member, owner, member, kind)
#define CW_ITEM(c_type, kind) .type = &cw_type_##kind, .size = sizeof(c_type)
#define CW_INCLUDE(table, at) .type = &cw_type_map, .fields = (table), .offset = (at)

/* The first row of a file's table. A file without the key is of the first version. */
#define CW_FORMAT(version)                                                                         \
    .key = "format", .type = &cw_type_format, .most = (version), .fallback = "1"

/* The same for a file of several versions, which keeps its own in the member `format`. */
#define CW_FORMATS(owner, latest) CW_KEY(owner, format, format), .most = (latest), .fallback = "1"

/* The version of the file that a place is in, once its first row has been read. */
uint32_t cw_place_format(const struct cw_place *place);

/* Fills `target`, which starts as zeros, from a map. It is to be released either way. */
bool cw_schema_read(const struct cw_field *fields, const struct cw_place *map, void *target,
                    struct cw_error *error);
void cw_schema_write(const struct cw_field *fields, const void *source, struct cw_writer *writer);
void cw_schema_release(const struct cw_field *fields, void *target);

/* Fails unless this is a map whose keys are all in the table. */
bool cw_schema_check_keys(const struct cw_field *fields, const struct cw_place *map,
                          struct cw_error *error);

/* Reads one row's value into the struct `owner`, with its defaults. */
bool cw_field_read(const struct cw_field *field, const struct cw_place *place, void *owner,
                   struct cw_error *error);

/* The list type's methods, for types that only read differently. */
void cw_list_write(const struct cw_field *field, const void *source, struct cw_writer *writer);
void cw_list_release(const struct cw_field *field, void *target);

/* Fails unless this is a list of a length that the row allows. */
bool cw_list_check(const struct cw_field *field, const struct cw_place *place,
                   struct cw_error *error);

#endif
