/* cellweave solve multipath */
#include "solvers/multipath/carrier_sense.h"
#include "workbench/solve/routing/backhaul.h"

enum {
    IDS_IN_A_WARNING = 10
};

static json_t *path_json(const struct cw_task *task, const struct cw_route_path *path)
{
    if (path->links.count == 0)
        return json_null();
    return json_pack("{so sf sf}", "path", cw_task_path_json(task, path), "cost", path->cost,
                     "flow_bps", path->flow_bps);
}

static void add_nodes(const struct cw_task *task, const struct cw_flows *flows)
{
    const struct cw_link_graph *graph = task->request.graph;
    json_t *nodes = json_array(), *unprotected = json_array();
    double offered_bps = 0, blocked_bps = 0;
    for (uint32_t node = 0; node < graph->node_count; node++) {
        const struct cw_route_path *path = flows->paths[node].path;
        double demand_bps = graph->nodes[node].load_bps;
        if (path[CW_PRIMARY_PATH].links.count == 0)
            continue;
        if (path[CW_BACKUP_PATH].links.count == 0)
            json_array_append_new(unprotected, json_string(cw_task_id(task, node)));
        offered_bps += demand_bps;
        blocked_bps += fmax(demand_bps - flows->sent_bps[node], 0);
        json_array_append_new(nodes, json_pack("{ss sf sf so so}", "id", cw_task_id(task, node),
                                               "demand_bps", demand_bps, "share_bps",
                                               flows->sent_bps[node], "primary",
                                               path_json(task, &path[CW_PRIMARY_PATH]), "backup",
                                               path_json(task, &path[CW_BACKUP_PATH])));
    }
    if (json_array_size(unprotected) > 0) {
        fputs("warning: no backup path for ", stderr);
        cw_task_print_ids(unprotected, ", ", IDS_IN_A_WARNING, stderr);
        fputs(": all ways to a gateway share a link, so each gets one path\n", stderr);
    }
    cw_task_add(task, json_pack("{sf so so}", "blocking_ratio", blocked_bps / offered_bps,
                                "without_backup", unprotected, "nodes", nodes));
}

/* By link, if every node sends its demand on its path of this kind. The caller frees it. */
static double *load_paths(const struct cw_link_graph *graph, const struct cw_flows *flows, int kind)
{
    double *flow_bps = cw_alloc(graph->link_count, sizeof *flow_bps);
    for (uint32_t node = 0; node < graph->node_count; node++) {
        const struct cw_route_path *path = &flows->paths[node].path[kind];
        for (size_t i = 0; i < path->links.count; i++)
            flow_bps[path->links.items[i]] += cw_demand_bps(graph, node);
    }
    return flow_bps;
}

static void draw_kind(const struct cw_task *task, const struct cw_flows *flows, int kind)
{
    const struct cw_link_graph *graph = task->request.graph;
    double *flow_bps = load_paths(graph, flows, kind),
           total_bps = cw_json_number(task->section, "demand_bps");
    bool is_backup = kind == CW_BACKUP_PATH;
    for (uint32_t link = 0; link < graph->link_count; link++) {
        if (!(flow_bps[link] > 0))
            continue;
        char text[96];
        snprintf(text, sizeof text, "channel %u, %.4g kbit/s", flows->channel[link],
                 flows->flow_bps[link] / 1e3);
        cw_task_draw_link(task, link,
                          (struct cw_figure){is_backup ? CW_DASHES : CW_ARROW,
                                             .colour = is_backup ? CW_ORANGE : CW_BLUE,
                                             .weight = cw_task_weight(flow_bps[link], total_bps),
                                             .legend = is_backup ? "backup path" : "primary path",
                                             .text = text});
    }
    free(flow_bps);
}

