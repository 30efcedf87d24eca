/* Maps: the walk over a table's rows. */
#include <assert.h>
#include <ctype.h>
#include <string.h>

#include "common/schema/schema.h"

enum {
    MAX_INCLUDES = 6
};

/* Visits the rows that have keys, through included tables. */
struct walk {
    struct {
        const struct cw_field *next;
        size_t base;
    } tables[MAX_INCLUDES];
    size_t depth;
    size_t base; /* where the struct of the last row lies in the whole */
};

static struct walk walk_of(const struct cw_field *fields)
{
    return (struct walk){.tables = {{fields, 0}}, .depth = 1};
}

static const struct cw_field *next_row(struct walk *walk)
{
    while (walk->depth > 0) {
        const struct cw_field *row = walk->tables[walk->depth - 1].next++;
        walk->base = walk->tables[walk->depth - 1].base;
        if (row->key)
            return row;
        if (!row->type) {
            walk->depth--;
            continue;
        }
        assert(walk->depth < MAX_INCLUDES);
        walk->tables[walk->depth].next = row->fields;
        walk->tables[walk->depth++].base = walk->base + row->offset;
    }
    return NULL;
}

static bool has_key(const struct cw_field *fields, const char *key)
{
    struct walk walk = walk_of(fields);
    for (const struct cw_field *row; (row = next_row(&walk));)
        if (strcmp(row->key, key) == 0)
            return true;
    return false;
}

static struct cw_phrase list_keys(const struct cw_field *fields, const char *opening)
{
    struct cw_phrase keys = {0};
    struct walk walk = walk_of(fields);
    for (const struct cw_field *row; (row = next_row(&walk));)
        cw_phrase_add(&keys, "%s%s", *keys.text ? ", " : opening, row->key);
    return keys;
}

static bool reject_key(const struct cw_field *fields, const struct cw_place *place,
                       struct cw_error *error)
{
    const char *key = place->key;
    if (strstr(key, CW_NO_BREAK_SPACE))
        return cw_place_fail(place, error, "unknown key; replace its no-break spaces with spaces");
    /* Inside braces, YAML reads x_m: 1,5 as the keys x_m and 5, and x_m:1 as one key. */
    if (!cw_place_is_given(place) && isdigit((unsigned char)key[0]))
        return cw_place_fail(place, error, "unknown key; write numbers without commas, as 1234.5");
    if (!cw_place_is_given(place) && strpbrk(key, ":="))
        return cw_place_fail(place, error, "unknown key; write key: value, with the space");
    struct cw_nearest nearest = {.wanted = key};
    struct walk walk = walk_of(fields);
    for (const struct cw_field *row; (row = next_row(&walk));)
        cw_nearest_offer(&nearest, row->key);
    return cw_place_fail(
        place, error, "unknown key%s%s", cw_nearest_question(&nearest).text,
        cw_nearest_is_close(&nearest) ? "" : list_keys(fields, " The keys here are ").text);
}

/* For a key that is not in the table, which is right only as a power in dBm. */
static bool check_in_dbm(const struct cw_field *fields, const struct cw_place *place,
                         struct cw_error *error)
{
    struct cw_twin twin = cw_power_twin(place->key);
    if (twin.is_dbm || !has_key(fields, twin.key))
        return reject_key(fields, place, error);
    return !cw_place_is_given(place) || cw_place_key(place->parent, twin.key).is_dbm ||
           cw_place_fail(place, error, "contradicts %s; give the power in one unit", twin.key);
}

bool cw_schema_check_keys(const struct cw_field *fields, const struct cw_place *map,
                          struct cw_error *error)
{
    if (map->value->kind != CW_VALUE_MAP)
        return cw_place_expect(map, error, list_keys(fields, "a map with the keys ").text);
    /* A file of a later format may have unknown keys: report its version, not a mistyped key. */
    if (fields->type == &cw_type_format) {
        struct cw_place format = cw_place_key(map, fields->key);
        if (cw_place_is_given(&format) && !fields->type->read(fields, &format, NULL, error))
            return false;
    }
    for (size_t i = 0; i < map->value->count; i += 2) {
        const char *key = map->value->items[i].text;
        if (has_key(fields, key))
            continue;
        struct cw_place place = cw_place_key(map, key);
        if (!check_in_dbm(fields, &place, error))
            return false;
    }
    return true;
}

