/* cellweave solve fairness */
#include "emulator/scenes/cell/scenario.h"
#include "solvers/fairness/model.h"
#include "workbench/solve/cells/picture.h"
#include "workbench/solve/fairness/json.h"
#include "workbench/solve/problem.h"

/* Without a stream, it only tells whether the model could be written. */
static bool write_model(const struct cw_fair_map *map, size_t served, FILE *stream,
                        struct cw_error *error)
{
    struct cw_fair_model model = {0};
    if (!cw_fair_model_of_max_min(map, served, &model))
        return cw_fail(error, CW_BAD_INPUT,
                       "too large for --mps: possible links x (users + primary users) passes the "
                       "limit of %d",
                       CW_FAIR_MAX_TERMS);
    if (stream)
        cw_lp_write_mps(&model.lp, "fairness", stream);
    cw_fair_model_free(&model);
    return true;
}

static bool solve_map(const struct cw_fair_solver *solver, const struct cw_fair_request *request,
                      const struct cw_solve_request *outputs, json_t *result,
                      struct cw_error *error)
{
    FILE *mps = outputs->mps;
    const struct cw_fair_map *map = request->map;
    if (mps && !write_model(map, 0, NULL, error))
        return false;
    if (!solver)
        solver = cw_fair_default_solver(map);
    struct cw_fair_answer answer = solver->solve(request);
    json_t *section = cw_fairness_json(solver->name, map, &answer);
    json_object_set_new(result, "fairness", section);
    cw_cells_draw(solver->name, map->network, &answer.plan, outputs->picture);
    free(answer.plan.links.items);
    return (!mps || write_model(map, answer.plan.links.count, mps, error)) &&
           cw_fairness_check_all_served(section, error);
}

static bool solve(const struct cw_solve_request *request, json_t *result, struct cw_error *error)
{
    const struct cw_fair_solver *solver = request->algorithm ? request->chosen : NULL;
    struct cw_network network = cw_scenario_network(request->scenario);
    struct cw_fair_map map;
    bool solved = cw_fair_map_init(&map, &network, error);
    if (solved) {
        solved = solve_map(
            solver, &(struct cw_fair_request){&map, request->scenario->seed, request->deadline},
            request, result, error);
        cw_fair_map_free(&map);
    }
    free(network.stations.items);
    return solved;
}

const struct cw_problem cw_problem_fairness = {
    .name = "fairness",
    .summary = "serve every user, and make the smallest rate largest; FILE is a scenario",
    .default_time_limit_s = 60,
    .algorithms = {CW_ROWS(cw_fair_solvers), .holds_pointers = true},
    .section = "spectrum",
    .solve = solve,
    .print = cw_fairness_print,
};
