#include "workbench/solve/problem.h"

#include <string.h>

#include "common/input/text.h"
#include "node/host/clock.h"
#include "workbench/loader/load.h"

const struct cw_problem *const cw_problems[] = {
    &cw_problem_assignment,  &cw_problem_cells,     &cw_problem_fairness,
    &cw_problem_flow,        &cw_problem_cover,     &cw_problem_relays,
    &cw_problem_sensors,     &cw_problem_cluster,   &cw_problem_frames,
    &cw_problem_subcarriers, &cw_problem_routes,    &cw_problem_schedule,
    &cw_problem_multipath,   &cw_problem_alignment, NULL,
};

const struct cw_problem *cw_problem_find(const char *name, struct cw_error *error)
{
    struct cw_name_table table = {CW_ROWS(cw_problems), .holds_pointers = true};
    return cw_name_table_find(table, name, "there is no problem", error);
}

const void *cw_problem_find_algorithm(const struct cw_problem *problem, const char *name,
                                      struct cw_error *error)
{
    struct cw_phrase complaint = {0};
    cw_phrase_add(&complaint, "%s has no algorithm", problem->name);
    return cw_name_table_find(problem->algorithms, name, complaint.text, error);
}

static void warn_of_radio(const struct cw_problem *problem, const struct cw_scenario *scenario)
{
    if (strcmp(problem->section, "nodes") == 0 || strcmp(problem->section, "spectrum") == 0)
        cw_scenario_warn_of_radio(scenario, stderr);
    else if (scenario->radio_map)
        fprintf(stderr,
                "warning: %s goes by the section `%s` alone, and takes no account of propagation, "
                "gains or sensing\n",
                problem->name, problem->section);
}

bool cw_problem_solve(const struct cw_problem *problem, struct cw_solve_request request,
                      json_t *result, struct cw_error *error)
{
    request.chosen = cw_problem_find_algorithm(problem, request.algorithm, error);
    if (!request.chosen)
        return false;
    if (!problem->section && request.overrides.count > 0)
        return cw_fail(error, CW_BAD_INPUT, "%s reads no scenario, so drop --set and --seed",
                       problem->name);
    if (!problem->section)
        return problem->solve(&request, result, error);
    struct cw_scenario scenario;
    cw_time start = cw_clock_now();
    if (!cw_scenario_load_with(problem->section, request.path, request.overrides, &scenario, error))
        return false;
    warn_of_radio(problem, &scenario);
    request.scenario = &scenario;
    request.loading_time = cw_clock_now() - start;
    bool solved = problem->solve(&request, result, error);
    cw_scenario_free(&scenario);
    if (!solved)
        cw_error_prefix(error, "%s", cw_text_name(request.path));
    return solved;
}

void cw_problem_note_stop(json_t *section, bool is_cut_short)
{
    json_object_set_new(section, "stopped", is_cut_short ? json_string("time_limit") : json_null());
}

void cw_problem_print_stop(const json_t *section, const char *label, FILE *stream)
{
    if (json_is_string(json_object_get(section, "stopped")))
        fprintf(stream, "%sat the time limit; --time-limit gives it longer\n", label);
}
