#include "workbench/cli/sweep_options.h"

#include <string.h>

#include "common/diagnostic.h"
#include "common/number.h"
#include "emulator/backends/table.h"

enum {
    MAX_JOBS = 4096,
};

const struct cw_option cw_sweep_option_table[] = {
    {"--seeds", "A..B", "the first and the last seed"},
    {"--vary", "KEY=V1,V2", "try each of these values; repeatable"},
    {"--jobs", "N", "runs at once; the default is one a core on sim, and 1 in real time"},
    {"--solve", "PROBLEM", "sweep a problem of `solve`; --vary algorithm=A,B then works too"},
    {"--figure", "PATH", "another column, such as traffic.wire_bytes or cpu_s; repeatable"},
    {"--svg", "FOLDER", "also write every curve as an SVG file"},
    {"--label", "NAME=TEXT", "what curves call a key or a column; repeatable"},
    {"--axis", "KEY=FIGURE", "place a key's values by the mean of a column, such as degree"},
    {"--shard", "I/N", "do only the Ith of N shares of the runs, counted from 1"},
    {"--merge", NULL, "run nothing, and write the tables from the runs that are there"},
    {"--slurm", "N", "run nothing, and write slurm.sh, a job array of N shards"},
    {"--submit", NULL, "with --slurm, also hand it to sbatch"},
    {0},
};

/* Each pair is an option, and one that it needs or cannot go with. */
static const char *const needs[][2] = {
    {"--algorithm", "--solve"},
    {"--time-limit", "--solve"},
    {"--submit", "--slurm"},
    {"--svg", "--vary"},
};
static const char *const conflicts[][2] = {
    {"--backend", "--solve"},
    {"--shard", "--slurm"},
    {"--merge", "--slurm"},
    {"--merge", "--shard"},
};

static bool check_company(const struct cw_arguments *arguments, struct cw_error *error)
{
    if (!cw_arguments_value(arguments, "--seeds") || !arguments->flags[CW_FLAG_OUT])
        return cw_fail(error, CW_BAD_INPUT,
                       "sweep needs --seeds A..B and --out DIR\nfor example: %s",
                       cw_command_sweep.example);
    for (size_t i = 0; i < CW_COUNT(needs); i++)
        if (cw_arguments_value(arguments, needs[i][0]) &&
            !cw_arguments_value(arguments, needs[i][1]))
            return cw_fail(error, CW_BAD_INPUT, "%s needs %s", needs[i][0], needs[i][1]);
    for (size_t i = 0; i < CW_COUNT(conflicts); i++)
        if (cw_arguments_value(arguments, conflicts[i][0]) &&
            cw_arguments_value(arguments, conflicts[i][1]))
            return cw_fail(error, CW_BAD_INPUT, "give %s or %s, not both", conflicts[i][0],
                           conflicts[i][1]);
    for (size_t i = 0; i < arguments->overrides.count; i++)
        if (strncmp(arguments->overrides.items[i], "seed=", strlen("seed=")) == 0)
            return cw_fail(error, CW_BAD_INPUT, "give seeds with --seeds A..B, not with --set");
    return true;
}

static bool read_count(const struct cw_arguments *arguments, const char *option, int most,
                       size_t *count, struct cw_error *error)
{
    const char *text = cw_arguments_value(arguments, option), *at = text;
    uint64_t value = 0;
    if (text && (!cw_sweep_read_whole(&at, &value) || *at || value < 1 || value > (uint64_t)most))
        return cw_fail(error, CW_BAD_INPUT, "%s is '%s'; give a whole number from 1 to %d", option,
                       cw_excerpt(text).text, most);
    *count = (size_t)value;
    return true;
}

static bool read_shard(const char *text, struct cw_shard *shard, struct cw_error *error)
{
    const char *at = text;
    uint64_t number = 1, count = 1;
    if (text &&
        !(cw_sweep_read_whole(&at, &number) && *at++ == '/' && cw_sweep_read_whole(&at, &count) &&
          !*at && number >= 1 && number <= count && count <= CW_SWEEP_MAX_RUNS))
        return cw_fail(error, CW_BAD_INPUT,
                       "--shard is '%s'; give I/N with I from 1 to N, as in 3/8, and N at most %d",
                       cw_excerpt(text).text, CW_SWEEP_MAX_RUNS);
    *shard = (struct cw_shard){(size_t)number - 1, (size_t)count};
    return true;
}

