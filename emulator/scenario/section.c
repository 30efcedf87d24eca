#include "emulator/scenario/section.h"

#include <assert.h>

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

void cw_scenario_parts_add(struct cw_scenario_parts *parts, const struct cw_field *section,
                           bool needs_nodes)
{
    assert(parts->section_count < CW_MAX_SCENARIO_SECTIONS);
    if (section)
        parts->sections[parts->section_count++] = (struct cw_scenario_part){section, needs_nodes};
}

static size_t position_of(const struct cw_scenario *scenario, const struct cw_field *section)
{
    size_t position = 0;
    while (position < scenario->parts.section_count &&
           scenario->parts.sections[position].field != section)
        position++;
    return position;
}

void *cw_scenario_section(const struct cw_scenario *scenario, const struct cw_field *section)
{
    size_t position = position_of(scenario, section);
    return position < scenario->parts.section_count ? scenario->sections[position] : NULL;
}

bool cw_scenario_default_section(struct cw_scenario *scenario, const struct cw_field *section,
                                 const struct cw_place *root, struct cw_error *error)
{
    struct cw_place place = cw_place_key(root, section->key);
    void **value = &scenario->sections[position_of(scenario, section)];
    return *value || read_section(&(struct cw_field){.item = section}, &place, value, error);
}
