#include "solvers/multipath/multipath.h"

#include "solvers/routing/max_flow/methods.h"

#define MODEL_SIZE 2e7 /* nodes times links in use */

/* Shares rise until the air is full, so capacities are those of a saturated network in which every
 * source uses its paths alike. Returns how many links are in use. */
static uint32_t set_capacities(const struct cw_link_graph *graph, struct cw_flows *flows)
{
    for (uint32_t node = 0; node < graph->node_count; node++) {
        struct cw_route_path *path = flows->paths[node].path;
        int count = path[CW_BACKUP_PATH].links.count > 0 ? 2 : 1;
        for (int k = 0; k < count; k++)
            path[k].flow_bps = cw_demand_bps(graph, node) / count;
    }
    cw_flows_add_up(graph, flows);
    CW_SCRATCH struct cw_link_quality *qualities =
        cw_measure_links(graph, flows->channel, flows->flow_bps, CW_SATURATED);
    uint32_t used = 0;
    for (uint32_t link = 0; link < graph->link_count; link++) {
        bool is_used = flows->flow_bps[link] > 0;
        flows->capacity_bps[link] = is_used ? cw_link_capacity_bps(graph, qualities[link].sinr) : 0;
        used += is_used;
    }
    return used;
}

void cw_multipath_route(const struct cw_routing_request *request,
                        const struct cw_link_metric *link_metric, struct cw_flows *flows)
{
    const struct cw_link_graph *graph = request->graph;
    flows->channel = cw_assign_link_channels(graph);
    flows->paths = cw_alloc(graph->node_count, sizeof *flows->paths);
    struct cw_metric metric = cw_metric_make(graph, flows->channel, link_metric);
    cw_find_disjoint_paths(graph, &metric, flows->paths);
    free(metric.costs);
    double used = set_capacities(graph, flows);
    CW_SCOPED(cw_limits) limits = cw_limits_make(graph, flows->capacity_bps);
    cw_limits_fill_contention(&limits, flows->channel);
    cw_paths_allocate(&limits, graph->settings.allocation, request->deadline, flows);
    if (request->model && used * graph->node_count <= MODEL_SIZE)
        cw_paths_model(&limits, graph->settings.allocation, flows, request->model);
}
