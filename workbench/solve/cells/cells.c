/* cellweave solve cells */
#include "emulator/scenes/cell/json.h"
#include "emulator/scenes/cell/scenario.h"
#include "node/host/clock.h"
#include "node/roles/cell/role.h"
#include "solvers/cells/exact.h"
#include "solvers/cells/rounds.h"
#include "workbench/solve/cells/picture.h"
#include "workbench/solve/cells/shared.h"
#include "workbench/solve/problem.h"

enum {
    UNASKED_NODES = 50, /* without --algorithm: counted, so that the answer is repeatable */
};

/* The part of the watchdog's margin that a first plan and its output may use. */
#define FIRST_PLAN_GRACE_S 1.0

/* Leaves time to write the output, which takes about as long as reading the scenario did. */
static struct cw_deadline cutoff_after(struct cw_deadline deadline, cw_time reading)
{
    if (deadline.now)
        deadline.at += cw_time_from_s(FIRST_PLAN_GRACE_S) - reading;
    return deadline;
}

static bool write_model(const struct cw_network *network, FILE *stream, struct cw_error *error)
{
    struct cw_lp lp = {0};
    bool is_built = cw_cells_exact_model(network, &lp, error);
    if (is_built)
        cw_lp_write_mps(&lp, "cells", stream);
    cw_lp_free(&lp);
    return is_built;
}

static bool add_rounds(const struct cw_cells_solver *solver, const struct cw_cells_request *task,
                       const struct cw_plan *first, json_t *cells, struct cw_error *error)
{
    struct cw_rounds rounds = {0};
    bool solved = cw_rounds_plan(&rounds, first, solver, task, error);
    double *rates_bps = cw_rounds_rates_bps(&rounds, task->network);
    json_t *section = cw_round_robin_json(task->network, rates_bps), *plans = json_array();
    for (size_t i = 0; i < rounds.plans.count; i++) {
        json_t *round = cw_cells_json(solver->name, task->network, &rounds.plans.items[i]);
        json_array_append_new(plans, json_pack("{sO sO}", "throughput_bps",
                                               json_object_get(round, "throughput_bps"), "links",
                                               json_object_get(round, "links")));
        json_decref(round);
    }
    json_object_set_new(section, "rounds", plans);
    json_object_set_new(cells, "round_robin", section);
    cw_problem_note_stop(cells, first->is_cut_short || rounds.is_cut_short);
    free(rates_bps);
    cw_rounds_free(&rounds);
    return solved;
}

static bool solve(const struct cw_solve_request *request, json_t *result, struct cw_error *error)
{
    if (request->scenario->spectrum.air != CW_AIR_EXCLUSIVE)
        return cw_solve_shared_cells(request, result, error);
    const struct cw_cells_solver *solver = cw_name_table_find(
        (struct cw_name_table){CW_ROWS(cw_cells_solvers), .holds_pointers = true},
        request->algorithm, "on exclusive air, cells has no algorithm", error);
    if (!solver)
        return false;
    struct cw_network network = cw_scenario_network(request->scenario);
    struct cw_cells_request task = {&network, request->scenario->seed, request->deadline, 0,
                                    cutoff_after(request->deadline, request->loading_time)};
    if (!request->algorithm && cw_cells_exact_is_practical(&network)) {
        solver = &cw_cells_exact;
        task.node_limit = UNASKED_NODES;
    } else if (solver == &cw_cells_exact && !task.deadline.now) {
        task.deadline = cw_deadline_after(cw_clock_now, CW_CELLS_EXACT_TIME_LIMIT_S);
    }
    struct cw_plan plan = {0};
    bool solved = (!request->mps || write_model(&network, request->mps, error)) &&
                  solver->solve(&task, &plan, error);
    if (solved) {
        json_t *cells = cw_cells_json(solver->name, &network, &plan);
        cw_problem_note_stop(cells, plan.is_cut_short);
        json_object_set_new(result, "cells", cells);
        cw_cells_draw(solver->name, &network, &plan, request->picture);
    }
    if (solved && cw_cell_settings(&request->scenario->agent)->fairness == CW_FAIRNESS_ROUND_ROBIN)
        solved = add_rounds(solver, &task, &plan, json_object_get(result, "cells"), error);
    free(plan.links.items);
    free(network.stations.items);
    return solved;
}

static void print_exclusive(const json_t *cells, FILE *stream)
{
    const json_t *rounds = json_object_get(json_object_get(cells, "round_robin"), "rounds");
    if (!rounds)
        cw_cells_print_links(cells, stream);
    for (size_t i = 0; i < json_array_size(rounds); i++) {
        fprintf(stream, "round %zu of %zu\n", i + 1, json_array_size(rounds));
        cw_cells_print_links(json_array_get(rounds, i), stream);
    }
    cw_cells_print_summary(cells, stream);
}

static void print(const json_t *result, FILE *stream)
{
    const json_t *cells = json_object_get(result, "cells");
    (json_object_get(cells, "radios") ? cw_print_shared_cells : print_exclusive)(cells, stream);
    cw_problem_print_stop(cells, "stopped      ", stream);
}

/* Those of cw_cells_solvers and cw_air_solvers. The scenario's air decides which apply. */
static const char *const algorithms[] = {"cooperative", "greedy", "exact",      "two-phase",
                                         "diga",        "mipa",   "least-used", "random",
                                         "full-reuse",  NULL};

const struct cw_problem cw_problem_cells = {
    .name = "cells",
    .summary = "give users stations, channels and powers; FILE is a scenario",
    .algorithms = {CW_ROWS(algorithms)},
    .section = "spectrum",
    .solve = solve,
    .print = print,
};
