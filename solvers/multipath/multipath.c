#include "solvers/multipath/multipath.h"

#include "solvers/multipath/carrier_sense.h"
#include "solvers/routing/max_flow/methods.h"

#define MODEL_SIZE 2e7 /* nodes times links in use */

/* Shares rise until the air is full, so capacities are those of a saturated network in which every
 * source uses its paths alike. Returns how many links are in use. */
static uint32_t set_capacities(const struct cw_net *net, struct cw_net_flows *flows)
{
    for (uint32_t node = 0; node < net->node_count; node++) {
        struct cw_net_path *path = flows->paths[node].path;
        int count = path[CW_BACKUP_PATH].links.count > 0 ? 2 : 1;
        for (int k = 0; k < count; k++)
            path[k].flow_bps = cw_net_demand_bps(net, node) / count;
    }
    cw_net_flows_add_up(net, flows);
    struct cw_link_quality *qualities =
        cw_net_measure(net, flows->channel, flows->flow_bps, CW_SATURATED);
    uint32_t used = 0;
    for (uint32_t link = 0; link < net->link_count; link++) {
        bool is_used = flows->flow_bps[link] > 0;
        flows->capacity_bps[link] = is_used ? cw_net_capacity_bps(net, qualities[link].sinr) : 0;
        used += is_used;
    }
    free(qualities);
    return used;
}

void cw_multipath_route(const struct cw_net_request *request, int variant,
                        struct cw_net_flows *flows)
{
    const struct cw_net *net = request->net;
    flows->channel = cw_net_assign_channels(net);
    flows->paths = cw_alloc(net->node_count, sizeof *flows->paths);
    struct cw_metric metric = cw_metric_make(net, flows->channel, (enum cw_metric_name)variant);
    cw_find_disjoint_paths(net, &metric, flows->paths);
    free(metric.costs);
    double used = set_capacities(net, flows);
    struct cw_limits limits = cw_limits_make(net, flows->capacity_bps);
    cw_limits_fill_contention(&limits, flows->channel);
    cw_paths_allocate(&limits, net->settings.allocation, request->deadline, flows);
    if (request->model && used * net->node_count <= MODEL_SIZE)
        cw_paths_model(&limits, net->settings.allocation, flows, request->model);
    cw_limits_free(&limits);
}
