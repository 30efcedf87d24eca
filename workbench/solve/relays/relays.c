/* cellweave solve relays */
#include "solvers/relay_sites/baselines/milp.h"
#include "workbench/scenario/load.h"
#include "workbench/solve/problem.h"
#include "workbench/solve/relays/output.h"

enum {
    MAX_MILP_PAIRS = 10000,
    MAX_MPS_PAIRS = 250000,
};

static const struct algorithm {
    const char *name;
    cw_placement_solver *solve;
    size_t max_pairs;
} algorithms[] = {
    {"exact", cw_placement_exact, CW_PLACEMENT_MAX_PAIRS},
    {"heuristic", cw_placement_heuristic, CW_PLACEMENT_MAX_PAIRS},
    {"milp", cw_placement_milp, MAX_MILP_PAIRS},
    {0},
};

static bool check_size(const struct cw_placement *placement, const char *purpose, size_t limit,
                       struct cw_error *error)
{
    size_t pairs = placement->candidates.count * placement->subscribers.count;
    return pairs <= limit ||
           cw_fail(error, CW_BAD_INPUT,
                   "too large for %s: candidates x subscribers is %zu, and the limit is %zu",
                   purpose, pairs, limit);
}

static bool check_demand_is_met(const struct cw_placement *placement,
                                const struct cw_placement_answer *answer,
                                const struct cw_placement_plan *plan, struct cw_error *error)
{
    if (plan->is_feasible)
        return true;
    if (answer->is_optimal)
        return cw_fail(error, CW_NO_ANSWER,
                       "the demand cannot be met: it needs a bandwidth of %.15g Hz, and "
                       "bandwidth_hz is %.15g",
                       ceil(plan->needed_hz), placement->bandwidth_hz);
    return cw_fail(
        error, CW_NO_ANSWER,
        "%s: the sites found need a bandwidth of %.15g Hz, none need less than %.15g, and "
        "bandwidth_hz is %.15g; %s",
        answer->least_needed_hz >= placement->bandwidth_hz
            ? "the demand cannot be met"
            : "found no plan that meets the demand, though one may exist",
        ceil(plan->needed_hz), floor(answer->least_needed_hz), placement->bandwidth_hz,
        answer->is_cut_short ? "try a longer --time-limit" : "try --algorithm exact");
}

static int by_position(const void *left, const void *right)
{
    uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

static bool place(const struct algorithm *algorithm, const struct cw_placement *placement,
                  const struct cw_solve_request *request, json_t *result, struct cw_error *error)
{
    CW_SCOPED(cw_placement_table) table;
    cw_placement_table_init(&table, placement);
    if (request->mps) {
        CW_SCOPED(cw_lp) lp = cw_placement_model(&table);
        cw_lp_write_mps(&lp, "relays", request->mps);
    }
    struct cw_placement_answer answer = algorithm->solve(&table, request->deadline);
    cw_sort(answer.sites, placement->relays, sizeof *answer.sites, by_position);
    struct cw_placement_plan plans[CW_RELAYINGS];
    for (enum cw_relaying relaying = 0; relaying < CW_RELAYINGS; relaying++)
        plans[relaying] = cw_placement_allocate(placement, answer.sites, relaying);
    const struct cw_placement_plan *plan = &plans[placement->relaying];
    json_object_set_new(result, "placement",
                        cw_placement_json(algorithm->name, &table, &answer, plans));
    if (request->picture)
        cw_placement_draw(placement, answer.sites, plan, request->picture);
    bool is_met = check_demand_is_met(placement, &answer, plan, error);
    for (size_t i = 0; i < CW_RELAYINGS; i++)
        free(plans[i].shares);
    free(answer.sites);
    return is_met;
}

static bool solve(const struct cw_solve_request *request, json_t *result, struct cw_error *error)
{
    const struct algorithm *algorithm = request->chosen;
    const struct cw_placement *placement =
        cw_scenario_section(request->scenario, &cw_section_placement);
    return check_size(placement, algorithm->name, algorithm->max_pairs, error) &&
           (!request->mps || check_size(placement, "--mps", MAX_MPS_PAIRS, error)) &&
           place(algorithm, placement, request, result, error);
}

const struct cw_problem cw_problem_relays = {
    .name = "relays",
    .summary = "choose relay sites and share the band for the most capacity; FILE has `placement`",
    .default_time_limit_s = 20,
    .algorithms = {CW_ROWS(algorithms)},
    .section = "placement",
    .solve = solve,
    .print = cw_placement_print,
};
