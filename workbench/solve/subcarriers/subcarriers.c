/* cellweave solve subcarriers */
#include "common/json.h"
#include "radio/decibels.h"
#include "workbench/loader/load.h"
#include "workbench/solve/problem.h"
#include "workbench/solve/subcarriers/world.h"

static const struct algorithm {
    const char *name;
    enum cw_uplink_scheme scheme;
} algorithms[] = {
    {"rasp", CW_UPLINK_RASP}, {"rhee", CW_UPLINK_RHEE}, {"shen", CW_UPLINK_SHEN}, {0}};

/* The uses of one cell. */
struct sharers {
    const struct cw_uplink_use *first, *end;
};

static struct sharers sharers_from(const struct cw_uplink_plan *plan, size_t position)
{
    const struct cw_uplink_use *first = &plan->uses.items[position], *end = first;
    while (end < plan->uses.items + plan->uses.count && end->slot == first->slot &&
           end->subcarrier == first->subcarrier)
        end++;
    return (struct sharers){first, end};
}

/* It gives the gain from every sender on the cell, so that anyone can check the SINR. */
static json_t *use_json(const struct cw_uplink_world *world, const struct cw_uplink_use *use,
                        struct sharers sharers)
{
    json_t *gains = json_object();
    for (const struct cw_uplink_use *other = sharers.first; other < sharers.end; other++)
        json_object_set_new(
            gains, world->ids[other->node],
            json_real(cw_uplink_gain(&world->uplink, other->node, world->nodes[use->node].receiver,
                                     use->subcarrier)));
    return json_pack("{sisisfsfso}", "slot", (int)use->slot, "subcarrier", (int)use->subcarrier,
                     "power_w", use->power_w, "sinr_db", cw_to_db(use->sinr), "gains", gains);
}

static void add_uses(const struct cw_uplink_world *world, const struct cw_uplink_plan *plan,
                     json_t *links, json_t *section)
{
    double power_w = 0;
    uint32_t cells = 0;
    json_int_t most = 0;
    for (size_t i = 0; i < plan->uses.count; cells++) {
        struct sharers sharers = sharers_from(plan, i);
        most = CW_MAX(most, sharers.end - sharers.first);
        for (const struct cw_uplink_use *use = sharers.first; use < sharers.end; use++, i++) {
            json_t *link = json_array_get(links, use->node - 1);
            json_array_append_new(json_object_get(link, "subcarriers"),
                                  use_json(world, use, sharers));
            power_w += use->power_w / world->uplink.slots;
        }
    }
    json_object_update_new(
        section,
        json_pack("{sfsfsfsI}", "power_w", power_w, "band_used",
                  (double)cells / world->uplink.slots / world->uplink.subcarriers, "mean_reuse",
                  (double)plan->uses.count / fmax(cells, 1), "most_reuse", most));
}

static json_t *plan_json(const struct cw_uplink_world *world, const char *algorithm,
                         const struct cw_uplink_plan *plan)
{
    json_t *links = json_array(), *unserved = json_array();
    double total_bps = 0, least_bps = INFINITY, sum = 0, squares = 0;
    for (uint32_t node = 1; node < world->uplink.node_count; node++) {
        double rate_bps = plan->rates_bps[node],
               per_share_bps = rate_bps / world->nodes[node].share;
        json_array_append_new(links, json_pack("{sssssfsfs[]}", "id", world->ids[node], "to",
                                               world->ids[world->nodes[node].receiver], "share",
                                               world->nodes[node].share, "rate_bps", rate_bps,
                                               "subcarriers"));
        if (rate_bps == 0)
            json_array_append_new(unserved, json_string(world->ids[node]));
        total_bps += rate_bps;
        least_bps = rate_bps > 0 ? fmin(least_bps, per_share_bps) : least_bps;
        sum += per_share_bps;
        squares += per_share_bps * per_share_bps;
    }
    double fairness = sum > 0 ? sum * sum / squares / (world->uplink.node_count - 1) : 0;
    json_t *section =
        json_pack("{sssfsfsfsbso}", "algorithm", algorithm, "throughput_bps", total_bps,
                  "rate_per_share_bps", sum > 0 ? least_bps : 0, "fairness", fairness, "stopped",
                  plan->has_stopped, "unserved", unserved);
    add_uses(world, plan, links, section);
    json_object_set_new(section, "links", links);
    return section;
}

static void draw_nodes(const struct cw_uplink_world *world, const struct cw_uplink_plan *plan,
                       struct cw_picture *picture)
{
    for (uint32_t node = world->uplink.node_count; node-- > 0;) {
        struct cw_figure mark = {CW_DOT, world->nodes[node].at, .colour = CW_BLUE,
                                 .legend = "user"};
        if (node == 0)
            mark = (struct cw_figure){CW_TRIANGLE, mark.a, .colour = CW_BLACK, .legend = "station"};
        else if (plan->rates_bps[node] == 0)
            mark = (struct cw_figure){CW_CROSS, mark.a, .colour = CW_RED, .legend = "not served"};
        else if (node < world->receiver_count)
            mark = (struct cw_figure){CW_SQUARE, mark.a, .colour = CW_GREEN, .legend = "relay"};
        char text[128];
        snprintf(text, sizeof text, "%s: %.4g kbit/s", world->ids[node],
                 plan->rates_bps[node] / 1e3);
        mark.text = node ? text : NULL;
        cw_picture_add(picture, mark);
    }
}

