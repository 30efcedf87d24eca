/* A byte of options, then a mesh, a list of sites or a survey, and perhaps after a form feed one of
 * users: what is accepted gives a scenario that loads, and accounts for every site and link. */
#include "workbench/import/import.h"
#include "emulator/scenes/cell/scenario.h"
#include "node/roles/relay/role.h"
#include "tests/fuzz/reader.h"
#include "tests/support/scratch.h"

static void check_accounts(const struct cw_import *import)
{
    struct cw_inventory file = {.preferred = CW_TABLE_DEGREES};
    struct cw_error error;
    const struct cw_inventory *nodes = &import->nodes;
    require(cw_inventory_read(import->request->path, &file, &error), "%s", error.message);
    assert_int_equal(file.sites.count + file.links.count + file.omissions.count,
                     nodes->sites.count + nodes->links.count - import->added_links +
                         nodes->omissions.count);
    cw_inventory_free(&file);
}

static void check_survey(const struct cw_import *import)
{
    const struct cw_site_survey *survey = &import->survey;
    assert_int_equal(import->scenario.radio_map->gains.given.count,
                     survey->heard.count + survey->between.count);
    assert_int_equal(import->scenario.surroundings.sites[CW_USERS].count,
                     import->users.sites.count);
}

static void check_import(const struct cw_import *import)
{
    const struct cw_scenario *scenario = &import->scenario;
    struct cw_memory_file summary;
    json_t *json = cw_import_json(import);
    require(json, "the summary is not JSON");
    json_decref(json);
    cw_import_print(import, cw_memory_file_open(&summary));
    char *text = cw_memory_file_close(&summary);
    assert_true(fuzz_is_utf8(text, summary.size));
    free(text);
    assert_int_equal(scenario->nodes.count, import->nodes.sites.count);
    assert_int_equal(scenario->uncoordinated[CW_ROLE_CELL].count, 0);
    assert_int_equal(scenario->uncoordinated[CW_ROLE_RELAY].count, 0);
    if (import->survey.exists)
        check_survey(import);
    else
        check_accounts(import);
}

static const char *users_file(struct cw_bytes bytes)
{
    static const char *path;
    if (!path)
        path = scratch_path("users-" FUZZ_FILE_NAME);
    fuzz_write_file(path, bytes);
    return path;
}

static void run(struct cw_bytes input)
{
    uint8_t options = fuzz_take(&input);
    const uint8_t *cut = input.size > 0 ? memchr(input.data, '\f', input.size) : NULL;
    size_t size = cut ? (size_t)(cut - input.data) : input.size;
    struct cw_import_request request = {
        .path = fuzz_file((struct cw_bytes){input.data, size}),
        .users_path = cut ? users_file((struct cw_bytes){cut + 1, input.size - size - 1}) : NULL,
        .user_count = 8,
        .has_cells = true,
        .has_relays = options & 1,
        .lays_out = options & 2,
        .unlinked = options & 4 ? CW_UNLINKED_LINK : CW_UNLINKED_AVOID,
        .max_loss = CW_IMPORT_MAX_LOSS,
        .reach_m = NAN,
        .radius_m = NAN,
        .has_air = (options >> 3 & 3) > 0,
        .air = (options >> 3 & 3) % 3,
        .survey = {.content = options & 32 ? CW_CONTENT_SURVEY : CW_CONTENT_UNKNOWN,
                   .ignored = options & 64 ? "a*,?2" : NULL,
                   .band_ghz = options & 128 ? 5 : 0},
    };
    struct cw_import import;
    struct cw_error error;
    if (cw_import_make(&request, &import, &error))
        check_import(&import);
    else
        fuzz_check_refusal(&error);
    cw_import_free(&import);
}

const struct fuzz_target fuzz_import = {"import", run, NULL};
