/* cellweave solve cells */
#include <string.h>

#include "emulator/cells_json.h"
#include "emulator/solve/problem.h"

static const struct cw_cells_solver *find_solver(const char *name, struct cw_error *error)
{
    char known[256] = "";
    for (const struct cw_cells_solver *const *solver = cw_cells_solvers; *solver; solver++) {
        if (!name || strcmp(name, (*solver)->name) == 0)
            return *solver;
        size_t used = strlen(known);
        snprintf(known + used, sizeof known - used, "%s%s", used ? ", " : "", (*solver)->name);
    }
    cw_error_set(error, CW_BAD_INPUT, "cells has no algorithm '%s'; choose from %s", name, known);
    return NULL;
}

static bool solve(const struct cw_solve_request *request, json_t *result, struct cw_error *error)
{
    const struct cw_cells_solver *solver = find_solver(request->algorithm, error);
    struct cw_scenario scenario;
    if (!solver || !cw_scenario_load(request->path, request->overrides, &scenario, error))
        return false;
    struct cw_network network = cw_scenario_network(&scenario);
    struct cw_plan plan = {0};
    bool solved = solver->solve(
        &(struct cw_cells_request){&network, scenario.seed, request->deadline}, &plan, error);
    if (solved)
        json_object_set_new(result, "cells", cw_cells_json(solver->name, &network, &plan));
    free(plan.links.items);
    free(network.stations.items);
    cw_scenario_free(&scenario);
    return solved;
}

static void print(const json_t *result, FILE *stream)
{
    const json_t *cells = json_object_get(result, "cells");
    cw_cells_print_links(cells, stream);
    cw_cells_print_summary(cells, stream);
}

const struct cw_problem cw_problem_cells = {
    .name = "cells",
    .summary = "give users stations, channels and powers; FILE is a scenario",
    .solve = solve,
    .print = print,
};