/* The map, with the links that share the busiest cell picked out. */
static void draw(const struct cw_uplink_world *world, const struct cw_uplink_plan *plan,
                 const json_t *section, struct cw_picture *picture)
{
    cw_picture_title(picture, "%s: %.4g Mbit/s, %.2f links on a cell in use",
                     cw_json_string(section, "algorithm"),
                     cw_json_number(section, "throughput_bps") / 1e6,
                     cw_json_number(section, "mean_reuse"));
    const struct cw_uplink_node *nodes = world->nodes;
    for (uint32_t node = 1; node < world->uplink.node_count; node++)
        cw_picture_add(picture,
                       (struct cw_figure){CW_LINE, nodes[node].at, nodes[nodes[node].receiver].at,
                                          CW_GREY, 0.6, "link", NULL});
    size_t busiest = 0, most = 0;
    for (size_t i = 0, count; i < plan->uses.count; i += count) {
        count = (size_t)(sharers_from(plan, i).end - &plan->uses.items[i]);
        busiest = count > most ? i : busiest;
        most = CW_MAX(most, count);
    }
    for (size_t i = busiest; i < busiest + most; i++) {
        const struct cw_uplink_use *use = &plan->uses.items[i];
        char legend[64], text[64];
        snprintf(legend, sizeof legend, "subcarrier %u, slot %u", use->subcarrier, use->slot);
        snprintf(text, sizeof text, "%.3g mW, SINR %.1f dB", use->power_w * 1e3,
                 cw_to_db(use->sinr));
        cw_picture_add(picture, (struct cw_figure){CW_ARROW, nodes[use->node].at,
                                                   nodes[nodes[use->node].receiver].at, CW_ORANGE,
                                                   2, legend, text});
    }
    draw_nodes(world, plan, picture);
}

static bool check_all_served(const json_t *section, struct cw_error *error)
{
    const json_t *unserved = json_object_get(section, "unserved");
    size_t count = json_array_size(unserved);
    return count == 0 ||
           cw_fail(
               error, CW_NO_ANSWER,
               "%zu of the nodes, first '%s', got no subcarrier that meets the SINR threshold%s",
               count, json_string_value(json_array_get(unserved, 0)),
               cw_json_flag(section, "stopped") ? " within the time limit" : "");
}

static bool solve(const struct cw_solve_request *request, json_t *result, struct cw_error *error)
{
    const struct algorithm *algorithm = request->chosen;
    struct cw_uplink_world world;
    cw_uplink_world_init(&world, cw_scenario_section(request->scenario, &cw_section_subcarriers),
                         request->scenario->seed);
    struct cw_uplink_plan plan =
        cw_uplink_solve(&world.uplink, algorithm->scheme, request->deadline);
    json_t *section = plan_json(&world, algorithm->name, &plan);
    json_object_set_new(result, "subcarriers", section);
    if (request->picture)
        draw(&world, &plan, section, request->picture);
    cw_uplink_plan_free(&plan);
    cw_uplink_world_free(&world);
    return check_all_served(section, error);
}

static void print(const json_t *result, FILE *stream)
{
    const json_t *section = json_object_get(result, "subcarriers");
    const json_t *links = json_object_get(section, "links");
    fprintf(stream,
            "algorithm    %s%s\nthroughput   %.3f Mbit/s\nper share    %.3f kbit/s or more; Jain's "
            "index %.4f\npower        %.3f W\nband used    %.1f%%, by %.2f links a cell and at "
            "most %g\n",
            cw_json_string(section, "algorithm"),
            cw_json_flag(section, "stopped") ? ", stopped at the time limit" : "",
            cw_json_number(section, "throughput_bps") / 1e6,
            cw_json_number(section, "rate_per_share_bps") / 1e3,
            cw_json_number(section, "fairness"), cw_json_number(section, "power_w"),
            100 * cw_json_number(section, "band_used"), cw_json_number(section, "mean_reuse"),
            cw_json_number(section, "most_reuse"));
    fprintf(stream, "\n%-12s %-12s %6s %10s\n", "node", "to", "cells", "kbit/s");
    for (size_t i = 0; i < json_array_size(links); i++) {
        const json_t *link = json_array_get(links, i);
        fprintf(stream, "%-12s %-12s %6zu %10.3f\n", cw_json_string(link, "id"),
                cw_json_string(link, "to"), json_array_size(json_object_get(link, "subcarriers")),
                cw_json_number(link, "rate_bps") / 1e3);
    }
}

const struct cw_problem cw_problem_subcarriers = {
    .name = "subcarriers",
    .summary = "share a relay cell's subcarriers, power and slots, with reuse; FILE is a scenario",
    .default_time_limit_s = 60,
    .algorithms = {CW_ROWS(algorithms)},
    .section = "subcarriers",
    .solve = solve,
    .print = print,
};
