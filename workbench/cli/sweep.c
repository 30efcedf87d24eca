/* cellweave sweep */
#include <inttypes.h>
#include <string.h>

#include "common/json.h"
#include "common/output.h"
#include "workbench/cli/sweep_options.h"
#include "workbench/sweep/identity.h"
#include "workbench/sweep/slurm.h"
#include "workbench/sweep/store.h"
#include "workbench/sweep/summary.h"

#define NOTABLE_LAG_S 0.1

static bool is_for_tasks(const char *option)
{
    return strcmp(option, "--slurm") != 0 && strcmp(option, "--submit") != 0 &&
           strcmp(option, "--jobs") != 0 && strcmp(option, "--json") != 0;
}

static bool write_array(const struct cw_arguments *arguments, const struct cw_sweep *sweep,
                        struct cw_slurm_array array, struct cw_error *error)
{
    for (size_t i = 0; i < arguments->given.count; i++) {
        struct cw_given_option given = arguments->given.items[i];
        if (is_for_tasks(given.name))
            CW_PUSH(array.words, cw_format("%s=%s", given.name, given.value));
    }
    CW_PUSH(array.words, cw_format("%s%s", *sweep->path == '-' ? "./" : "", sweep->path));
    bool is_written = cw_slurm_write(&array, sweep->folder, error);
    cw_sweep_words_free(&array.words);
    return is_written;
}

static bool hand_to_slurm(const struct cw_arguments *arguments,
                          const struct cw_sweep_options *options, struct cw_error *error)
{
    const struct cw_sweep *sweep = &options->sweep;
    size_t runs = cw_sweep_run_count(sweep);
    struct cw_slurm_array array = {.tasks = CW_MIN(options->slurm_tasks, runs),
                                   .cores = CW_MAX(options->jobs, 1)};
    uint64_t job = 0;
    if (!write_array(arguments, sweep, array, error) ||
        (options->submits && !cw_slurm_submit(sweep->folder, &job, error)))
        return false;
    CW_SCRATCH char *script = cw_format("%s/" CW_SLURM_SCRIPT, sweep->folder);
    if (options->prints_json) {
        json_auto_t *answer =
            json_pack("{si sI sI so so?}", "format", CW_SWEEP_FORMAT, "runs", (json_int_t)runs,
                      "tasks", (json_int_t)array.tasks, "script", cw_json_text(script), "job",
                      options->submits ? json_integer((json_int_t)job) : NULL);
        cw_json_print(answer, stdout);
    } else {
        printf("runs         %zu in %zu tasks\nscript       %s\n", runs, array.tasks, script);
        if (options->submits)
            printf("job          %" PRIu64 "\n", job);
    }
    return true;
}

static bool explain_missing(const struct cw_sweep *sweep, struct cw_error *error)
{
    size_t runs = cw_sweep_run_count(sweep), missing = 0;
    for (size_t run = 0; run < runs; run++)
        missing += !cw_store_has(sweep, run);
    const struct cw_error first = *error;
    return cw_fail(error, CW_NO_ANSWER,
                   "%zu of %zu runs are missing, such as %s\nOnly runs of the same scenario, "
                   "settings and build count. Without --merge, this command does the rest.",
                   missing, runs, first.message);
}

static void warn_of_host(const struct cw_sweep *sweep, const json_t *summary)
{
    double lag_s = 0;
    for (size_t point = 0; point < cw_sweep_point_count(sweep); point++)
        lag_s = fmax(
            lag_s, cw_json_number(cw_summary_estimate(summary, point, "host.worst_lag_s"), "max"));
    if (lag_s > NOTABLE_LAG_S)
        fprintf(stderr,
                "warning: the machine kept agents waiting for up to %.2f s, which shows in these "
                "figures; see the column host.worst_lag_s\n",
                lag_s);
}

/* `summary` is NULL while other shards are still to finish. */
static void print_outcome(const struct cw_sweep_options *options, struct cw_pool_tally tally,
                          json_t *summary)
{
    const struct cw_sweep *sweep = &options->sweep;
    if (options->prints_json) {
        json_auto_t *answer =
            json_pack("{si sb sI sI}", "format", CW_SWEEP_FORMAT, "complete", summary != NULL,
                      "ran", (json_int_t)tally.ran, "reused", (json_int_t)tally.reused);
        json_object_update(answer, summary);
        cw_json_print(answer, stdout);
        return;
    }
    if (summary)
        cw_summary_print(summary, stdout);
    printf("runs         %zu done now, %zu before\n", tally.ran, tally.reused);
    if (!summary) {
        puts("tables       not yet: the shard that ends last writes them, and so does --merge");
        return;
    }
    printf("%-12s %.0f of %zu\ntable        %s/runs.csv\nreport       %s/report.html\n",
           sweep->problem ? "solved" : "converged", cw_json_number(summary, "answered"),
           cw_sweep_run_count(sweep), sweep->folder, sweep->folder);
}

/* Runs in real time would slow each other down, which would distort their timings. */
static size_t jobs_of(const struct cw_sweep_options *options)
{
    bool is_in_real_time = options->sweep.backend && !options->sweep.backend->has_virtual_time;
    return options->jobs ? options->jobs : is_in_real_time ? 1 : cw_pool_cores();
}

static bool work(const struct cw_sweep_options *options, struct cw_error *error)
{
    const struct cw_sweep *sweep = &options->sweep;
    struct cw_pool_tally tally = {.reused = cw_sweep_run_count(sweep)};
    if (!options->only_merges &&
        !cw_pool_work(sweep, options->shard, jobs_of(options), &tally, error))
        return false;
    json_t *summary = cw_sweep_conclude(sweep, &options->output, error);
    if (!summary && error->status != CW_NO_ANSWER)
        return false;
    if (!summary && options->shard.count == 1)
        return explain_missing(sweep, error);
    warn_of_host(sweep, summary);
    print_outcome(options, tally, summary);
    json_decref(summary);
    return true;
}

static bool make_folders(const struct cw_sweep_options *options, struct cw_error *error)
{
    const char *svg_folder = options->output.svg_folder;
    return options->only_merges || (cw_output_make_folder(options->sweep.folder, error) &&
                                    (!svg_folder || cw_output_make_folder(svg_folder, error)));
}

static bool run_sweep(const struct cw_arguments *arguments, struct cw_error *error)
{
    CW_SCOPED(cw_sweep_options) options;
    return cw_sweep_options_read(arguments, &options, error) &&
           cw_sweep_identify(&options.sweep, stderr, error) && make_folders(&options, error) &&
           (options.slurm_tasks ? hand_to_slurm(arguments, &options, error)
                                : work(&options, error));
}

static void print_outputs(FILE *stream)
{
    fputs("\nThe default backend is sim. It writes runs.csv, summary.csv, summary.json and\n"
          "report.html to the folder of --out, and does no run that is there already.\n",
          stream);
}

const struct cw_command cw_command_sweep = {
    .name = "sweep",
    .operands = "SCENARIO --seeds A..B --out DIR",
    .operand_count = 1,
    .flags = CW_TAKES(BACKEND) | CW_TAKES(ALGORITHM) | CW_TAKES(TIME_LIMIT) | CW_TAKES(SET) |
             CW_TAKES(OUT) | CW_TAKES(JSON),
    .options = cw_sweep_option_table,
    .summary = "Run a scenario over seeds and settings, and draw the curves",
    .example = "cellweave sweep examples/dense.yaml --seeds 1..10 --vary network.loss=0,0.1,0.3 "
               "--out loss",
    .print_more_help = print_outputs,
    .run = run_sweep,
};