static void draw(const struct cw_task *task, const char *name, const struct cw_flows *flows)
{
    const struct cw_link_graph *graph = task->request.graph;
    draw_kind(task, flows, CW_BACKUP_PATH);
    draw_kind(task, flows, CW_PRIMARY_PATH);
    for (uint32_t node = 0; node < graph->node_count; node++) {
        const struct cw_route_path *path = flows->paths[node].path;
        if (path[CW_PRIMARY_PATH].links.count > 0 && path[CW_BACKUP_PATH].links.count == 0)
            cw_picture_add(task->picture,
                           (struct cw_figure){CW_RING, task->deployment->sites[node].at,
                                              .colour = CW_RED, .weight = 2,
                                              .legend = "no backup"});
    }
    cw_picture_title(task->picture, "Disjoint paths by %s: at least %.3g times every demand", name,
                     cw_flows_multiple(graph, flows));
}

static bool find_paths(const struct cw_task *task, const void *algorithm, struct cw_error *error)
{
    const struct cw_routing *routing = algorithm;
    const struct cw_link_graph *graph = task->request.graph;
    if (!cw_task_check_reach(task, error))
        return false;
    CW_SCOPED(cw_flows) flows = cw_routing_flows(routing, &task->request);
    CW_SCRATCH double *primary_bps = load_paths(graph, &flows, CW_PRIMARY_PATH);
    struct cw_delivery forecast = cw_estimate_delivery(graph, flows.channel, primary_bps);
    cw_task_add(task,
                json_pack("{ss sf sf sb sf sf}", "allocation",
                          cw_allocation_names[graph->settings.allocation], "throughput_bps",
                          cw_flows_total_bps(&flows), "multiple", cw_flows_multiple(graph, &flows),
                          "stopped", flows.stopped, "delivery_ratio", forecast.delivery_ratio,
                          "delay_ms", forecast.delay_ms));
    add_nodes(task, &flows);
    json_object_set_new(task->section, "links", cw_task_links_json(task, &flows));
    if (task->picture)
        draw(task, routing->name, &flows);
    return true;
}

static bool solve(const struct cw_solve_request *request, json_t *result, struct cw_error *error)
{
    return cw_task_run("multipath", find_paths, request, result, error);
}

static void print(const json_t *result, FILE *stream)
{
    const json_t *section = json_object_get(result, "multipath");
    const json_t *nodes = json_object_get(section, "nodes");
    fprintf(stream, "%-12s %12s  %s\n", "node", "share kbit/s", "primary | backup");
    for (size_t i = 0; i < json_array_size(nodes); i++) {
        const json_t *node = json_array_get(nodes, i), *backup = json_object_get(node, "backup");
        fprintf(stream, "%-12s %12.1f  ", cw_json_string(node, "id"),
                cw_json_number(node, "share_bps") / 1e3);
        cw_task_print_ids(json_object_get(json_object_get(node, "primary"), "path"), " > ", 0,
                          stream);
        fputs(json_is_null(backup) ? " | none" : " | ", stream);
        cw_task_print_ids(json_object_get(backup, "path"), " > ", 0, stream);
        fputc('\n', stream);
    }
    fprintf(stream, "\nalgorithm    %s, with shares by %s\n", cw_json_string(section, "algorithm"),
            cw_json_string(section, "allocation"));
    fprintf(stream, "throughput   %.4g Mbit/s; every source gets at least %.4g times its demand\n",
            cw_json_number(section, "throughput_bps") / 1e6, cw_json_number(section, "multiple"));
    fprintf(stream, "blocked      %.1f%% of the demand\n",
            100 * cw_json_number(section, "blocking_ratio"));
    cw_task_print_forecast(section, stream);
    cw_task_print_notes(section, stream);
}

static bool has_metric(const void *row)
{
    return ((const struct cw_routing *)row)->metric != NULL;
}

const struct cw_problem cw_problem_multipath = {
    .name = "multipath",
    .summary = "give every node a path, a backup and a fair share; FILE is a scenario",
    .default_time_limit_s = CW_TASK_TIME_LIMIT_S,
    .algorithms = {CW_ROWS(cw_routings), .includes = has_metric},
    .section = "nodes",
    .solve = solve,
    .print = print,
};
