/* cellweave convert */
#include <string.h>

#include "common/diagnostic.h"
#include "common/input/text.h"
#include "common/output.h"
#include "workbench/cli/command.h"
#include "workbench/convert/features.h"
#include "workbench/loader/load.h"

#define SCENARIO_TAG "<script id=\"scenario\""

enum {
    MAX_FILE_BYTES = 512 << 20
};

static const struct format {
    const char *name;
    void (*write)(const struct cw_feature_map *map, FILE *stream);
} formats[] = {
    {"netjson", cw_features_write_netjson},
    {"geojson", cw_features_write_geojson},
    {"csv", cw_features_write_csv},
};

struct job {
    const struct format *format;
    enum cw_feature_kind only; /* CW_FEATURE_KINDS for all */
    const char *out, *scenario_path;
    char *result_path, *report_path, *events_path;
    struct cw_overrides overrides;
};

/* Without --to, the output's ending decides. */
static bool choose_format(const char *name, struct job *job, struct cw_error *error)
{
    const char *dot = strrchr(job->out, '.'), *wanted = name ? name : dot ? dot + 1 : "";
    for (job->format = formats; job->format < formats + CW_COUNT(formats); job->format++)
        if (strcasecmp(wanted, job->format->name) == 0)
            return true;
    return cw_fail(error, CW_BAD_INPUT, "give --to netjson, --to geojson or --to csv");
}

static bool choose_kind(const char *name, struct job *job, struct cw_error *error)
{
    job->only = CW_FEATURE_KINDS;
    if (!name)
        return true;
    if (job->format->write == cw_features_write_netjson)
        return cw_fail(error, CW_BAD_INPUT, "NetJSON is always the whole graph; leave out --only");
    struct cw_feature_kinds kinds = cw_feature_kinds();
    struct cw_name_table table = {CW_ROWS(kinds.names), .count = kinds.count};
    const char *const *row = cw_name_table_find(table, name, "--only is", error);
    if (row)
        job->only = (enum cw_feature_kind)(row - kinds.names);
    return row;
}

static bool read_result(const char *path, json_t **result, struct cw_error *error)
{
    struct cw_text text;
    json_error_t fault;
    if (!cw_text_read(path, MAX_FILE_BYTES, &text, error))
        return cw_wrap(error, "give the folder that `cellweave run` wrote");
    *result = json_loadb(text.data, text.size, 0, &fault);
    free(text.data);
    if (!*result)
        return cw_fail(error, CW_BAD_INPUT, "%s:%d: not valid JSON: %s", path, fault.line,
                       cw_excerpt(fault.text).text);
    return (cw_json_number(*result, "format") == CW_RESULT_FORMAT &&
            json_object_get(*result, "agents")) ||
           cw_fail(error, CW_BAD_INPUT, "%s: this is not the result of a run in format %d", path,
                   CW_RESULT_FORMAT);
}

static bool read_scenario(const struct job *job, struct cw_scenario *scenario,
                          struct cw_error *error)
{
    struct cw_text page;
    if (job->scenario_path)
        return cw_scenario_load_with("nodes", job->scenario_path, job->overrides, scenario, error);
    if (!cw_text_read(job->report_path, MAX_FILE_BYTES, &page, error))
        return cw_wrap(error, "without --scenario, the scenario comes from the report");
    const char *tag = strstr(page.data, SCENARIO_TAG), *start = tag ? strchr(tag, '>') : NULL;
    bool sound = start ? cw_scenario_parse(
                             (struct cw_bytes){(const uint8_t *)start + 1, strcspn(start + 1, "<")},
                             job->report_path, job->overrides, scenario, error)
                       : cw_fail(error, CW_BAD_INPUT, "%s: it holds no scenario; give --scenario",
                                 job->report_path);
    free(page.data);
    return sound;
}

static bool save(const struct job *job, struct cw_feature_map *map, struct cw_error *error)
{
    struct cw_output output;
    if (job->only != CW_FEATURE_KINDS)
        cw_features_keep(map, job->only);
    if (!cw_output_open(&output, job->out, 0666, error))
        return false;
    if (!map->projection.exists && job->format->write == cw_features_write_geojson)
        fputs("warning: the scenario has no place on Earth, so it is put at latitude 0, longitude "
              "0; --set 'geography.origin={lat: 51.3, lon: 12.4}' moves it\n",
              stderr);
    job->format->write(map, output.stream);
    return cw_output_finish(&output, 1, error);
}

static bool carry_out(const struct job *job, struct cw_error *error)
{
    const char *inputs[] = {job->result_path, job->report_path, job->events_path,
                            job->scenario_path};
    for (size_t i = 0; i < CW_COUNT(inputs); i++)
        if (!cw_output_check_not_input(inputs[i], "--out", job->out, error))
            return false;
    json_auto_t *result = NULL;
    CW_SCOPED(cw_scenario) scenario = {0};
    struct cw_feature_map map = {0};
    bool done =
        read_result(job->result_path, &result, error) && read_scenario(job, &scenario, error);
    if (done && (scenario.nodes.count == 0 ||
                 cw_json_number(result, "agents") != (double)scenario.nodes.count))
        done = cw_fail(error, CW_BAD_INPUT,
                       "%s: %.0f agents ran, but the scenario has %zu; give the scenario that ran",
                       job->result_path, cw_json_number(result, "agents"), scenario.nodes.count);
    done = done &&
           (cw_features_make(&scenario, result, &map, error) ||
            cw_wrap(error, "%s", job->result_path)) &&
           save(job, &map, error);
    cw_features_free(&map);
    return done;
}

static bool convert(const struct cw_arguments *arguments, struct cw_error *error)
{
    const char *folder = arguments->operands.items[0];
    struct job job = {.out = arguments->flags[CW_FLAG_OUT],
                      .scenario_path = cw_arguments_value(arguments, "--scenario"),
                      .overrides = cw_arguments_overrides(arguments)};
    if (!job.out || !*job.out)
        return cw_fail(error, CW_BAD_INPUT, "name the file to write, as in --out plan.geojson");
    if (!choose_format(cw_arguments_value(arguments, "--to"), &job, error) ||
        !choose_kind(cw_arguments_value(arguments, "--only"), &job, error))
        return false;
    job.result_path = cw_format("%s/result.json", folder);
    job.report_path = cw_format("%s/report.html", folder);
    job.events_path = cw_format("%s/events.jsonl", folder);
    bool done = carry_out(&job, error);
    free(job.result_path);
    free(job.report_path);
    free(job.events_path);
    return done;
}

static const struct cw_option options[] = {
    {"--to", "FORMAT", "netjson, geojson or csv; by default, the ending of --out"},
    {"--only", "KIND", "just one kind, such as node, user, link, cell_link or route"},
    {"--scenario", "FILE", "the scenario that ran; by default, the one in the report"},
    {0},
};

const struct cw_command cw_command_convert = {
    .name = "convert",
    .operands = "RUN_FOLDER",
    .operand_count = 1,
    .flags = CW_TAKES(SEED) | CW_TAKES(SET) | CW_TAKES(OUT),
    .options = options,
    .summary = "Write a run's result as NetJSON, GeoJSON or CSV",
    .example = "cellweave convert cellweave-out --to geojson --out plan.geojson",
    .run = convert,
};
