/* cellweave export */
#include <errno.h>
#include <string.h>

#include "common/json.h"
#include "workbench/cli/command.h"
#include "workbench/export/config_bundles.h"
#include "workbench/export/image.h"
#include "workbench/loader/load.h"

static const char *const key_sources[] = {
    [CW_KEY_NEW] = "new", [CW_KEY_KEPT] = "kept", [CW_KEY_ON_HOST] = "on-host"};

static bool add_programs(struct cw_libraries *libraries, const char *folder, struct cw_error *error)
{
    static const char *const paths[] = {"/usr/bin/cellweaved", "/usr/bin/cellweavectl"};
    bool found = true;
    for (size_t i = 0; found && i < CW_COUNT(paths); i++) {
        CW_SCRATCH char *source = cw_format("%s%s", folder, strrchr(paths[i], '/'));
        found = cw_libraries_add_program(libraries, source, paths[i], error);
    }
    return found;
}

/* The agent is built and installed beside this program. */
static bool find_programs(const struct cw_arguments *arguments, struct cw_libraries *libraries,
                          struct cw_error *error)
{
    const char *given = cw_arguments_value(arguments, "--programs");
    if (given)
        return add_programs(libraries, given, error);
    char *self = realpath("/proc/self/exe", NULL);
    if (!self)
        return cw_fail(error, CW_SYSTEM, "cannot find /proc/self/exe: %s", strerror(errno));
    *strrchr(self, '/') = '\0';
    bool found = add_programs(libraries, self, error);
    free(self);
    return found;
}

static bool save(const struct cw_arguments *arguments, const struct cw_config_bundles *bundles,
                 struct cw_error *error)
{
    const char *folder = arguments->flags[CW_FLAG_OUT];
    const char *image = cw_arguments_value(arguments, "--image");
    const char *sysroot = cw_arguments_value(arguments, "--sysroot");
    if (!image)
        return cw_output_make_folder(folder, error) && cw_config_bundles_save(bundles, error);
    CW_SCOPED(cw_libraries) libraries = {.sysroot = sysroot ? sysroot : ""};
    struct cw_output output = {0};
    bool saved = find_programs(arguments, &libraries, error) &&
                 cw_output_make_folder(folder, error) &&
                 cw_output_open(&output, image, 0666, error) &&
                 cw_image_write(&libraries, output.stream, error) &&
                 cw_config_bundles_save(bundles, error) && cw_output_finish(&output, 1, error);
    cw_output_discard(&output);
    return saved;
}

static void print_json(const struct cw_config_bundles *bundles, const char *image)
{
    json_t *nodes = json_array();
    for (size_t i = 0; i < bundles->scenario->nodes.count; i++) {
        const struct cw_config_bundle *bundle = &bundles->of_node[i];
        const char *address = bundle->host->address;
        json_array_append_new(
            nodes,
            json_pack("{ss so ss? sI ss ss}", "id", bundles->scenario->nodes.items[i].id, "folder",
                      cw_json_text(bundle->folder), "address", *address ? address : NULL, "peers",
                      (json_int_t)bundle->peers, "public_key", bundle->keys.public_key.z85, "key",
                      key_sources[bundle->key_source]));
    }
    json_auto_t *result = json_pack("{si so so?}", "format", CW_RESULT_FORMAT, "nodes", nodes,
                                    "image", image ? cw_json_text(image) : NULL);
    cw_json_print(result, stdout);
}

static void print_text(const struct cw_config_bundles *bundles, const char *image)
{
    for (size_t i = 0; i < bundles->scenario->nodes.count; i++) {
        const struct cw_config_bundle *bundle = &bundles->of_node[i];
        printf("%s: %s, %zu %s, %s key\n", bundle->folder,
               *bundle->host->address ? bundle->host->address : "no address", bundle->peers,
               bundle->peers == 1 ? "peer" : "peers", key_sources[bundle->key_source]);
    }
    if (image)
        printf("%s: the image " CW_IMAGE_NAME "\n", image);
}

static bool check_options(const struct cw_arguments *arguments, struct cw_error *error)
{
    if (!arguments->flags[CW_FLAG_OUT])
        return cw_fail(error, CW_BAD_INPUT, "export needs --out FOLDER, for the nodes' bundles");
    return cw_arguments_value(arguments, "--image") ||
           !(cw_arguments_value(arguments, "--programs") ||
             cw_arguments_value(arguments, "--sysroot")) ||
           cw_fail(error, CW_BAD_INPUT, "--programs and --sysroot go with --image FILE");
}

static bool export(const struct cw_arguments *arguments, struct cw_error *error)
{
    const char *path = arguments->operands.items[0];
    CW_SCOPED(cw_scenario) scenario = {0};
    if (!check_options(arguments, error) ||
        !cw_scenario_load_with("hosts", path, cw_arguments_overrides(arguments), &scenario, error))
        return false;
    cw_scenario_warn(&scenario, stderr);
    CW_SCOPED(cw_config_bundles) bundles;
    bool done =
        (cw_config_bundles_plan(&bundles, &scenario, arguments->flags[CW_FLAG_OUT], error) ||
         cw_wrap(error, "%s", path)) &&
        save(arguments, &bundles, error);
    if (done)
        (arguments->flags[CW_FLAG_JSON] ? print_json : print_text)(
            &bundles, cw_arguments_value(arguments, "--image"));
    return done;
}

static const struct cw_option options[] = {
    {"--image", "FILE", "also write an OCI image of the agent, as a tar file"},
    {"--programs", "DIR", "where its cellweaved and cellweavectl are; by default, beside this"},
    {"--sysroot", "DIR", "where their libraries are, if they are for another machine"},
    {0},
};

const struct cw_command cw_command_export = {
    .name = "export",
    .operands = "SCENARIO",
    .operand_count = 1,
    .flags = CW_TAKES(SEED) | CW_TAKES(SET) | CW_TAKES(OUT) | CW_TAKES(JSON),
    .options = options,
    .summary = "Write each node's configuration and key, for a scenario with `hosts`",
    .example = "cellweave export examples/three-pis.yaml --out site",
    .run = export,
};
