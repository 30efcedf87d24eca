#include "emulator/scenario/section.h"

static bool read_section(const struct cw_field *field, const struct cw_place *place, void *target,
                         struct cw_error *error)
{
    *(void **)target = cw_alloc(1, field->item->size);
    return cw_field_read(field->item, place, *(void **)target, error);
}

static void write_section(const struct cw_field *field, const void *source,
                          struct cw_writer *writer)
{
    field->item->type->write(field->item, *(void *const *)source, writer);
}

static bool is_absent(const struct cw_field *field, const void *source)
{
    (void)field;
    return !*(void *const *)source;
}

static void release_section(const struct cw_field *field, void *target)
{
    if (*(void **)target && field->item->type->release)
        field->item->type->release(field->item, *(void **)target);
    free(*(void **)target);
}

const struct cw_type cw_type_section = {read_section, write_section, is_absent, release_section};
