#include "workbench/loader/load.h"

#include "emulator/backends/table.h"
#include "emulator/scenario/geography.h"
#include "emulator/scenes/table.h"

enum {
    MAX_FILE_BYTES = 256 << 20
};

static const struct cw_field *const tools_sections[] = {
    &cw_section_placement, &cw_section_sensors,     &cw_section_cluster,
    &cw_section_frames,    &cw_section_subcarriers, &cw_section_planning,
    &cw_section_alignment, &cw_section_geography,   &cw_section_hosts,
};

static bool read_document(struct cw_document *document, const char *needed,
                          struct cw_overrides overrides, struct cw_scenario *scenario,
                          struct cw_error *error)
{
    struct cw_scenario_parts parts = {0};
    for (size_t i = 0; cw_scenes[i]; i++) {
        const struct cw_role_rules *rules = parts.rules[cw_scenes[i]->role] = cw_scenes[i]->rules;
        cw_scenario_parts_add(&parts, rules ? rules->section : NULL, false);
    }
    for (size_t i = 0; cw_backends[i]; i++)
        cw_scenario_parts_add(&parts, cw_backends[i]->section, true);
    for (size_t i = 0; i < CW_COUNT(tools_sections); i++)
        cw_scenario_parts_add(&parts, tools_sections[i], false);
    return cw_scenario_read(&parts, document, needed, overrides, scenario, error);
}

bool cw_scenario_load(const char *path, struct cw_overrides overrides, struct cw_scenario *scenario,
                      struct cw_error *error)
{
    return cw_scenario_load_with(NULL, path, overrides, scenario, error);
}

bool cw_scenario_load_with(const char *key, const char *path, struct cw_overrides overrides,
                           struct cw_scenario *scenario, struct cw_error *error)
{
    struct cw_document document;
    *scenario = (struct cw_scenario){0};
    return cw_document_load(path, MAX_FILE_BYTES, &document, error) &&
           read_document(&document, key, overrides, scenario, error);
}

bool cw_scenario_parse(struct cw_bytes bytes, const char *name, struct cw_overrides overrides,
                       struct cw_scenario *scenario, struct cw_error *error)
{
    struct cw_document document;
    *scenario = (struct cw_scenario){0};
    return cw_document_parse(bytes, name, MAX_FILE_BYTES, &document, error) &&
           read_document(&document, NULL, overrides, scenario, error);
}
