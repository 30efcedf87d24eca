/* cellweave solve cells */
#include <string.h>

#include "common/clock.h"
#include "emulator/cells_json.h"
#include "emulator/solve/problem.h"
#include "solvers/cells/exact.h"

enum {
    EXACT_TIME_LIMIT_S = 60, /* without --time-limit */
    UNASKED_NODES = 50,      /* without --algorithm: counted, so that the answer is repeatable */
};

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

static bool write_model(const struct cw_network *network, FILE *stream, struct cw_error *error)
{
    struct cw_lp lp = {0};
    bool is_built = cw_cells_exact_model(network, &lp, error);
    if (is_built)
        cw_lp_write_mps(&lp, "cells", stream);
    cw_lp_free(&lp);
    return is_built;
}

static bool solve(const struct cw_solve_request *request, json_t *result, struct cw_error *error)
{
    const struct cw_cells_solver *solver = find_solver(request->algorithm, error);
    struct cw_scenario scenario;
    if (!solver || !cw_scenario_load(request->path, request->overrides, &scenario, error))
        return false;
    struct cw_network network = cw_scenario_network(&scenario);
    struct cw_cells_request task = {&network, scenario.seed, request->deadline, 0};
    if (!request->algorithm && cw_cells_exact_is_practical(&network)) {
        solver = &cw_cells_exact;
        task.node_limit = UNASKED_NODES;
    } else if (solver == &cw_cells_exact && !task.deadline.now) {
        task.deadline = cw_deadline_after(cw_clock_now, EXACT_TIME_LIMIT_S);
    }
    struct cw_plan plan = {0};
    bool solved = (!request->mps || write_model(&network, request->mps, error)) &&
                  solver->solve(&task, &plan, error);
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
