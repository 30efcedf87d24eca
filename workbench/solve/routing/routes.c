/* cellweave solve routes */
#include "solvers/multipath/carrier_sense.h"
#include "workbench/solve/routing/backhaul.h"

static json_t *nodes_json(const struct cw_task *task, const struct cw_flows *flows,
                          const struct cw_route *routes)
{
    const struct cw_link_graph *graph = task->request.graph;
    json_t *nodes = json_array();
    for (uint32_t node = 0; node < graph->node_count; node++) {
        if (routes[node].hop_count == 0)
            continue;
        json_t *hops = json_array();
        for (uint32_t k = 0; k < routes[node].hop_count; k++)
            json_array_append_new(hops, json_pack("{ss sf}", "node",
                                                  cw_task_id(task, routes[node].hops[k].node),
                                                  "share", routes[node].hops[k].share));
        json_t *path = flows->paths
                           ? cw_task_path_json(task, &flows->paths[node].path[CW_PRIMARY_PATH])
                           : NULL;
        json_array_append_new(
            nodes, json_pack("{ss sf sf sI so so?}", "id", cw_task_id(task, node), "demand_bps",
                             graph->nodes[node].load_bps, "sent_bps", flows->sent_bps[node], "rank",
                             (json_int_t)routes[node].rank, "next_hops", hops, "path", path));
    }
    return nodes;
}

static struct cw_delivery forecast_of(const struct cw_link_graph *graph,
                                      const struct cw_route *routes)
{
    CW_SCRATCH double *sent_bps = cw_alloc(graph->node_count, sizeof *sent_bps);
    CW_SCRATCH double *flow_bps = cw_alloc(graph->link_count, sizeof *flow_bps);
    for (uint32_t node = 0; node < graph->node_count; node++)
        sent_bps[node] = cw_demand_bps(graph, node);
    cw_routes_carry(graph, routes, sent_bps, false, flow_bps);
    return cw_estimate_delivery(graph, NULL, flow_bps);
}

static void draw(const struct cw_task *task, const char *name, const struct cw_flows *flows)
{
    const struct cw_link_graph *graph = task->request.graph;
    double greatest_bps = 0;
    for (uint32_t link = 0; link < graph->link_count; link++)
        greatest_bps = fmax(greatest_bps, flows->flow_bps[link]);
    for (uint32_t link = 0; link < graph->link_count; link++) {
        if (!(flows->flow_bps[link] > 0))
            continue;
        char text[64];
        bool is_access = task->deployment->sites[graph->links[link].from].is_user;
        snprintf(text, sizeof text, "%.4g kbit/s", flows->flow_bps[link] / 1e3);
        cw_task_draw_link(
            task, link,
            (struct cw_figure){CW_ARROW, .colour = is_access ? CW_SKY : CW_BLUE,
                               .weight = cw_task_weight(flows->flow_bps[link], greatest_bps),
                               .legend = is_access ? "user's flow" : "relay's flow", .text = text});
    }
    cw_picture_title(task->picture, "Routes by %s: %.4g Mbit/s; wider links carry more", name,
                     cw_flows_total_bps(flows) / 1e6);
}

static bool find_routes(const struct cw_task *task, const void *algorithm, struct cw_error *error)
{
    const struct cw_routing *routing = algorithm;
    const struct cw_link_graph *graph = task->request.graph;
    if (!cw_task_check_reach(task, error))
        return false;
    CW_SCOPED(cw_flows) flows = cw_routing_flows(routing, &task->request);
    CW_SCRATCH struct cw_route *routes = cw_alloc(graph->node_count, sizeof *routes);
    cw_next_hops(graph, flows.flow_bps, routes);
    struct cw_delivery forecast = forecast_of(graph, routes);
    double value = cw_flows_value(graph, &flows);
    cw_task_add(task,
                json_pack("{ss sf sf so? sb sb sf sf so so}", "objective",
                          graph->settings.objective == CW_OBJECTIVE_SUM ? "sum" : "concurrent",
                          "throughput_bps", cw_flows_total_bps(&flows), "multiple",
                          cw_flows_multiple(graph, &flows), "bound", json_real(flows.bound),
                          "optimal", value >= flows.bound * (1 - 1e-6), "stopped", flows.stopped,
                          "delivery_ratio", forecast.delivery_ratio, "delay_ms", forecast.delay_ms,
                          "nodes", nodes_json(task, &flows, routes), "links",
                          cw_task_links_json(task, &flows)));
    if (task->picture)
        draw(task, routing->name, &flows);
    return true;
}

static bool solve(const struct cw_solve_request *request, json_t *result, struct cw_error *error)
{
    return cw_task_run("routes", find_routes, request, result, error);
}

static void print_node(const json_t *node, FILE *stream)
{
    const json_t *hops = json_object_get(node, "next_hops"), *path = json_object_get(node, "path");
    fprintf(stream, "%-12s %12.1f  ", cw_json_string(node, "id"),
            cw_json_number(node, "sent_bps") / 1e3);
    cw_task_print_ids(path, " > ", 0, stream);
    for (size_t k = 0; json_is_null(path) && k < json_array_size(hops); k++)
        fprintf(stream, "%s%s %.0f%%", k ? ", " : "",
                cw_json_string(json_array_get(hops, k), "node"),
                100 * cw_json_number(json_array_get(hops, k), "share"));
    fputc('\n', stream);
}

/* These algorithms bound only the routings of their own kind, and others may carry more. */
static const char *scope_of_bound(const char *algorithm)
{
    if (strcmp(algorithm, "mcfi-single") == 0)
        return ", among single paths";
    return strncmp(algorithm, "mcf-ropt", strlen("mcf-ropt")) == 0
               ? ", with the subcarriers as they were handed out"
               : "";
}

static void print(const json_t *result, FILE *stream)
{
    const json_t *section = json_object_get(result, "routes");
    const json_t *nodes = json_object_get(section, "nodes");
    fprintf(stream, "%-12s %12s  %s\n", "node", "sends kbit/s", "by way of");
    for (size_t i = 0; i < json_array_size(nodes); i++)
        print_node(json_array_get(nodes, i), stream);
    bool sums = strcmp(cw_json_string(section, "objective"), "sum") == 0;
    fprintf(stream, "\nalgorithm    %s, for the %s objective\n",
            cw_json_string(section, "algorithm"), cw_json_string(section, "objective"));
    fprintf(stream, "throughput   %.4g Mbit/s; every source sends %s%.4g times its demand\n",
            cw_json_number(section, "throughput_bps") / 1e6, sums ? "at least " : "",
            cw_json_number(section, "multiple"));
    const char *scope = scope_of_bound(cw_json_string(section, "algorithm"));
    if (cw_json_flag(section, "optimal"))
        fprintf(stream, "bound        met: this is the optimum%s\n", scope);
    else if (json_is_real(json_object_get(section, "bound")))
        fprintf(stream, "bound        %.4g %s%s\n",
                cw_json_number(section, "bound") / (sums ? 1e6 : 1), sums ? "Mbit/s" : "times",
                scope);
    cw_task_print_forecast(section, stream);
    cw_task_print_notes(section, stream);
}

static bool has_method(const void *row)
{
    return ((const struct cw_routing *)row)->method != NULL;
}

const struct cw_problem cw_problem_routes = {
    .name = "routes",
    .summary = "send the most traffic to the gateways under interference; FILE is a scenario",
    .default_time_limit_s = CW_TASK_TIME_LIMIT_S,
    .algorithms = {CW_ROWS(cw_routings), .includes = has_method},
    .section = "nodes",
    .solve = solve,
    .print = print,
};
