/* A scenario, then any number of lines "--set KEY=VALUE". What is accepted must read back. */
#include "emulator/scenario/scenario.h"

#include "common/schema/document.h"
#include "emulator/scenes/cell/scenario.h"
#include "tests/fuzz/reader.h"
#include "workbench/loader/load.h"

#define SET "\n--set "

enum {
    MAX_OVERRIDES = 8,
    MAX_GENERATED = 40, /* a few bytes can ask for a million users, which is slow but right */
    SURELY_REFUSED = 2000000
};

static bool is_laborious_number(const struct cw_value *key)
{
    double number = key && key[1].kind == CW_VALUE_SCALAR ? strtod(key[1].text, NULL) : 0;
    return number > MAX_GENERATED && number < SURELY_REFUSED;
}

static bool is_laborious_entry(const struct cw_value *entry)
{
    return is_laborious_number(cw_value_find_key(entry, "count")) ||
           is_laborious_number(cw_value_find_key(entry, "per_node"));
}

static bool is_laborious(struct cw_bytes file, struct cw_overrides overrides)
{
    struct cw_document document;
    struct cw_error error;
    if (!cw_document_parse(file, FUZZ_FILE_NAME, SIZE_MAX, &document, &error))
        return false;
    bool is_sound = true, found = false;
    for (size_t i = 0; is_sound && i < overrides.count; i++)
        is_sound = cw_document_override(&document, overrides.items[i], &error);
    for (size_t i = 1; document.root.kind == CW_VALUE_MAP && i < document.root.count; i += 2) {
        const struct cw_value *section = &document.root.items[i];
        found |= is_laborious_entry(section);
        for (size_t j = 0; section->kind == CW_VALUE_LIST && j < section->count; j++)
            found |= is_laborious_entry(&section->items[j]);
    }
    cw_document_free(&document);
    return is_sound && found;
}

static struct cw_bytes write_out(const struct cw_scenario *scenario, struct cw_memory_file *file)
{
    cw_scenario_write(scenario, cw_memory_file_open(file));
    return fuzz_close_json(file);
}

static void check_scenario(const struct cw_scenario *scenario)
{
    struct cw_memory_file first, second, warnings;
    struct cw_scenario again;
    struct cw_error error;
    require(cw_scenario_parse(write_out(scenario, &first), "written", (struct cw_overrides){0},
                              &again, &error),
            "%s", error.message);
    write_out(&again, &second);
    assert_string_equal(first.text, second.text);
    assert_int_equal(again.partners[CW_ROLE_CELL].count, scenario->partners[CW_ROLE_CELL].count);
    assert_int_equal(again.uncoordinated[CW_ROLE_CELL].count,
                     scenario->uncoordinated[CW_ROLE_CELL].count);
    assert_int_equal(cw_scenario_users_in_reach(&again), cw_scenario_users_in_reach(scenario));
    cw_scenario_warn_fully(scenario, cw_memory_file_open(&warnings));
    cw_memory_file_close(&warnings);
    assert_true(fuzz_is_utf8(warnings.text, warnings.size));
    cw_scenario_free(&again);
    free(warnings.text);
    free(first.text);
    free(second.text);
}

static void read_scenario(struct cw_bytes file, struct cw_overrides overrides)
{
    struct cw_scenario scenario;
    struct cw_error error;
    if (!cw_scenario_parse(file, FUZZ_FILE_NAME, overrides, &scenario, &error)) {
        fuzz_check_refusal(&error);
        return;
    }
    check_scenario(&scenario);
    cw_scenario_free(&scenario);
}

static void run(struct cw_bytes input)
{
    fuzz_buffer copy = {0};
    fuzz_append(&copy, input.data, input.size);
    CW_PUSH(copy, '\0');
    const char *items[MAX_OVERRIDES];
    struct cw_overrides overrides = {items, 0};
    for (char *at = (char *)copy.items;
         overrides.count < MAX_OVERRIDES && (at = strstr(at, SET));) {
        input.size = CW_MIN(input.size, (size_t)(at - (char *)copy.items));
        *at = '\0';
        items[overrides.count++] = at += strlen(SET);
    }
    if (!is_laborious(input, overrides))
        read_scenario(input, overrides);
    free(copy.items);
}

const struct fuzz_target fuzz_scenario = {"scenario", run, NULL};
