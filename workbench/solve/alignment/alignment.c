/* cellweave solve alignment */
#include <jansson.h>
#include <string.h>

#include "common/json.h"
#include "solvers/alignment/alignment.h"
#include "solvers/alignment/model.h"
#include "workbench/figures/picture.h"
#include "workbench/loader/load.h"
#include "workbench/solve/alignment/section.h"
#include "workbench/solve/problem.h"
#include "workbench/solve/routing/planning.h"

/* Of links in all sets and groups. */
enum {
    MAX_BASELINE_ENTRIES = 20000,
    MAX_MPS_ENTRIES = 1000000,
};

#define LEAST_SHARE 1e-12

struct outcome {
    const char *algorithm;
    const struct cw_deployment *deployment;
    const struct cw_align_request *request;
    const struct cw_align_plan *plan, *unaligned;
};

static const char *const stops[] = {
    [CW_ALIGN_FINISHED] = NULL,
    [CW_ALIGN_TIME_LIMIT] = "time_limit",
    [CW_ALIGN_BRANCH_LIMIT] = "max_branches",
    [CW_ALIGN_NUMERICAL_TROUBLE] = "numerical_trouble",
};

static const char *id_of(const struct outcome *outcome, uint32_t node)
{
    return outcome->deployment->sites[node].id;
}

static json_t *session_json(const struct outcome *outcome, uint32_t number)
{
    const struct cw_link_graph *graph = &outcome->deployment->graph;
    struct cw_align_session session = outcome->request->sessions[number];
    CW_SCRATCH double *flows_bps =
        cw_clone(&outcome->plan->flows_bps[(size_t)number * graph->link_count], graph->link_count,
                 sizeof *flows_bps);
    uint32_t *links = cw_alloc(graph->node_count, sizeof *links), count;
    json_t *paths = json_array();
    double total_bps = 0, rate_bps;
    while ((count = cw_align_take_path(graph, session, flows_bps, links, &rate_bps)) > 0) {
        json_t *nodes = json_pack("[s]", id_of(outcome, session.from));
        for (uint32_t i = 0; i < count; i++)
            json_array_append_new(nodes, json_string(id_of(outcome, graph->links[links[i]].to)));
        json_array_append_new(paths, json_pack("{so sf}", "nodes", nodes, "rate_bps", rate_bps));
        total_bps += rate_bps;
    }
    for (uint32_t link = 0; link < graph->link_count; link++)
        flows_bps[link] = graph->links[link].capacity_bps;
    bool is_reachable = cw_align_take_path(graph, session, flows_bps, links, &rate_bps) > 0;
    free(links);
    return json_pack("{ss ss sb sf so}", "from", id_of(outcome, session.from), "to",
                     id_of(outcome, session.to), "reachable", is_reachable, "throughput_bps",
                     total_bps, "paths", paths);
}

static json_t *turn_json(const struct outcome *outcome, size_t set)
{
    const struct cw_link_sets *sets = outcome->request->sets;
    struct cw_sets_span members = sets->sets.items[set].members;
    json_t *links = json_array();
    for (uint32_t member = members.first; member < members.end; member++) {
        const struct cw_radio_link *link = &sets->graph->links[sets->members.items[member]];
        json_array_append_new(links, json_pack("{ss ss sf sf}", "from", id_of(outcome, link->from),
                                               "to", id_of(outcome, link->to), "degrees_of_freedom",
                                               outcome->plan->freedoms[member], "capacity_bps",
                                               link->capacity_bps));
    }
    return json_pack("{sf so}", "time_share", outcome->plan->shares[set], "links", links);
}