static bool read_problem(const char *name, const char *limit, struct cw_sweep *sweep,
                         struct cw_error *error)
{
    sweep->problem = cw_problem_find(name, error);
    if (!sweep->problem)
        return false;
    sweep->time_limit_s = sweep->problem->default_time_limit_s;
    return !limit ||
           (cw_number_parse(limit, '.', &sweep->time_limit_s) == CW_NUMBER_OK &&
            sweep->time_limit_s > 0) ||
           cw_fail(error, CW_BAD_INPUT, "--time-limit is '%s'; give seconds, more than 0",
                   cw_excerpt(limit).text);
}

static bool read_method(const struct cw_arguments *arguments, struct cw_sweep *sweep,
                        struct cw_error *error)
{
    const char *problem = cw_arguments_value(arguments, "--solve"),
               *backend = arguments->flags[CW_FLAG_BACKEND];
    if (problem)
        return read_problem(problem, arguments->flags[CW_FLAG_TIME_LIMIT], sweep, error);
    sweep->backend = backend ? cw_backend_find(backend, error) : &cw_backend_sim;
    return sweep->backend != NULL;
}

static bool read_lists(const struct cw_arguments *arguments, struct cw_sweep_options *options,
                       struct cw_error *error)
{
    for (size_t i = 0; i < arguments->given.count; i++) {
        const char *name = arguments->given.items[i].name;
        char *value = (char *)arguments->given.items[i].value;
        if (strcmp(name, "--vary") == 0 && !cw_sweep_read_key(&options->sweep, value, error))
            return false;
        if (strcmp(name, "--vary") == 0 && options->sweep.algorithm &&
            strncmp(value, "algorithm=", strlen("algorithm=")) == 0)
            return cw_fail(error, CW_BAD_INPUT, "give --algorithm or --vary algorithm, not both");
        if (strcmp(name, "--figure") == 0)
            CW_PUSH(options->output.figures, value);
        if (strcmp(name, "--label") == 0)
            CW_PUSH(options->output.axes.labels, value);
        if (strcmp(name, "--axis") == 0)
            CW_PUSH(options->output.axes.measures, value);
    }
    return cw_axes_check(&options->sweep, &options->output.axes, error);
}

bool cw_sweep_options_read(const struct cw_arguments *arguments, struct cw_sweep_options *options,
                           struct cw_error *error)
{
    *options = (struct cw_sweep_options){
        .sweep = {.path = arguments->operands.items[0],
                  .folder = arguments->flags[CW_FLAG_OUT],
                  .settings = cw_arguments_overrides(arguments),
                  .algorithm = arguments->flags[CW_FLAG_ALGORITHM]},
        .output.svg_folder = cw_arguments_value(arguments, "--svg"),
        .submits = cw_arguments_value(arguments, "--submit") != NULL,
        .only_merges = cw_arguments_value(arguments, "--merge") != NULL,
        .prints_json = arguments->flags[CW_FLAG_JSON] != NULL,
    };
    return check_company(arguments, error) &&
           cw_sweep_read_seeds(&options->sweep, cw_arguments_value(arguments, "--seeds"), error) &&
           read_lists(arguments, options, error) &&
           read_method(arguments, &options->sweep, error) &&
           read_count(arguments, "--jobs", MAX_JOBS, &options->jobs, error) &&
           read_count(arguments, "--slurm", CW_SWEEP_MAX_RUNS, &options->slurm_tasks, error) &&
           read_shard(cw_arguments_value(arguments, "--shard"), &options->shard, error);
}

void cw_sweep_options_free(struct cw_sweep_options *options)
{
    cw_sweep_free(&options->sweep);
    free(options->output.figures.items);
    free(options->output.axes.labels.items);
    free(options->output.axes.measures.items);
}
