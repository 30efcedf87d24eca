/* cellweave solve sensors */
#include "solvers/sensors/sensors.h"
#include "common/json.h"
#include "workbench/figures/picture.h"
#include "workbench/loader/load.h"
#include "workbench/solve/problem.h"

static json_t *relay_json(const struct cw_sensors *field, const struct cw_sensor_plan *plan,
                          size_t index)
{
    const struct cw_sensor_relay *relay = &plan->relays[index];
    json_t *nodes = json_array();
    json_int_t forwarded = 0;
    double delivered = 0;
    for (size_t k = 0; k < plan->shares.count; k++) {
        const struct cw_sensor_share *share = &plan->shares.items[k];
        if (share->relay != index)
            continue;
        forwarded += share->packets;
        delivered += (double)share->packets * cw_sensors_delivery(field, share->node, relay);
        json_array_append_new(nodes, json_pack("{sssI}", "id", field->nodes.items[share->node].id,
                                               "packets", (json_int_t)share->packets));
    }
    return json_pack("{sfsfsfsIsIsfso}", "x_m", relay->at.x_m, "y_m", relay->at.y_m, "power_w",
                     relay->power_w, "capacity_packets", (json_int_t)relay->capacity,
                     "forwarded_packets", forwarded, "delivered_packets", delivered, "nodes",
                     nodes);
}

static json_t *answer_json(const char *algorithm, const struct cw_sensors *field,
                           const struct cw_sensor_answer *answer)
{
    const struct cw_sensor_plan *plan = &answer->plan;
    json_t *relays = json_array(), *rounds = json_array();
    for (size_t j = 0; j < field->relays; j++)
        json_array_append_new(relays, relay_json(field, plan, j));
    for (size_t k = 0; k < answer->rounds.count; k++)
        json_array_append_new(rounds, json_real(answer->rounds.items[k]));
    return json_pack(
        "{sssfsfsfsIsIss?soso}", "algorithm", algorithm, "delivered_packets", plan->delivered,
        "bound_packets", cw_sensors_bound(field), "direct_packets",
        cw_sensors_direct(field, plan->periods), "lifetime_periods", (json_int_t)plan->periods,
        "sent_packets", (json_int_t)plan->periods * (json_int_t)field->nodes.count, "stopped",
        answer->is_cut_short ? "time_limit" : NULL, "rounds", rounds, "relays", relays);
}

/* `result` holds that JSON under "sensors". */
static void print(const json_t *result, FILE *stream)
{
    const json_t *section = json_object_get(result, "sensors");
    const json_t *relays = json_object_get(section, "relays");
    fprintf(stream, "algorithm  %s%s\n", cw_json_string(section, "algorithm"),
            *cw_json_string(section, "stopped") ? ", stopped by the time limit" : "");
    fprintf(stream, "lifetime   %.0f periods\n", cw_json_number(section, "lifetime_periods"));
    fprintf(stream, "delivered  %.1f of %.0f packets; no plan delivers more than %.1f\n",
            cw_json_number(section, "delivered_packets"), cw_json_number(section, "sent_packets"),
            cw_json_number(section, "bound_packets"));
    fprintf(stream, "direct     %.1f packets in as many periods, without relays\n\n",
            cw_json_number(section, "direct_packets"));
    fprintf(stream, "%5s %10s %10s %10s %8s %12s %12s\n", "relay", "x_m", "y_m", "power_mw",
            "sensors", "forwarded", "delivered");
    for (size_t j = 0; j < json_array_size(relays); j++) {
        const json_t *relay = json_array_get(relays, j);
        fprintf(stream, "%5zu %10.2f %10.2f %10.3f %8zu %12.0f %12.1f\n", j,
                cw_json_number(relay, "x_m"), cw_json_number(relay, "y_m"),
                1e3 * cw_json_number(relay, "power_w"),
                json_array_size(json_object_get(relay, "nodes")),
                cw_json_number(relay, "forwarded_packets"),
                cw_json_number(relay, "delivered_packets"));
    }
}

static void draw_relay(const struct cw_sensors *field, const struct cw_sensor_relay *relay,
                       size_t index, struct cw_picture *picture)
{
    char text[96];
    snprintf(text, sizeof text, "relay %zu: %.3g mW", index, 1e3 * relay->power_w);
    cw_picture_add(picture, (struct cw_figure){CW_DASHES, relay->at, field->base, CW_GREY,
                                               .legend = "hop to the base"});
    cw_picture_add(picture, (struct cw_figure){CW_TRIANGLE, relay->at, .colour = index % CW_SERIES,
                                               .weight = 1.4, .legend = "relay", .text = text});
}

static void draw(const char *algorithm, const struct cw_sensors *field,
                 const struct cw_sensor_plan *plan, struct cw_picture *picture)
{
    cw_picture_title(picture, "Sensor relays (%s): %.1f packets delivered in %.0f periods",
                     algorithm, plan->delivered, (double)plan->periods);
    for (size_t k = 0; k < plan->shares.count; k++) {
        const struct cw_sensor_share *share = &plan->shares.items[k];
        cw_picture_add(picture,
                       (struct cw_figure){CW_LINE, field->nodes.items[share->node].at,
                                          plan->relays[share->relay].at, share->relay % CW_SERIES,
                                          0.2 + (double)share->packets / (double)plan->periods,
                                          .legend = "sensor's packets"});
    }
    for (size_t j = 0; j < field->relays; j++)
        draw_relay(field, &plan->relays[j], j, picture);
    for (size_t i = 0; i < field->nodes.count; i++)
        cw_picture_add(picture,
                       (struct cw_figure){CW_DOT, field->nodes.items[i].at, .colour = CW_BLACK,
                                          .legend = "sensor", .text = field->nodes.items[i].id});
    cw_picture_add(picture, (struct cw_figure){CW_SQUARE, field->base, .colour = CW_BLACK,
                                               .weight = 1.4, .legend = "base station"});
}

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
    answer = algorithm->assign
                 ? cw_sensors_iterate(field, algorithm->assign, request->deadline)
                 : cw_sensors_search(field, request->scenario->seed, request->deadline);
    json_object_set_new(result, "sensors", answer_json(algorithm->name, field, &answer));
    if (request->picture)
        draw(algorithm->name, field, &answer.plan, request->picture);
    return check_delivers(&answer.plan, error);
}

const struct cw_problem cw_problem_sensors = {
    .name = "sensors",
    .summary = "place battery-powered relays between sensors and a base; FILE is a scenario",
    .default_time_limit_s = 60,
    .algorithms = {CW_ROWS(algorithms)},
    .section = "sensors",
    .solve = solve,
    .print = print,
};