static struct cw_value fallback_value(const char *fallback)
{
    if (strcmp(fallback, "[]") == 0)
        return (struct cw_value){.kind = CW_VALUE_LIST};
    if (strcmp(fallback, "{}") == 0)
        return (struct cw_value){.kind = CW_VALUE_MAP};
    return (struct cw_value){.text = fallback, .kind = CW_VALUE_SCALAR};
}

static bool read_checked(const struct cw_field *field, const struct cw_place *place, void *target,
                         struct cw_error *error)
{
    return field->type->read(field, place, target, error) &&
           (!field->check || field->check(place, target, error));
}

bool cw_field_read(const struct cw_field *field, const struct cw_place *place, void *owner,
                   struct cw_error *error)
{
    void *target = (char *)owner + field->offset;
    if (field->initial)
        memcpy(target, field->initial, field->size);
    const char *fallback =
        field->fallback_2 && cw_place_format(place) >= 2 ? field->fallback_2 : field->fallback;
    if (cw_place_is_given(place) || !fallback)
        return (field->optional && !cw_place_is_given(place)) ||
               read_checked(field, place, target, error);
    struct cw_value value = fallback_value(fallback);
    struct cw_place stand_in = *place;
    stand_in.value = &value;
    return read_checked(field, &stand_in, target, error);
}

static bool read_map(const struct cw_field *field, const struct cw_place *map, void *target,
                     struct cw_error *error)
{
    if (!cw_schema_check_keys(field->fields, map, error))
        return false;
    struct walk walk = walk_of(field->fields);
    for (const struct cw_field *row; (row = next_row(&walk));) {
        struct cw_place place = cw_place_key(map, row->key);
        if (field->partial && !cw_place_is_given(&place))
            continue;
        if (!cw_field_read(row, &place, (char *)target + walk.base, error))
            return false;
    }
    return true;
}

bool cw_schema_read(const struct cw_field *fields, const struct cw_place *map, void *target,
                    struct cw_error *error)
{
    return read_map(&(struct cw_field){.fields = fields}, map, target, error);
}

static bool is_all_zeros(const struct cw_field *field, const void *source)
{
    for (size_t i = 0; i < field->size; i++)
        if (((const char *)source)[i])
            return false;
    return true;
}

static bool is_left_out(const struct cw_field *row, const void *member, uint32_t format)
{
    if (row->fallback_2)
        return format < 2 && is_all_zeros(row, member);
    return row->optional && row->type->is_unset && row->type->is_unset(row, member);
}

void cw_schema_write(const struct cw_field *fields, const void *source, struct cw_writer *writer)
{
    struct walk walk = walk_of(fields);
    cw_writer_open(writer, '{');
    for (const struct cw_field *row; (row = next_row(&walk));) {
        const void *member = (const char *)source + walk.base + row->offset;
        if (is_left_out(row, member, writer->format))
            continue;
        if (row->applies && !row->applies((const char *)source + walk.base))
            continue;
        cw_writer_key(writer, row->key);
        row->type->write(row, member, writer);
    }
    cw_writer_close(writer, '}');
}

void cw_schema_release(const struct cw_field *fields, void *target)
{
    struct walk walk = walk_of(fields);
    for (const struct cw_field *row; (row = next_row(&walk));)
        if (row->type->release)
            row->type->release(row, (char *)target + walk.base + row->offset);
}

static void write_map(const struct cw_field *field, const void *source, struct cw_writer *writer)
{
    cw_schema_write(field->fields, source, writer);
}

static void release_map(const struct cw_field *field, void *target)
{
    cw_schema_release(field->fields, target);
}

const struct cw_type cw_type_map = {read_map, write_map, is_all_zeros, release_map};
