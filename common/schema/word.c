/* Text, ids, and choices among names. */
#include <string.h>

#include "common/id.h"
#include "common/schema/schema.h"

static bool read_text(const struct cw_field *field, const struct cw_place *place, void *target,
                      struct cw_error *error)
{
    const char *text = cw_place_text(place);
    if (text && *text && strlen(text) < field->size && (!field->accepts || field->accepts(text))) {
        memset(target, 0, field->size);
        memcpy(target, text, strlen(text) + 1);
        return true;
    }
    struct cw_phrase wanted = {0};
    cw_phrase_add(&wanted, "text of 1 to %zu bytes", field->size - 1);
    return cw_place_expect(place, error, field->wanted ? field->wanted : wanted.text);
}

static void write_text(const struct cw_field *field, const void *source, struct cw_writer *writer)
{
    (void)field;
    cw_writer_text(writer, source);
}

static bool is_blank(const struct cw_field *field, const void *source)
{
    (void)field;
    return *(const char *)source == '\0';
}

const struct cw_type cw_type_text = {read_text, write_text, is_blank, NULL};

static bool read_id(const struct cw_field *field, const struct cw_place *place, void *target,
                    struct cw_error *error)
{
    static const struct cw_field id = {.size = CW_ID_SIZE,
                                       .accepts = cw_id_is_valid,
                                       .wanted = "an id: 1 to 63 bytes without control characters"};
    (void)field;
    return read_text(&id, place, target, error);
}

const struct cw_type cw_type_id = {read_id, write_text, is_blank, NULL};

static uint32_t find_name(const char *const *names, const char *text)
{
    for (uint32_t i = 0; text && names && names[i]; i++)
        if (strcasecmp(names[i], text) == 0)
            return i;
    return CW_NONE;
}

static bool read_boolean(const struct cw_field *field, const struct cw_place *place, void *target,
                         struct cw_error *error)
{
    static const char *const spellings[] = {"false", "true", "no", "yes", "off", "on", NULL};
    (void)field;
    uint32_t found = find_name(spellings, cw_place_text(place));
    if (found == CW_NONE)
        return cw_place_expect(place, error, "true or false");
    *(bool *)target = found % 2;
    return true;
}

static void write_boolean(const struct cw_field *field, const void *source,
                          struct cw_writer *writer)
{
    (void)field;
    cw_writer_literal(writer, *(const bool *)source ? "true" : "false");
}

const struct cw_type cw_type_boolean = {.read = read_boolean, .write = write_boolean};

static bool read_enum(const struct cw_field *field, const struct cw_place *place, void *target,
                      struct cw_error *error)
{
    const char *text = cw_place_text(place), *const *names = field->names;
    *(uint32_t *)target = find_name(names, text);
    if (*(uint32_t *)target != CW_NONE)
        return true;
    struct cw_phrase choices = {0};
    struct cw_nearest nearest = {.wanted = text ? text : ""};
    for (size_t i = 0; names[i]; i++) {
        cw_phrase_add(&choices, "%s%s", i == 0 ? "" : names[i + 1] ? ", " : " or ", names[i]);
        cw_nearest_offer(&nearest, names[i]);
    }
    if (!text)
        return cw_place_expect(place, error, choices.text);
    return cw_place_fail(place, error, "must be %s, not '%s'%s", choices.text,
                         cw_excerpt(text).text, cw_nearest_question(&nearest).text);
}

static void write_enum(const struct cw_field *field, const void *source, struct cw_writer *writer)
{
    cw_writer_text(writer, field->names[*(const uint32_t *)source]);
}

const struct cw_type cw_type_enum = {.read = read_enum, .write = write_enum};

static bool read_flags(const struct cw_field *field, const struct cw_place *place, void *target,
                       struct cw_error *error)
{
    bool is_list = place->value->kind == CW_VALUE_LIST;
    uint32_t *flags = target;
    *flags = 0;
    for (size_t i = 0; i < (is_list ? place->value->count : 1U); i++) {
        struct cw_place item = is_list ? cw_place_item(place, i) : *place;
        uint32_t bit = 0;
        if (!read_enum(field, &item, &bit, error))
            return false;
        *flags |= 1U << bit;
    }
    return true;
}

static void write_flags(const struct cw_field *field, const void *source, struct cw_writer *writer)
{
    cw_writer_open(writer, '[');
    for (size_t i = 0; field->names[i]; i++)
        if (*(const uint32_t *)source >> i & 1)
            cw_writer_text(writer, field->names[i]);
    cw_writer_close(writer, ']');
}

const struct cw_type cw_type_flags = {.read = read_flags, .write = write_flags};