static json_t *outcome_json(const struct outcome *outcome)
{
    const struct cw_align_plan *plan = outcome->plan;
    const struct cw_link_sets *sets = outcome->request->sets;
    json_t *sessions = json_array(), *schedule = json_array();
    for (uint32_t i = 0; i < outcome->request->session_count; i++)
        json_array_append_new(sessions, session_json(outcome, i));
    for (size_t set = 0; plan->throughput_bps > 0 && set < sets->sets.count; set++)
        if (plan->shares[set] > LEAST_SHARE)
            json_array_append_new(schedule, turn_json(outcome, set));
    return json_pack(
        "{ss sf sf sf sb sb ss? sI sI sI so so}", "algorithm", outcome->algorithm, "throughput_bps",
        plan->throughput_bps, "unaligned_throughput_bps", outcome->unaligned->throughput_bps,
        "bound_bps", fmax(plan->bound_bps, plan->throughput_bps), "optimal",
        plan->throughput_bps >= plan->bound_bps * (1 - 1e-6), "unaligned_optimal",
        outcome->unaligned->stop == CW_ALIGN_FINISHED, "stopped", stops[plan->stop], "links",
        (json_int_t)sets->graph->link_count, "sets", (json_int_t)sets->sets.count, "programmes",
        (json_int_t)plan->steps, "sessions", sessions, "schedule", schedule);
}

static void print_session(const json_t *session, FILE *stream)
{
    fprintf(stream, "%s to %s: ", cw_json_string(session, "from"), cw_json_string(session, "to"));
    if (cw_json_flag(session, "reachable"))
        fprintf(stream, "%.3f Mbit/s\n", cw_json_number(session, "throughput_bps") / 1e6);
    else
        fputs("no path\n", stream);
    const json_t *paths = json_object_get(session, "paths");
    for (size_t i = 0; i < json_array_size(paths); i++) {
        const json_t *path = json_array_get(paths, i), *nodes = json_object_get(path, "nodes");
        fprintf(stream, "%8.3f", cw_json_number(path, "rate_bps") / 1e6);
        for (size_t k = 0; k < json_array_size(nodes); k++)
            fprintf(stream, "%s%s", k ? " > " : "  ", json_string_value(json_array_get(nodes, k)));
        fputc('\n', stream);
    }
}

static void print_turn(const json_t *turn, FILE *stream)
{
    const json_t *links = json_object_get(turn, "links");
    fprintf(stream, "%7.1f%%", 100 * cw_json_number(turn, "time_share"));
    for (size_t i = 0; i < json_array_size(links); i++) {
        const json_t *link = json_array_get(links, i);
        fprintf(stream, "%s %s > %s (%.2f)", i ? "," : " ", cw_json_string(link, "from"),
                cw_json_string(link, "to"), cw_json_number(link, "degrees_of_freedom"));
    }
    fputc('\n', stream);
}

static void print(const json_t *result, FILE *stream)
{
    const json_t *section = json_object_get(result, "alignment");
    const json_t *sessions = json_object_get(section, "sessions"),
                 *schedule = json_object_get(section, "schedule");
    for (size_t i = 0; i < json_array_size(sessions); i++)
        print_session(json_array_get(sessions, i), stream);
    if (json_array_size(schedule) > 0)
        fputs("\n    time  links (degrees of freedom)\n", stream);
    for (size_t i = 0; i < json_array_size(schedule); i++)
        print_turn(json_array_get(schedule, i), stream);
    fprintf(stream, "\nalgorithm          %s, over %.0f sets of %.0f links\n",
            cw_json_string(section, "algorithm"), cw_json_number(section, "sets"),
            cw_json_number(section, "links"));
    fprintf(stream, "throughput         %.3f Mbit/s",
            cw_json_number(section, "throughput_bps") / 1e6);
    const char *scope = strcmp(cw_json_string(section, "algorithm"), "no-alignment") == 0
                            ? " without alignment"
                            : "";
    if (cw_json_flag(section, "optimal"))
        fprintf(stream, ", proven the best%s\n", scope);
    else
        fprintf(stream, "; no plan%s has more than %.3f\n", scope,
                cw_json_number(section, "bound_bps") / 1e6);
    fprintf(stream, "without alignment  %.3f Mbit/s%s\n",
            cw_json_number(section, "unaligned_throughput_bps") / 1e6,
            cw_json_flag(section, "unaligned_optimal") ? "" : " or more");
    if (*cw_json_string(section, "stopped"))
        fprintf(stream, "stopped by         %s\n", cw_json_string(section, "stopped"));
}

