/* cellweave solve alignment */
#include "solvers/alignment/model.h"
#include "workbench/scenario/load.h"
#include "workbench/solve/alignment/output.h"
#include "workbench/solve/alignment/section.h"
#include "workbench/solve/problem.h"

/* Of links in all sets and groups. */
enum {
    MAX_BASELINE_ENTRIES = 20000,
    MAX_MPS_ENTRIES = 1000000,
};

static const struct algorithm {
    const char *name;
    cw_align_solver *solve; /* NULL without alignment */
    size_t max_entries;
} algorithms[] = {
    {"exact", cw_align_exact, CW_SETS_MAX_ENTRIES},
    {"branch-and-bound", cw_align_branch, MAX_BASELINE_ENTRIES},
    {"greedy", cw_align_greedy, MAX_BASELINE_ENTRIES},
    {"no-alignment", NULL, CW_SETS_MAX_ENTRIES},
    {0},
};

static bool check_size(const struct cw_link_sets *sets, const char *purpose, size_t limit,
                       struct cw_error *error)
{
    size_t entries = sets->members.count + sets->grouped.count;
    return entries <= limit ||
           cw_fail(error, CW_BAD_INPUT,
                   "too large for %s: the %zu link sets have %zu entries, and the limit is %zu",
                   purpose, sets->sets.count, entries, limit);
}

static bool find_sets(const struct cw_link_graph *graph, const struct cw_alignment *section,
                      enum cw_sharing sharing, struct cw_link_sets *sets, struct cw_error *error)
{
    if (cw_link_sets_find(sets, graph, section->interference_threshold_w, sharing, error))
        return true;
    struct cw_error cause = *error;
    return cw_fail(error, CW_BAD_INPUT,
                   "%s; use fewer nodes, lower planning.links_per_node, or list planning.links",
                   cause.message);
}

/* `task` has the sets to solve over; without alignment they are the same as `unaligned`. */
static bool schedule(const struct algorithm *algorithm, const struct cw_deployment *deployment,
                     const struct cw_align_request *task, const struct cw_link_sets *unaligned,
                     const struct cw_solve_request *request, json_t *result, struct cw_error *error)
{
    if (request->mps) {
        CW_SCOPED(cw_lp) lp = cw_align_exact_model(task);
        cw_lp_write_mps(&lp, "alignment", request->mps);
    }
    struct cw_align_request plain = *task;
    plain.sets = unaligned;
    plain.deadline = cw_deadline_share(task->deadline, algorithm->solve ? 0.5 : 1);
    CW_SCOPED(cw_align_plan) without = cw_align_plan_make(&plain), with = cw_align_plan_make(task);
    cw_align_exact(&plain, &without);
    if (algorithm->solve)
        algorithm->solve(task, &with);
    struct cw_align_outcome outcome = {algorithm->name, deployment, task,
                                       algorithm->solve ? &with : &without, &without};
    json_object_set_new(result, "alignment", cw_align_json(&outcome));
    if (request->picture)
        cw_align_draw(&outcome, request->picture);
    bool carries =
        outcome.plan->throughput_bps > 0 ||
        cw_fail(error, CW_NO_ANSWER, "%s",
                outcome.plan->stop == CW_ALIGN_FINISHED
                    ? "no session has a path; raise backhaul.relay_power_w, or add relays"
                    : "stopped before any traffic was scheduled; try a longer --time-limit");
    return carries;
}

static bool solve_deployment(const struct algorithm *algorithm,
                             const struct cw_deployment *deployment,
                             const struct cw_alignment *section,
                             const struct cw_solve_request *request, json_t *result,
                             struct cw_error *error)
{
    CW_SCRATCH struct cw_align_session *sessions =
        cw_alloc(section->sessions.count, sizeof *sessions);
    for (size_t i = 0; i < section->sessions.count; i++)
        sessions[i] =
            (struct cw_align_session){deployment->node_of[section->sessions.items[i].from],
                                      deployment->node_of[section->sessions.items[i].to]};
    CW_SCOPED(cw_link_sets) aligned = {0}, unaligned = {0};
    struct cw_align_request task = {algorithm->solve ? &aligned : &unaligned,
                                    sessions,
                                    (uint32_t)section->sessions.count,
                                    section->epsilon,
                                    section->max_branches,
                                    request->deadline};
    const struct cw_link_graph *graph = &deployment->graph;
    return find_sets(graph, section, CW_SHARING_NONE, &unaligned, error) &&
           (!algorithm->solve || find_sets(graph, section, section->sharing, &aligned, error)) &&
           check_size(task.sets, algorithm->name, algorithm->max_entries, error) &&
           (!request->mps || check_size(task.sets, "--mps", MAX_MPS_ENTRIES, error)) &&
           schedule(algorithm, deployment, &task, &unaligned, request, result, error);
}

static bool solve(const struct cw_solve_request *request, json_t *result, struct cw_error *error)
{
    const struct algorithm *algorithm = request->chosen;
    request->scenario->surroundings.sites[CW_USERS].count = 0; /* no session can use their links */
    struct cw_deployment deployment;
    bool solved = cw_deployment_init(&deployment, request->scenario, error);
    if (solved) {
        solved = solve_deployment(algorithm, &deployment,
                                  cw_scenario_section(request->scenario, &cw_section_alignment),
                                  request, result, error);
        cw_deployment_free(&deployment);
    }
    return solved;
}

const struct cw_problem cw_problem_alignment = {
    .name = "alignment",
    .summary = "carry the most traffic with interference alignment; FILE has `alignment`",
    .default_time_limit_s = 30,
    .algorithms = {CW_ROWS(algorithms)},
    .section = "alignment",
    .solve = solve,
    .print = cw_align_print,
};
