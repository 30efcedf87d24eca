/* cellweave run */
#include <errno.h>
#include <inttypes.h>
#include <libgen.h>
#include <signal.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "common/output.h"
#include "emulator/backends/table.h"
#include "emulator/run/result.h"
#include "emulator/scenes/table.h"
#include "node/host/clock.h"
#include "workbench/cli/command.h"
#include "workbench/loader/load.h"
#include "workbench/report/folder.h"

#define DEFAULT_FOLDER "cellweave-out"
#define NOTABLE_LAG_S 0.1

/* A terminal gets one line that is redrawn; a log gets a line now and then. */
struct progress {
    bool is_terminal, is_drawn;
    cw_time due;
};

static int terminal_columns(void)
{
    struct winsize size;
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

static void show_progress(void *context, const struct cw_run *run, cw_time now)
{
    struct progress *progress = context;
    const struct cw_observer *observer = &run->observer;
    size_t agents = run->world.scenario->nodes.count;
    if (cw_clock_now() < progress->due)
        return;
    progress->due = cw_clock_now() + (progress->is_terminal ? 40 * CW_MILLISECOND : 10 * CW_SECOND);
    progress->is_drawn = progress->is_terminal;
    struct cw_memory_file file;
    FILE *stream = cw_memory_file_open(&file);
    fprintf(stream, "%7.2f s  %zu of %zu agents settled, ", cw_time_to_s(now),
            agents - observer->restless, agents);
    for (size_t i = 0; i < run->scenes.count; i++)
        if (run->scenes.items[i].scene->print_progress)
            run->scenes.items[i].scene->print_progress(run->scenes.items[i].state, stream);
    fprintf(stream, "%" PRId64 " messages", observer->traffic.total.messages);
    CW_SCRATCH char *line = cw_memory_file_close(&file);
    if (progress->is_terminal)
        fprintf(stderr, "\r%.*s\033[K", terminal_columns() - 1, line);
    else
        fprintf(stderr, "%s\n", line);
}

static void warn_of_host(const json_t *host)
{
    double lag_s = cw_json_number(host, "worst_lag_s"),
           relink_s = cw_json_number(host, "longest_relink_s");
    if (lag_s > NOTABLE_LAG_S)
        fprintf(stderr,
                "warning: this machine ran agents up to %.2f s late, so these times and message "
                "counts are partly the machine's; --backend sim gives the protocol's own\n",
                lag_s);
    if (relink_s > NOTABLE_LAG_S)
        fprintf(stderr, "warning: this machine took up to %.2f s to open or close links\n",
                relink_s);
    if (cw_json_number(host, "pcap_missed_packets") > 0)
        fprintf(stderr, "warning: this machine was too slow to capture %.0f of the packets\n",
                cw_json_number(host, "pcap_missed_packets"));
}

static void warn_of_backend(const struct cw_scenario *scenario, const struct cw_backend *backend)
{
    for (const struct cw_backend *const *other = cw_backends; *other; other++)
        if (*other != backend && cw_scenario_section(scenario, (*other)->section))
            fprintf(stderr, "warning: the `%s` keys have no effect without --backend %s\n",
                    (*other)->section->key, (*other)->name);
}

/* Finds out early whether the folder can be made, and makes nothing: a failed run leaves no trace.
 */
static bool check_folder(const char *folder, struct cw_error *error)
{
    if (!*folder)
        return cw_fail(error, CW_BAD_INPUT, "the output folder has an empty name");
    char *path = cw_format("%s", folder), *nearest = path;
    while (access(nearest, F_OK) != 0 && errno == ENOENT && strcmp(nearest, ".") != 0)
        nearest = dirname(nearest);
    CW_SCRATCH char *inside = cw_format("%s/.", nearest);
    bool is_usable = access(inside, W_OK | X_OK) == 0 ||
                     cw_fail(error, errno == EACCES || errno == EROFS ? CW_SYSTEM : CW_BAD_INPUT,
                             "cannot write %s: %s", folder, strerror(errno));
    free(path);
    return is_usable;
}

/* A signal waits until the drafts are in place or gone. */
static bool save(const struct cw_run *run, const json_t *result, const char *folder,
                 const char *title, struct cw_error *error)
{
    sigset_t endings, before;
    sigemptyset(&endings);
    sigaddset(&endings, SIGINT);
    sigaddset(&endings, SIGTERM);
    sigaddset(&endings, SIGHUP);
    sigprocmask(SIG_BLOCK, &endings, &before);
    bool is_saved = cw_output_make_folder(folder, error) &&
                    cw_run_folder_write(run, result, folder, title, error);
    sigprocmask(SIG_SETMASK, &before, NULL);
    return is_saved;
}

static bool conclude(const struct cw_run *run, const struct cw_arguments *arguments,
                     const char *folder, struct cw_error *error)
{
    const char *path = arguments->operands.items[0], *slash = strrchr(path, '/');
    json_auto_t *result = cw_result_json(run);
    bool is_saved = save(run, result, folder, slash ? slash + 1 : path, error);
    warn_of_host(run->outcome.host);
    if (arguments->flags[CW_FLAG_JSON]) {
        cw_json_print(result, stdout);
    } else {
        cw_result_print(run, result, stdout);
        if (is_saved)
            printf("report       %s/report.html\n", folder);
        if (is_saved && run->outcome.capture)
            printf("packets      %s/traffic.pcap\n", folder);
    }
    return is_saved &&
           (run->observer.has_converged ||
            cw_fail(error, CW_NO_ANSWER, "%zu of the agents had not settled after %g s; raise %s",
                    run->observer.restless, cw_time_to_s(run->duration),
                    isnan(run->world.scenario->duration_s) ? "give_up_after_s" : "duration_s"));
}

static bool spare_scenario(const char *path, const char *folder, struct cw_error *error)
{
    CW_SCRATCH char *result = cw_format("%s/result.json", folder);
    return cw_output_check_not_input(path, "--out", result, error);
}

static bool play(const struct cw_scenario *scenario, const struct cw_backend *backend,
                 const struct cw_arguments *arguments, struct cw_error *error)
{
    const char *folder =
        arguments->flags[CW_FLAG_OUT] ? arguments->flags[CW_FLAG_OUT] : DEFAULT_FOLDER;
    if (!check_folder(folder, error) ||
        !spare_scenario(arguments->operands.items[0], folder, error))
        return false;
    cw_scenario_warn(scenario, stderr);
    warn_of_backend(scenario, backend);
    struct progress progress = {.is_terminal = isatty(STDERR_FILENO)};
    if (!progress.is_terminal && backend->has_virtual_time)
        progress.due = cw_clock_now() + 10 * CW_SECOND;
    CW_SCOPED(cw_run) run;
    bool is_done = cw_run_play(&run, scenario, cw_scenes, backend, show_progress, &progress, error);
    if (is_done && (progress.is_terminal || !backend->has_virtual_time)) {
        progress.due = 0;
        show_progress(&progress, &run, run.duration);
    }
    if (progress.is_drawn)
        fputc('\n', stderr);
    is_done = is_done && conclude(&run, arguments, folder, error);
    return is_done;
}

static bool load(const struct cw_arguments *arguments, const struct cw_backend *backend,
                 struct cw_scenario *scenario, struct cw_error *error)
{
    bool wants_pcap = cw_arguments_value(arguments, "--pcap");
    if (wants_pcap && backend != &cw_backend_container)
        return cw_fail(error, CW_BAD_INPUT, "--pcap needs --backend container");
    CW_SCRATCH CW_LIST(const char *) overrides = {0};
    for (size_t i = 0; i < arguments->overrides.count; i++)
        CW_PUSH(overrides, arguments->overrides.items[i]);
    if (wants_pcap)
        CW_PUSH(overrides, "container.pcap=true");
    return cw_scenario_load_with("nodes", arguments->operands.items[0],
                                 (struct cw_overrides){overrides.items, overrides.count}, scenario,
                                 error);
}

static bool run_scenario(const struct cw_arguments *arguments, struct cw_error *error)
{
    const struct cw_backend *backend = cw_backend_find(arguments->flags[CW_FLAG_BACKEND], error);
    CW_SCOPED(cw_scenario) scenario = {0};
    if (!backend || !load(arguments, backend, &scenario, error))
        return false;
    return play(&scenario, backend, arguments, error);
}

static void print_outputs(FILE *stream)
{
    fputs("\nIt writes result.json, events.jsonl and report.html to the folder of --out,\n"
          "or to " DEFAULT_FOLDER ".\n",
          stream);
}

static const struct cw_option options[] = {
    {"--pcap", NULL, "with --backend container, also save every packet in traffic.pcap"},
    {0},
};

const struct cw_command cw_command_run = {
    .name = "run",
    .operands = "SCENARIO",
    .operand_count = 1,
    .flags = CW_TAKES(BACKEND) | CW_TAKES(SEED) | CW_TAKES(SET) | CW_TAKES(OUT) | CW_TAKES(JSON),
    .options = options,
    .summary = "Run a scenario's agents until they agree, and report",
    .example = "cellweave run examples/dense.yaml --backend sim --set network.loss=0.2",
    .print_more_help = print_outputs,
    .run = run_scenario,
};
