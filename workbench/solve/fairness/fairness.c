/* cellweave solve fairness */
#include <string.h>

#include "common/json.h"
#include "emulator/scenes/cell/json.h"
#include "emulator/scenes/cell/scenario.h"
#include "solvers/fairness/fairness.h"
#include "solvers/fairness/model.h"
#include "solvers/fairness/occupancy.h"
#include "workbench/solve/cells/picture.h"
#include "workbench/solve/problem.h"

struct wording {
    const char *key, *text;
};

enum reason {
    OUT_OF_REACH,
    PRIMARIES,
    CROWDED_OUT,
};

static const struct wording reasons[] = {
    [OUT_OF_REACH] = {"out_of_reach", "out of every station's reach"},
    [PRIMARIES] = {"primaries", "barred from every channel by primaries"},
    [CROWDED_OUT] = {"crowded_out", "crowded out by the other users"},
};

static const struct wording stops[] = {
    [CW_FAIR_OUT_OF_TIME] = {"time_limit", "at the time limit; --time-limit gives it longer"},
    [CW_FAIR_TOO_LARGE] = {"size", "because the integer programme would be too large"},
    [CW_FAIR_ROUNDING] = {"rounding", "because rounding left a programme unsettled"},
};

static json_t *unserved_json(const struct cw_fair_map *map, const struct cw_plan *plan)
{
    CW_SCRATCH bool *is_served = cw_alloc(map->users, sizeof *is_served);
    for (size_t i = 0; i < plan->links.count; i++)
        is_served[plan->links.items[i].user] = true;
    json_t *unserved = json_array();
    for (size_t user = 0; user < map->users; user++) {
        if (is_served[user])
            continue;
        enum reason reason = CROWDED_OUT;
        if (map->first_option[user] == map->first_option[user + 1])
            reason = cw_fair_map_reaches(map, user) ? PRIMARIES : OUT_OF_REACH;
        const char *id = map->network->surroundings.sites[CW_USERS].items[user].id;
        json_array_append_new(unserved,
                              json_pack("{ss ss}", "user", id, "reason", reasons[reason].key));
    }
    return unserved;
}

static json_t *answer_json(const char *algorithm, const struct cw_fair_map *map,
                           const struct cw_fair_answer *answer)
{
    json_t *section = json_pack(
        "{ss sb sb sf sf so? sI sI ss?}", "algorithm", algorithm, "all_served",
        answer->plan.links.count == map->users, "optimal", cw_fair_is_optimal(map, answer),
        "min_rate_bps", cw_fair_plan_slowest_bps(map, &answer->plan, 0), "bound_bps",
        answer->bound_bps, "relaxation_bps", json_real(answer->relaxation_bps),
        "users_served_bound", (json_int_t)answer->most_served, "rounds", (json_int_t)answer->rounds,
        "stopped", stops[answer->stop].key);
    json_object_update_new(section, cw_cells_json(algorithm, map->network, &answer->plan));
    json_object_set_new(section, "unserved", unserved_json(map, &answer->plan));
    return section;
}

static bool has_reason(const json_t *entry, size_t reason)
{
    return strcmp(cw_json_string(entry, "reason"), reasons[reason].key) == 0;
}

static size_t count_unserved(const json_t *section, size_t reason)
{
    const json_t *unserved = json_object_get(section, "unserved");
    size_t count = 0;
    for (size_t i = 0; i < json_array_size(unserved); i++)
        count += has_reason(json_array_get(unserved, i), reason);
    return count;
}

/* Fails with CW_NO_ANSWER if the section leaves users out, saying whether that is unavoidable. */
static bool check_all_served(const json_t *section, struct cw_error *error)
{
    if (cw_json_flag(section, "all_served"))
        return true;
    char causes[256] = "";
    for (size_t reason = 0; reason < CW_COUNT(reasons); reason++) {
        size_t used = strlen(causes), count = count_unserved(section, reason);
        if (count > 0)
            snprintf(causes + used, sizeof causes - used, "%s%zu %s", used ? ", " : "", count,
                     reasons[reason].text);
    }
    double users = cw_json_number(section, "users");
    return cw_fail(error, CW_NO_ANSWER, "%s: this plan serves %.0f of %.0f, and leaves %s",
                   cw_json_number(section, "users_served_bound") < users
                       ? "not every user can be served"
                       : "found no plan that serves every user, though one may exist",
                   cw_json_number(section, "users_served"), users, causes);
}

