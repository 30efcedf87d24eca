#include "workbench/solve/routing/backhaul.h"
#include "radio/decibels.h"

#include "common/diagnostic.h"

enum {
    IDS_IN_A_LINE = 10
};

const char *cw_task_id(const struct cw_task *task, uint32_t node)
{
    return task->deployment->sites[node].id;
}

void cw_task_add(const struct cw_task *task, json_t *more)
{
    json_object_update(task->section, cw_need(more));
    json_decref(more);
}

/* Users may well stand together; radios that do were probably not meant to. */
static void warn_of_shared_spots(const struct cw_deployment *deployment)
{
    const struct cw_deployment_site *sites = deployment->sites, *first = NULL, *second = NULL;
    size_t count = 0;
    for (uint32_t b = 0; b < deployment->graph.node_count; b++)
        for (uint32_t a = 0; a < b && !sites[b].is_user; a++)
            if (cw_point_distance_squared(sites[a].at, sites[b].at) < 1) {
                first = first ? first : &sites[a];
                second = second ? second : &sites[b];
                count++;
                break;
            }
    if (count > 0)
        fprintf(stderr, "warning: '%s' and '%s' stand at one spot, and count as 1 m apart%s\n",
                first->id, second->id, count > 1 ? "; so do others" : "");
}

static bool write_model(const char *name, const struct cw_lp *model, FILE *stream,
                        struct cw_error *error)
{
    if (model->columns.count == 0)
        return cw_fail(error, CW_BAD_INPUT,
                       "this algorithm has no linear model, or the network is too large for one; "
                       "leave out --mps");
    cw_lp_write_mps(model, name, stream);
    return true;
}

bool cw_task_run(const char *name, cw_task_solver *solver, const struct cw_solve_request *request,
                 json_t *result, struct cw_error *error)
{
    struct cw_deployment deployment;
    if (!cw_deployment_init(&deployment, request->scenario, error))
        return false;
    struct cw_lp model = {0};
    struct cw_task task = {
        .deployment = &deployment,
        .request = {&deployment.graph, request->deadline, request->mps ? &model : NULL},
        .picture = request->picture,
        .section = json_pack("{ss}", "algorithm", *(const char *const *)request->chosen)};
    warn_of_shared_spots(&deployment);
    bool solved = solver(&task, request->chosen, error) &&
                  (!request->mps || write_model(name, &model, request->mps, error));
    if (solved)
        json_object_set(result, name, task.section);
    if (task.picture && !task.picture->title)
        cw_picture_title(task.picture, "No traffic reaches a gateway");
    if (task.picture)
        cw_task_draw_nodes(&task);
    json_decref(task.section);
    cw_lp_free(&model);
    cw_deployment_free(&deployment);
    return solved;
}

static struct cw_phrase explain_reach(const struct cw_deployment *deployment)
{
    struct cw_backhaul radio = deployment->graph.radio;
    struct cw_phrase phrase = {0};
    double sensitivity_w = cw_backhaul_sensitivity_w(&radio);
    if (radio.propagation)
        cw_phrase_add(&phrase, "a link needs %.1f dBm", cw_to_db(sensitivity_w) + 30);
    else
        cw_phrase_add(&phrase, "a relay reaches %.0f m",
                      cw_backhaul_range_m(&radio, sensitivity_w));
    radio.relay_power_w = radio.user_power_w;
    if (!radio.propagation && deployment->sites[deployment->graph.node_count - 1].is_user)
        cw_phrase_add(&phrase, " and a user %.0f m", cw_backhaul_range_m(&radio, sensitivity_w));
    if (deployment->planning->links.count > 0)
        cw_phrase_add(&phrase, ", and planning.links lists the only links, each one way");
    return phrase;
}

