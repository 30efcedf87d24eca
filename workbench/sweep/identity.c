#include "workbench/sweep/identity.h"

#include <limits.h>
#include <link.h>
#include <string.h>
#include <sys/stat.h>

#include "common/id.h"
#include "common/output.h"
#include "common/random.h"
#include "common/schema/document.h"
#include "emulator/scenario/loader.h"
#include "workbench/loader/load.h"

enum {
    MAX_FILE_BYTES = 1 << 30, /* the files' own readers are stricter */
};

static void add_number(uint64_t *hash, uint64_t number)
{
    *hash = cw_mix(*hash + 1) ^ number;
}

static void add_text(uint64_t *hash, const char *text)
{
    add_number(hash, cw_id_key(text));
}

/* NOLINTNEXTLINE(misc-no-recursion): a document's depth is limited */
static void add_value(uint64_t *hash, const struct cw_value *value)
{
    add_number(hash, value->kind);
    if (value->kind == CW_VALUE_SCALAR)
        add_text(hash, value->text);
    if (value->kind != CW_VALUE_LIST && value->kind != CW_VALUE_MAP)
        return;
    add_number(hash, value->count);
    for (size_t i = 0; i < value->count; i++)
        add_value(hash, &value->items[i]);
}

/* The program comes first among the loaded objects, and its notes hold the linker's build id. */
static int add_build(struct dl_phdr_info *program, size_t size, void *hash)
{
    (void)size;
    for (size_t i = 0; i < program->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &program->dlpi_phdr[i];
        /* NOLINTNEXTLINE(performance-no-int-to-ptr) */
        const uint8_t *bytes = (const uint8_t *)(program->dlpi_addr + segment->p_vaddr);
        for (size_t at = 0; segment->p_type == PT_NOTE && at < segment->p_filesz; at++)
            add_number(hash, bytes[at]);
    }
    return 1;
}

static bool add_file(uint64_t *hash, const char *path, struct cw_error *error)
{
    struct cw_text text;
    if (!cw_text_read(path, MAX_FILE_BYTES, &text, error))
        return false;
    add_text(hash, text.data);
    free(text.data);
    return true;
}

static bool add_gains_file(uint64_t *hash, const struct cw_document *document,
                           struct cw_error *error)
{
    struct cw_place root = cw_place_root(document, NULL), gains = cw_place_key(&root, "gains");
    char path[PATH_MAX];
    return !cw_place_text(&gains) ||
           (cw_loader_find_file(&gains, cw_place_text(&gains), path, sizeof path, error) &&
            add_file(hash, path, error));
}

static bool add_scenario(uint64_t *hash, const char *path, struct cw_overrides overrides,
                         struct cw_error *error)
{
    struct cw_document document;
    if (!cw_document_load(path, MAX_FILE_BYTES, &document, error))
        return false;
    bool is_sound = true;
    for (size_t i = 0; is_sound && i < overrides.count; i++)
        is_sound = cw_document_override(&document, overrides.items[i], error);
    if (is_sound)
        add_value(hash, &document.root);
    is_sound = is_sound && add_gains_file(hash, &document, error);
    cw_document_free(&document);
    return is_sound;
}

static bool work_out(const struct cw_sweep *sweep, size_t point, uint64_t *hash,
                     struct cw_error *error)
{
    CW_SCOPED(cw_sweep_run) run = cw_sweep_run_of(sweep, point, 0);
    const char *trace = sweep->points[point].trace;
    CW_SCRATCH char *method =
        sweep->problem ? cw_format("solve %s %s %.17g", sweep->problem->name,
                                   run.algorithm ? run.algorithm : "", sweep->time_limit_s)
                       : cw_format("run %s", sweep->backend->name);
    *hash = cw_id_key(PACKAGE_VERSION);
    dl_iterate_phdr(add_build, hash);
    add_text(hash, method);
    return add_scenario(hash, sweep->path, run.overrides, error) &&
           (!trace || add_file(hash, trace, error));
}

bool cw_sweep_check_unchanged(const struct cw_sweep *sweep, size_t point, struct cw_error *error)
{
    uint64_t identity = 0;
    return (work_out(sweep, point, &identity, error) &&
            identity == sweep->points[point].identity) ||
           cw_fail(error, CW_BAD_INPUT, "%s%s changed during the sweep; run the sweep again",
                   sweep->path, sweep->points[point].trace ? " or its trace" : "");
}

static bool check_problem(const struct cw_problem *problem, const struct cw_sweep_run *run,
                          struct cw_error *error)
{
    if (!problem->section)
        return cw_fail(error, CW_BAD_INPUT,
                       "%s reads no scenario, so it has no seeds or keys to sweep", problem->name);
    return cw_problem_find_algorithm(problem, run->algorithm, error);
}

/* The scenario's reader takes every override for a --set. */
static void name_option(const struct cw_sweep *sweep, struct cw_error *error)
{
    const struct cw_error original = *error;
    for (size_t key = 0; key < sweep->keys.count; key++) {
        CW_SCRATCH char *option = cw_format("--set %s=", sweep->keys.items[key].name);
        const char *at = strstr(original.message, option);
        if (at)
            cw_error_set(error, original.status, "%.*s--vary%s", (int)(at - original.message),
                         original.message, at + strlen("--set"));
    }
}

static bool check_point(struct cw_sweep *sweep, size_t point, FILE *warnings,
                        struct cw_error *error)
{
    struct cw_sweep_run run = cw_sweep_run_of(sweep, point, sweep->first_seed);
    struct cw_scenario scenario;
    bool is_sound = (!sweep->problem || check_problem(sweep->problem, &run, error)) &&
                    cw_scenario_load_with(sweep->problem ? NULL : "nodes", sweep->path,
                                          run.overrides, &scenario, error);
    cw_sweep_run_free(&run);
    if (!is_sound) {
        name_option(sweep, error);
        return false;
    }
    if (*scenario.mobility.file)
        sweep->points[point].trace = cw_format("%s", scenario.mobility.file);
    if (!sweep->problem && ftell(warnings) == 0)
        cw_scenario_warn(&scenario, warnings);
    cw_scenario_free(&scenario);
    return work_out(sweep, point, &sweep->points[point].identity, error);
}

bool cw_sweep_identify(struct cw_sweep *sweep, FILE *warnings, struct cw_error *error)
{
    struct stat status;
    if (strcmp(sweep->path, "-") == 0 ||
        (stat(sweep->path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode)))
        return cw_fail(error, CW_BAD_INPUT,
                       "%s: every run reads the scenario, so save it to a file first",
                       cw_text_name(sweep->path));
    size_t count = cw_sweep_point_count(sweep);
    sweep->points = cw_alloc(count, sizeof *sweep->points);
    struct cw_memory_file first;
    cw_memory_file_open(&first);
    bool is_sound = true;
    for (size_t point = 0; is_sound && point < count; point++)
        is_sound = check_point(sweep, point, first.stream, error);
    CW_SCRATCH char *text = cw_memory_file_close(&first);
    if (is_sound)
        fputs(text, warnings);
    return is_sound;
}