static void print_unserved(const json_t *section, FILE *stream)
{
    const json_t *unserved = json_object_get(section, "unserved");
    for (size_t reason = 0; reason < CW_COUNT(reasons); reason++) {
        if (count_unserved(section, reason) == 0)
            continue;
        fprintf(stream, "not served   %s", reasons[reason].text);
        char separator = ':';
        for (size_t i = 0; i < json_array_size(unserved); i++) {
            const json_t *entry = json_array_get(unserved, i);
            if (has_reason(entry, reason)) {
                fprintf(stream, "%c %s", separator, cw_json_string(entry, "user"));
                separator = ',';
            }
        }
        fputc('\n', stream);
    }
}

/* In a `cells` section the bound is on throughput. Here it is on the lowest rate. */
static void print_throughput(const json_t *section, FILE *stream)
{
    json_auto_t *cells = cw_need(json_copy((json_t *)section));
    json_object_del(cells, "bound_bps");
    json_object_del(cells, "optimal");
    cw_cells_print_summary(cells, stream);
}

/* Prints the section of a whole result. */
static void print(const json_t *result, FILE *stream)
{
    const json_t *section = json_object_get(result, "fairness");
    cw_cells_print_links(section, stream);
    print_throughput(section, stream);
    fprintf(stream, "lowest rate  %.3f Mbit/s", cw_json_number(section, "min_rate_bps") / 1e6);
    if (cw_json_flag(section, "optimal"))
        fputs(", proven the best\n", stream);
    else
        fprintf(stream, "; no plan for as many users has more than %.3f\n",
                cw_json_number(section, "bound_bps") / 1e6);
    if (cw_json_number(section, "relaxation_bps") > 0)
        fprintf(stream, "upper bound  %.3f Mbit/s, by relaxation\n",
                cw_json_number(section, "relaxation_bps") / 1e6);
    if (!cw_json_flag(section, "all_served"))
        fprintf(stream, "users        no plan serves more than %.0f\n",
                cw_json_number(section, "users_served_bound"));
    print_unserved(section, stream);
    for (size_t i = 0; i < CW_COUNT(stops); i++)
        if (stops[i].key && strcmp(stops[i].key, cw_json_string(section, "stopped")) == 0)
            fprintf(stream, "stopped      %s\n", stops[i].text);
}

/* Without a stream, it only tells whether the model could be written. */
static bool write_model(const struct cw_fair_map *map, size_t served, FILE *stream,
                        struct cw_error *error)
{
    CW_SCOPED(cw_fair_model) model = {0};
    if (!cw_fair_model_of_max_min(map, served, &model))
        return cw_fail(error, CW_BAD_INPUT,
                       "too large for --mps: possible links x (users + primary users) passes the "
                       "limit of %d",
                       CW_FAIR_MAX_TERMS);
    if (stream)
        cw_lp_write_mps(&model.lp, "fairness", stream);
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
    json_t *section = answer_json(solver->name, map, &answer);
    json_object_set_new(result, "fairness", section);
    cw_cells_draw(solver->name, map->network, &answer.plan, outputs->picture);
    free(answer.plan.links.items);
    return (!mps || write_model(map, answer.plan.links.count, mps, error)) &&
           check_all_served(section, error);
}

static bool solve(const struct cw_solve_request *request, json_t *result, struct cw_error *error)
{
    if (request->scenario->spectrum.air != CW_AIR_EXCLUSIVE)
        return cw_fail(error, CW_BAD_INPUT,
                       "fairness plans exclusive air; on shared air, use solve cells with --set "
                       "agent.objective=max-min");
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
    .print = print,
};
