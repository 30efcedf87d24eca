/* cellweave solve */
#include "common/json.h"
#include "common/output.h"
#include "node/host/clock.h"
#include "workbench/cli/command.h"
#include "workbench/solve/problem.h"
#include "workbench/solve/watchdog.h"

static void print_problems(FILE *stream)
{
    fputs("\nProblems:\n", stream);
    for (size_t i = 0; cw_problems[i]; i++)
        fprintf(stream, "  %-11s %s\n", cw_problems[i]->name, cw_problems[i]->summary);
}

static bool read_time_limit(const char *text, struct cw_deadline *deadline, struct cw_error *error)
{
    if (!text)
        return true;
    char *end = NULL;
    double seconds = strtod(text, &end);
    if (!(seconds > 0) || *end)
        return cw_fail(error, CW_BAD_INPUT, "--time-limit is '%s'; give seconds, more than 0",
                       text);
    *deadline = cw_deadline_after(cw_clock_now, seconds);
    return true;
}

/* Solves under the watchdog, if the user has set a limit. */
static bool solve_in_time(const struct cw_problem *problem, const struct cw_solve_request *request,
                          const struct cw_arguments *arguments, struct cw_watchdog_refusal refusal,
                          json_t *result, struct cw_error *error)
{
    const char *limit = arguments->flags[CW_FLAG_TIME_LIMIT];
    if (!limit || request->deadline.at >= CW_NEVER)
        return cw_problem_solve(problem, *request, result, error);
    CW_SCRATCH char *message =
        cw_format("out of time: at this size, %s has no answer to give within %g s "
                  "and a margin of %d s; raise --time-limit",
                  problem->name, strtod(limit, NULL), CW_WATCHDOG_MARGIN_S);
    CW_SCRATCH char *line = cw_format("cellweave: %s\n", message);
    json_auto_t *failure = json_pack("{si ss}", "format", CW_RESULT_FORMAT, "error", message);
    struct cw_memory_file out;
    cw_memory_file_open(&out);
    if (arguments->flags[CW_FLAG_JSON])
        cw_json_print(failure, out.stream);
    refusal.out = cw_memory_file_close(&out);
    refusal.err = line;
    bool solved = cw_watchdog_start(request->deadline.at, refusal, error) &&
                  cw_problem_solve(problem, *request, result, error);
    cw_watchdog_stop();
    free(out.text);
    return solved;
}

/* The files are kept also when there is no answer: they help to find out why. */
static bool solve_with_files(const struct cw_problem *problem, struct cw_solve_request *request,
                             const struct cw_arguments *arguments, json_t *result,
                             struct cw_error *error)
{
    const char *mps_path = cw_arguments_value(arguments, "--mps"),
               *svg_path = cw_arguments_value(arguments, "--svg");
    struct cw_output mps = {0}, svg = {0}, kept[2];
    struct cw_picture picture = {0};
    bool solved = cw_output_check_not_input(request->path, "--mps", mps_path, error) &&
                  cw_output_check_not_input(request->path, "--svg", svg_path, error) &&
                  (!mps_path || cw_output_open(&mps, mps_path, 0666, error)) &&
                  (!svg_path || cw_output_open(&svg, svg_path, 0666, error));
    request->mps = mps.stream;
    request->picture = svg_path ? &picture : NULL;
    struct cw_watchdog_refusal refusal = {.drafts = {mps.draft_path, svg.draft_path}};
    solved = solved && solve_in_time(problem, request, arguments, refusal, result, error);
    request->picture = NULL;
    if (solved && mps_path && ftell(mps.stream) == 0)
        solved = cw_fail(error, CW_BAD_INPUT, "%s has no linear model to write; leave out --mps",
                         problem->name);
    if (svg_path && picture.title)
        cw_picture_write_svg(&picture, svg.stream);
    cw_picture_free(&picture);
    size_t count = 0;
    for (struct cw_output *const *output = (struct cw_output *[]){&mps, &svg, NULL}; *output;
         output++)
        if ((solved || error->status == CW_NO_ANSWER) && (*output)->stream &&
            ftell((*output)->stream) != 0)
            kept[count++] = **output;
        else
            cw_output_discard(*output);
    return cw_output_finish(kept, count, error) && solved;
}

static bool solve(const struct cw_arguments *arguments, struct cw_error *error)
{
    const struct cw_problem *problem = cw_problem_find(arguments->operands.items[0], error);
    struct cw_solve_request request = {.path = arguments->operands.items[1],
                                       .algorithm = arguments->flags[CW_FLAG_ALGORITHM],
                                       .overrides = cw_arguments_overrides(arguments)};
    if (!problem ||
        !read_time_limit(arguments->flags[CW_FLAG_TIME_LIMIT], &request.deadline, error))
        return false;
    if (!request.deadline.now && problem->default_time_limit_s > 0)
        request.deadline = cw_deadline_after(cw_clock_now, problem->default_time_limit_s);
    json_auto_t *result = json_pack("{si}", "format", CW_RESULT_FORMAT);
    bool solved = solve_with_files(problem, &request, arguments, result, error);
    if (!solved)
        json_object_set_new(result, "error", cw_json_text(error->message));
    if (arguments->flags[CW_FLAG_JSON] && (solved || error->status == CW_NO_ANSWER))
        cw_json_print(result, stdout);
    else if (solved || (error->status == CW_NO_ANSWER && json_object_size(result) > 2))
        problem->print(result, stdout);
    return solved;
}

static const struct cw_option options[] = {
    {"--mps", "FILE", "also write the exact model, as free MPS"},
    {"--svg", "FILE", "also draw the answer"},
    {0},
};

const struct cw_command cw_command_solve = {
    .name = "solve",
    .operands = "PROBLEM FILE",
    .operand_count = 2,
    .flags = CW_TAKES(ALGORITHM) | CW_TAKES(TIME_LIMIT) | CW_TAKES(SEED) | CW_TAKES(SET) |
             CW_TAKES(JSON),
    .options = options,
    .summary = "Solve a problem centrally, without agents",
    .example = "cellweave solve cells examples/thesis.yaml --algorithm greedy",
    .print_more_help = print_problems,
    .run = solve,
};