/* Arrows stop short of the nodes, and keep to their right by `lane` so that none hides another. */
static struct cw_figure arrow(struct cw_point from, struct cw_point to, double lane)
{
    double x = to.x_m - from.x_m, y = to.y_m - from.y_m, aside = 0.03 * (lane + 1), end = 0.08;
    return (struct cw_figure){.shape = CW_ARROW,
                              .a = {from.x_m + end * x + aside * y, from.y_m + end * y - aside * x},
                              .b = {to.x_m - end * x + aside * y, to.y_m - end * y - aside * x}};
}

static void draw_turn(const struct outcome *outcome, size_t set, unsigned number, unsigned *lanes,
                      struct cw_picture *picture)
{
    const struct cw_link_sets *sets = outcome->request->sets;
    const struct cw_deployment_site *sites = outcome->deployment->sites;
    struct cw_sets_span members = sets->sets.items[set].members;
    char legend[64], text[3 * CW_ID_SIZE];
    snprintf(legend, sizeof legend, "set %u, %.1f%% of the time", number + 1,
             100 * outcome->plan->shares[set]);
    for (uint32_t member = members.first; member < members.end; member++) {
        uint32_t link = sets->members.items[member], from = sets->graph->links[link].from,
                 to = sets->graph->links[link].to;
        double freedom = outcome->plan->freedoms[member];
        if (freedom < 1e-9)
            continue;
        snprintf(text, sizeof text, "set %u: %s > %s, %.2f degrees of freedom", number + 1,
                 sites[from].id, sites[to].id, freedom);
        struct cw_figure figure = arrow(sites[from].at, sites[to].at, lanes[link]++);
        figure.colour = number % CW_SERIES;
        figure.weight = 0.5 + 1.5 * freedom;
        figure.legend = legend;
        figure.text = text;
        cw_picture_add(picture, figure);
    }
}

static void draw(const struct outcome *outcome, struct cw_picture *picture)
{
    const struct cw_link_graph *graph = &outcome->deployment->graph;
    const struct cw_deployment_site *sites = outcome->deployment->sites;
    const struct cw_align_request *request = outcome->request;
    cw_picture_title(picture, "Concurrent link sets: %.3f Mbit/s, and %.3f without alignment",
                     outcome->plan->throughput_bps / 1e6, outcome->unaligned->throughput_bps / 1e6);
    for (const struct cw_radio_link *link = graph->links; link < graph->links + graph->link_count;
         link++)
        cw_picture_add(picture,
                       (struct cw_figure){CW_LINE, sites[link->from].at, sites[link->to].at,
                                          CW_GREY, 0.3, .legend = "link"});
    unsigned *lanes = cw_alloc(graph->link_count, sizeof *lanes), number = 0;
    for (size_t set = 0; outcome->plan->throughput_bps > 0 && set < request->sets->sets.count;
         set++)
        if (outcome->plan->shares[set] > LEAST_SHARE)
            draw_turn(outcome, set, number++, lanes, picture);
    free(lanes);
    for (uint32_t i = 0; i < request->session_count; i++) {
        cw_picture_add(picture,
                       (struct cw_figure){CW_RING, sites[request->sessions[i].from].at,
                                          .colour = CW_GREEN, .weight = 3, .legend = "source"});
        cw_picture_add(picture, (struct cw_figure){CW_RING, sites[request->sessions[i].to].at,
                                                   .colour = CW_RED, .weight = 3.6,
                                                   .legend = "destination"});
    }
    for (uint32_t node = 0; node < graph->node_count; node++)
        cw_picture_add(picture, (struct cw_figure){CW_LABEL, sites[node].at, .colour = CW_BLACK,
                                                   .text = sites[node].id});
}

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
    struct outcome outcome = {algorithm->name, deployment, task,
                              algorithm->solve ? &with : &without, &without};
    json_object_set_new(result, "alignment", outcome_json(&outcome));
    if (request->picture)
        draw(&outcome, request->picture);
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
    .print = print,
};
