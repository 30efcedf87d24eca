#include "workbench/solve/cells/shared.h"

#include <string.h>

#include "emulator/scenes/cell/scenario.h"
#include "emulator/scenes/cell/shared/json.h"
#include "node/host/clock.h"
#include "radio/air_of_network.h"
#include "solvers/shared_air/central.h"
#include "workbench/solve/cells/picture.h"

/* By objective: the field that `bound_bps` bounds, and its name for a person. */
static const struct {
    const char *field, *words;
} measures[] = {
    [CW_OBJECTIVE_PROPORTIONAL] = {"score_bps", "score"},
    [CW_OBJECTIVE_THROUGHPUT] = {"throughput_bps", "throughput"},
    [CW_OBJECTIVE_MAX_MIN] = {"least_rate_bps", "lowest rate"},
};

static json_t *answer_json(const struct cw_air_solver *solver, const struct cw_network *network,
                           const struct cw_air_problem *problem, const struct cw_air_answer *answer)
{
    json_t *cells = cw_shared_cells_json(solver->name, network, problem->air, &answer->plan);
    json_object_set_new(cells, "objective", json_string(cw_objective_names[problem->objective]));
    if (solver == &cw_air_exact) {
        json_object_set_new(cells, "bound_bps", json_real(answer->bound_bps));
        json_object_set_new(cells, "optimal", json_boolean(answer->is_optimal));
    }
    cw_problem_note_stop(cells, answer->is_cut_short);
    return cells;
}

bool cw_solve_shared_cells(const struct cw_solve_request *request, json_t *result,
                           struct cw_error *error)
{
    const struct cw_scenario *scenario = request->scenario;
    struct cw_phrase complaint = {0};
    cw_phrase_add(&complaint, "on %s air, cells has no algorithm",
                  cw_air_names[scenario->spectrum.air]);
    const struct cw_air_solver *solver =
        cw_name_table_find((struct cw_name_table){CW_ROWS(cw_air_solvers), .holds_pointers = true},
                           request->algorithm, complaint.text, error);
    if (!solver)
        return false;
    if (request->mps)
        return cw_fail(error, CW_BAD_INPUT,
                       "shared air has no linear model to write; leave out --mps");
    struct cw_network network = cw_scenario_network(scenario);
    struct cw_air air;
    cw_air_of_network(&air, &network);
    struct cw_air_problem problem = {
        &air, cw_objective_named(cw_cell_settings(&scenario->agent)->objective), scenario->seed,
        request->deadline};
    if (solver == &cw_air_exact && !problem.deadline.now)
        problem.deadline = cw_deadline_after(cw_clock_now, CW_CELLS_EXACT_TIME_LIMIT_S);
    struct cw_air_answer answer = solver->solve(&problem);
    json_t *cells = answer_json(solver, &network, &problem, &answer);
    json_object_set_new(result, "cells", cells);
    cw_shared_cells_draw(cells, &network, &answer.plan, request->picture);
    size_t off = cw_air_count_off(&air, &answer.plan);
    cw_air_plan_free(&answer.plan);
    cw_air_free(&air);
    free(network.stations.items);
    return off == 0 || cw_fail(error, CW_NO_ANSWER,
                               "found no plan that has every access point on and harms no primary "
                               "user; this one leaves %zu off",
                               off);
}

void cw_print_shared_cells(const json_t *cells, FILE *stream)
{
    cw_shared_cells_print_radios(cells, stream);
    cw_shared_cells_print_summary(cells, stream);
    double bound_bps = cw_json_number(cells, "bound_bps");
    size_t objective = 0;
    while (strcmp(cw_objective_names[objective], cw_json_string(cells, "objective")) != 0)
        objective++;
    if (json_is_true(json_object_get(cells, "optimal")))
        fprintf(stream, "bound        this plan's %s is optimal\n", measures[objective].words);
    else if (bound_bps > 0)
        fprintf(stream,
                "bound        %.3f Mbit/s: this plan's %s is at least %.1f%% of the optimum\n",
                bound_bps / 1e6, measures[objective].words,
                floor(1000 * cw_json_number(cells, measures[objective].field) / bound_bps) / 10);
}
