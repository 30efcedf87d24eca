/* cellweave solve sensors */
#include "workbench/scenario/load.h"
#include "workbench/solve/problem.h"
#include "workbench/solve/sensors/output.h"

static const struct algorithm {
    const char *name;
    cw_sensor_assigner *assign; /* within the chapter's iteration; NULL for the search */
} algorithms[] = {
    {"search", NULL},
    {"wcbip", cw_sensors_assign_exactly},
    {"nearest", cw_sensors_assign_nearest},
    {"cluster", cw_sensors_assign_clusters},
    {0},
};

static bool check_delivers(const struct cw_sensor_plan *plan, struct cw_error *error)
{
    if (plan->periods == 0)
        return cw_fail(error, CW_NO_ANSWER,
                       "the relays' energy does not last one period; raise energy_j or relays, or "
                       "check noise_w");
    return plan->delivered >= 1 ||
           cw_fail(error, CW_NO_ANSWER,
                   "not one packet is expected to arrive (%.3g); check the distances, the powers "
                   "and noise_w",
                   plan->delivered);
}

static bool solve(const struct cw_solve_request *request, json_t *result, struct cw_error *error)
{
    const struct algorithm *algorithm = request->chosen;
    const struct cw_sensors *field = cw_scenario_section(request->scenario, &cw_section_sensors);
    CW_SCOPED(cw_sensor_answer)
    answer =
        algorithm->assign ? cw_sensors_iterate(field, algorithm->assign, request->deadline)
                          : cw_sensors_search(field, request->scenario->seed, request->deadline);
    json_object_set_new(result, "sensors", cw_sensors_json(algorithm->name, field, &answer));
    if (request->picture)
        cw_sensors_draw(algorithm->name, field, &answer.plan, request->picture);
    return check_delivers(&answer.plan, error);
}

const struct cw_problem cw_problem_sensors = {
    .name = "sensors",
    .summary = "place battery-powered relays between sensors and a base; FILE is a scenario",
    .default_time_limit_s = 60,
    .algorithms = {CW_ROWS(algorithms)},
    .section = "sensors",
    .solve = solve,
    .print = cw_sensors_print,
};
