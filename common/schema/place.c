#include "common/schema/place.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "common/id.h"

static const struct cw_value nothing = {.text = ""};

struct cw_place cw_place_root(const struct cw_document *document, void *context)
{
    return (struct cw_place){.document = document,
                             .value = &document->root,
                             .origin = document->root.origin,
                             .context = context};
}

static struct cw_place missing_child(const struct cw_place *parent)
{
    return (struct cw_place){.document = parent->document,
                             .parent = parent,
                             .value = &nothing,
                             .origin = parent->origin,
                             .context = parent->context};
}

struct cw_twin cw_power_twin(const char *key)
{
    struct cw_twin twin = {0};
    const char *unit = strrchr(key, '_');
    if (!unit || (strcmp(unit, "_w") != 0 && strcmp(unit, "_dbm") != 0))
        return twin;
    int stem = (int)(unit - key);
    /* A gain for each watt is no power. */
    if ((size_t)stem + sizeof "_dbm" > sizeof twin.key ||
        (stem >= 4 && strncmp(unit - 4, "_per", 4) == 0))
        return twin;
    twin.is_dbm = unit[1] == 'w';
    snprintf(twin.key, sizeof twin.key, "%.*s%s", stem, key, twin.is_dbm ? "_dbm" : "_w");
    return twin;
}

/* The key's item of NAME_dbm, if `key` is NAME_w and the map gives that a value. */
static const struct cw_value *find_in_dbm(const struct cw_value *map, const char *key)
{
    struct cw_twin twin = cw_power_twin(key);
    const struct cw_value *found = twin.is_dbm ? cw_value_find_key(map, twin.key) : NULL;
    return found && found[1].kind != CW_VALUE_NULL ? found : NULL;
}

struct cw_place cw_place_key(const struct cw_place *map, const char *key)
{
    struct cw_place child = missing_child(map);
    const struct cw_value *found = cw_value_find_key(map->value, key);
    const struct cw_value *in_dbm =
        found && found[1].kind != CW_VALUE_NULL ? NULL : find_in_dbm(map->value, key);
    child.is_dbm = in_dbm != NULL;
    child.key = in_dbm ? in_dbm->text : key;
    found = in_dbm ? in_dbm : found;
    if (found) {
        child.value = found + 1;
        child.origin = found->origin;
    }
    return child;
}

struct cw_place cw_place_item(const struct cw_place *list, size_t position)
{
    struct cw_place child = missing_child(list);
    child.position = position;
    if (list->value->kind == CW_VALUE_LIST && position < list->value->count) {
        child.value = &list->value->items[position];
        child.origin = child.value->origin;
    }
    return child;
}

bool cw_place_is_given(const struct cw_place *place)
{
    return place->value->kind != CW_VALUE_NULL;
}

bool cw_place_has(const struct cw_place *map, const char *key)
{
    struct cw_place child = cw_place_key(map, key);
    return cw_place_is_given(&child);
}

const char *cw_place_text(const struct cw_place *place)
{
    return place->value->kind == CW_VALUE_SCALAR ? place->value->text : NULL;
}

static struct cw_phrase path_of(const struct cw_place *place)
{
    struct cw_phrase path = {0};
    for (; place->parent; place = place->parent) {
        struct cw_phrase longer = {0};
        if (place->key)
            cw_phrase_add(&longer, "%s%s%s", place->parent->parent ? "." : "",
                          cw_excerpt(place->key).text, path.text);
        else
            cw_phrase_add(&longer, "[%zu]%s", place->position, path.text);
        path = longer;
    }
    return path;
}

void cw_place_error(const struct cw_place *place, struct cw_error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    error->status = CW_BAD_INPUT;
    if (place->parent)
        cw_error_prefix(error, "%s", path_of(place).text);
    cw_document_blame(place->document, place->origin, error);
}

void cw_place_mismatch(const struct cw_place *place, struct cw_error *error, const char *wanted)
{
    const struct cw_value *value = place->value;
    const char *subject = place->parent ? "" : "the file ";
    if (value == &nothing)
        cw_place_error(place, error, "is missing; it must be %s", wanted);
    else if (value->kind == CW_VALUE_NULL)
        cw_place_error(place, error, "%sis empty; it must be %s", subject, wanted);
    else if (value->kind == CW_VALUE_SCALAR)
        cw_place_error(place, error, "%smust be %s, not '%s'", subject, wanted,
                       cw_excerpt(value->text).text);
    else if (value->kind == CW_VALUE_LIST)
        cw_place_error(place, error, "%smust be %s, not a list of %u", subject, wanted,
                       (unsigned)value->count);
    else
        cw_place_error(place, error, "must be %s, not a map", wanted);
}

bool cw_place_claim_id(const struct cw_place *entry, const char *id, size_t position,
                       struct cw_index *ids, struct cw_error *error)
{
    uint64_t key = cw_id_key(id);
    if (cw_index_get(ids, key) == CW_NONE) {
        cw_index_put(ids, key, (uint32_t)position);
        return true;
    }
    struct cw_phrase owner = {0};
    for (size_t i = 0; i < entry->position && !*owner.text; i++) {
        struct cw_place earlier = cw_place_item(entry->parent, i);
        const char *earlier_id = cw_value_id(earlier.value);
        if (!earlier_id || cw_id_key(earlier_id) != key)
            continue;
        owner = path_of(&earlier);
        if (!earlier.origin.is_override)
            cw_phrase_add(&owner, " on line %u", (unsigned)earlier.origin.line);
    }
    struct cw_place place = cw_place_key(entry, "id");
    return cw_place_fail(&place, error, "duplicate id '%s', already used by %s; give each its own",
                         id, *owner.text ? owner.text : "a generated entry");
}
