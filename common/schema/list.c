/* Lists, growing and of a fixed length. */
#include <string.h>

#include "common/schema/schema.h"

/* Every CW_LIST has this layout, but is a type of its own, and so is copied in and out. */
typedef CW_LIST(char) any_list;

static any_list list_at(const void *source)
{
    any_list list;
    memcpy(&list, source, sizeof list);
    return list;
}

bool cw_list_check(const struct cw_field *field, const struct cw_place *place,
                   struct cw_error *error)
{
    unsigned count = place->value->count;
    if (place->value->kind != CW_VALUE_LIST)
        return cw_place_expect(place, error, field->wanted ? field->wanted : "a list");
    if (count < field->least)
        return cw_place_fail(place, error, "has %u entries; it needs at least %.0f", count,
                             field->least);
    return count <= field->most ||
           cw_place_fail(place, error, "has %u entries; the limit is %.0f", count, field->most);
}

static bool read_items(const struct cw_field *item, const struct cw_place *list, char *items,
                       struct cw_error *error)
{
    for (size_t i = 0; i < list->value->count; i++) {
        struct cw_place place = cw_place_item(list, i);
        if (!cw_field_read(item, &place, items + i * item->size, error))
            return false;
    }
    return true;
}

static void write_items(const struct cw_field *item, const char *items, size_t count,
                        struct cw_writer *writer)
{
    cw_writer_open(writer, '[');
    for (size_t i = 0; i < count; i++)
        item->type->write(item, items + i * item->size, writer);
    cw_writer_close(writer, ']');
}

static void release_items(const struct cw_field *item, char *items, size_t count)
{
    for (size_t i = 0; item->type->release && i < count; i++)
        item->type->release(item, items + i * item->size);
}

static bool check_ids(const struct cw_place *place, any_list list, size_t item_size,
                      struct cw_error *error)
{
    CW_SCOPED(cw_index) ids = {0};
    for (size_t i = 0; i < list.count; i++) {
        struct cw_place entry = cw_place_item(place, i);
        if (!cw_place_claim_id(&entry, list.items + i * item_size, i, &ids, error))
            return false;
    }
    return true;
}

static bool read_list(const struct cw_field *field, const struct cw_place *place, void *target,
                      struct cw_error *error)
{
    bool is_single = field->or_single && cw_place_text(place);
    if (!is_single && !cw_list_check(field, place, error))
        return false;
    size_t count = is_single ? 1 : place->value->count;
    any_list list = {cw_alloc(count, field->item->size), count, count};
    memcpy(target, &list, sizeof list);
    if (is_single)
        return cw_field_read(field->item, place, list.items, error);
    return read_items(field->item, place, list.items, error) &&
           (!field->has_ids || check_ids(place, list, field->item->size, error));
}

void cw_list_write(const struct cw_field *field, const void *source, struct cw_writer *writer)
{
    any_list list = list_at(source);
    write_items(field->item, list.items, list.count, writer);
}

static bool is_empty(const struct cw_field *field, const void *source)
{
    (void)field;
    return list_at(source).count == 0;
}

void cw_list_release(const struct cw_field *field, void *target)
{
    any_list list = list_at(target);
    release_items(field->item, list.items, list.count);
    free(list.items);
    memset(target, 0, sizeof list);
}

const struct cw_type cw_type_list = {read_list, cw_list_write, is_empty, cw_list_release};

static size_t tuple_length(const struct cw_field *field)
{
    return field->size / field->item->size;
}

static bool read_tuple(const struct cw_field *field, const struct cw_place *place, void *target,
                       struct cw_error *error)
{
    if (place->value->kind == CW_VALUE_LIST && place->value->count == tuple_length(field))
        return read_items(field->item, place, target, error);
    struct cw_phrase wanted = {0};
    cw_phrase_add(&wanted, "a list of %zu", tuple_length(field));
    return cw_place_expect(place, error, field->wanted ? field->wanted : wanted.text);
}

static void write_tuple(const struct cw_field *field, const void *source, struct cw_writer *writer)
{
    write_items(field->item, source, tuple_length(field), writer);
}

static void release_tuple(const struct cw_field *field, void *target)
{
    release_items(field->item, target, tuple_length(field));
}

const struct cw_type cw_type_tuple = {read_tuple, write_tuple, NULL, release_tuple};