bool cw_task_check_reach(const struct cw_task *task, struct cw_error *error)
{
    const struct cw_link_graph *graph = task->request.graph;
    json_t *unreachable = json_array();
    double offered_bps = 0, reaching_bps = 0;
    json_object_set_new(task->section, "unreachable", unreachable);
    for (uint32_t node = 0; node < graph->node_count; node++) {
        offered_bps += graph->nodes[node].load_bps;
        reaching_bps += cw_demand_bps(graph, node);
        if (graph->hops[node] == CW_NONE)
            json_array_append_new(unreachable, json_string(cw_task_id(task, node)));
    }
    if (task->deployment->gateway_count == 0)
        return cw_fail(error, CW_BAD_INPUT,
                       "nodes: there is no gateway for traffic to go to; give a node `roles: "
                       "[gateway]`");
    if (offered_bps == 0)
        return cw_fail(error, CW_BAD_INPUT,
                       "nobody has traffic to send; add users or relays, and keep "
                       "planning.demand_bps or backhaul.packets_per_s above 0");
    if (reaching_bps == 0)
        return cw_fail(error, CW_NO_ANSWER, "no source has a path to a gateway; %s",
                       explain_reach(task->deployment).text);
    if (json_array_size(unreachable) > 0) {
        fputs("warning: no path leads to a gateway from ", stderr);
        cw_task_print_ids(unreachable, ", ", IDS_IN_A_LINE, stderr);
        fprintf(stderr, "; %s\n", explain_reach(task->deployment).text);
    }
    json_object_set_new(task->section, "demand_bps", json_real(reaching_bps));
    return true;
}

json_t *cw_task_path_json(const struct cw_task *task, const struct cw_route_path *path)
{
    const struct cw_radio_link *links = task->request.graph->links;
    json_t *ids = json_pack("[s]", cw_task_id(task, links[path->links.items[0]].from));
    for (size_t i = 0; i < path->links.count; i++)
        json_array_append_new(ids, json_string(cw_task_id(task, links[path->links.items[i]].to)));
    return ids;
}

json_t *cw_task_links_json(const struct cw_task *task, const struct cw_flows *flows)
{
    const struct cw_link_graph *graph = task->request.graph;
    json_t *links = json_array();
    for (uint32_t link = 0; link < graph->link_count; link++) {
        if (!((flows->channel ? flows->capacity_bps : flows->flow_bps)[link] > 0))
            continue;
        json_t *entry =
            json_pack("{ss ss sf sf}", "from", cw_task_id(task, graph->links[link].from), "to",
                      cw_task_id(task, graph->links[link].to), "flow_bps", flows->flow_bps[link],
                      "capacity_bps", flows->capacity_bps[link]);
        if (flows->channel)
            json_object_set_new(entry, "channel", json_integer(flows->channel[link]));
        json_array_append_new(links, entry);
    }
    return links;
}

void cw_task_print_ids(const json_t *ids, const char *separator, size_t most, FILE *stream)
{
    size_t count = json_array_size(ids), shown = most ? CW_MIN(count, most) : count;
    for (size_t i = 0; i < shown; i++)
        fprintf(stream, "%s%s", i ? separator : "", json_string_value(json_array_get(ids, i)));
    if (shown < count)
        fprintf(stream, " and %zu more", count - shown);
}

void cw_task_print_forecast(const json_t *section, FILE *stream)
{
    fprintf(stream, "estimate     %.1f%% delivered after %.2f ms, at the demands\n",
            100 * cw_json_number(section, "delivery_ratio"), cw_json_number(section, "delay_ms"));
}

void cw_task_print_notes(const json_t *section, FILE *stream)
{
    const json_t *unreachable = json_object_get(section, "unreachable");
    if (json_array_size(unreachable) > 0) {
        fputs("unreachable  ", stream);
        cw_task_print_ids(unreachable, ", ", IDS_IN_A_LINE, stream);
        fputc('\n', stream);
    }
    if (cw_json_flag(section, "stopped"))
        fputs("stopped      at a limit; a higher planning.effort or --time-limit may do better\n",
              stream);
}
