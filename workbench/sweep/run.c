#include "workbench/sweep/run.h"

#include <time.h>

#include "common/json.h"
#include "common/output.h"
#include "emulator/run/result.h"
#include "emulator/scenes/table.h"
#include "node/host/clock.h"
#include "workbench/loader/load.h"
#include "workbench/sweep/identity.h"
#include "workbench/sweep/store.h"

/* NOLINTNEXTLINE(misc-no-recursion): results are a few levels deep */
static void flatten(json_t *object, const char *prefix, json_t *figures)
{
    for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at)) {
        json_t *value = json_object_iter_value(at);
        const char *suffix = json_is_object(value) ? "." : json_is_array(value) ? ".count" : "";
        CW_SCRATCH char *path = cw_format("%s%s%s", prefix, json_object_iter_key(at), suffix);
        if (json_is_object(value))
            flatten(value, path, figures);
        else if (json_is_array(value))
            json_object_set_new(figures, path, json_integer((json_int_t)json_array_size(value)));
        else if (!json_is_string(value))
            json_object_set(figures, path, value);
    }
}

static void add_overhead(const struct cw_scenario *scenario, json_t *figures)
{
    double agents = (double)scenario->nodes.count;
    json_object_set_new(figures, "messages_per_agent",
                        json_real(cw_json_number(figures, "traffic.messages") / agents));
    json_object_set_new(figures, "bytes_per_agent",
                        json_real(cw_json_number(figures, "traffic.bytes") / agents));
    json_object_set_new(figures, "degree", json_real(2 * (double)scenario->links.count / agents));
}

static bool play(const struct cw_sweep *sweep, const struct cw_sweep_run *wanted, json_t *figures,
                 struct cw_error *error)
{
    CW_SCOPED(cw_scenario) scenario = {0};
    if (!cw_scenario_load_with("nodes", sweep->path, wanted->overrides, &scenario, error))
        return false;
    CW_SCOPED(cw_run) run;
    bool is_played = cw_run_play(&run, &scenario, cw_scenes, sweep->backend, NULL, NULL, error);
    if (is_played) {
        json_auto_t *result = cw_result_json(&run);
        flatten(result, "", figures);
        add_overhead(&scenario, figures);
        is_played = cw_journal_check(&run.observer.journal, error);
    }
    return is_played;
}

static bool solve(const struct cw_sweep *sweep, const struct cw_sweep_run *wanted, json_t *figures,
                  struct cw_error *error)
{
    struct cw_solve_request request = {
        .path = sweep->path, .algorithm = wanted->algorithm, .overrides = wanted->overrides};
    if (sweep->time_limit_s > 0)
        request.deadline = cw_deadline_after(cw_clock_now, sweep->time_limit_s);
    json_auto_t *result = json_object();
    bool is_solved = cw_problem_solve(sweep->problem, request, result, error);
    json_object_set_new(figures, "solved", json_boolean(is_solved));
    flatten(result, "", figures);
    return is_solved || error->status == CW_NO_ANSWER;
}

bool cw_sweep_do_run(const struct cw_sweep *sweep, size_t run, struct cw_error *error)
{
    size_t point = run / sweep->seed_count;
    CW_SCOPED(cw_sweep_run) wanted = cw_sweep_run_of(sweep, point, cw_sweep_seed(sweep, run));
    json_auto_t *figures = json_object();
    clock_t start = clock();
    bool is_done = (sweep->problem ? solve : play)(sweep, &wanted, figures, error);
    json_object_set_new(figures, "cpu_s", json_real((double)(clock() - start) / CLOCKS_PER_SEC));
    is_done = cw_sweep_check_unchanged(sweep, point, error) && is_done &&
              cw_store_put(sweep, run, figures, error);
    return is_done;
}
