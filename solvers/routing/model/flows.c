#include "solvers/routing/model/flows.h"

struct cw_net_flows cw_net_flows_make(const struct cw_net *net)
{
    struct cw_net_flows flows = {.node_count = net->node_count,
                                 .flow_bps = cw_alloc(net->link_count, sizeof(double)),
                                 .capacity_bps = cw_alloc(net->link_count, sizeof(double)),
                                 .sent_bps = cw_alloc(net->node_count, sizeof(double)),
                                 .bound = INFINITY};
    for (uint32_t link = 0; link < net->link_count; link++)
        flows.capacity_bps[link] = cw_net_is_uplink(net, link) ? net->links[link].capacity_bps : 0;
    return flows;
}

void cw_net_flows_free(struct cw_net_flows *flows)
{
    for (uint32_t node = 0; flows->paths && node < flows->node_count; node++)
        for (int k = 0; k < CW_PATHS_PER_NODE; k++)
            free(flows->paths[node].path[k].links.items);
    free(flows->paths);
    free(flows->flow_bps);
    free(flows->capacity_bps);
    free(flows->sent_bps);
    free(flows->channel);
    *flows = (struct cw_net_flows){0};
}

double cw_net_flows_multiple(const struct cw_net *net, const struct cw_net_flows *flows)
{
    double least = INFINITY;
    for (uint32_t node = 0; node < net->node_count; node++)
        if (cw_net_demand_bps(net, node) > 0)
            least = fmin(least, flows->sent_bps[node] / cw_net_demand_bps(net, node));
    return isfinite(least) ? least : 0;
}

double cw_net_flows_total_bps(const struct cw_net_flows *flows)
{
    double total_bps = 0;
    for (uint32_t node = 0; node < flows->node_count; node++)
        total_bps += flows->sent_bps[node];
    return total_bps;
}

double cw_net_flows_value(const struct cw_net *net, const struct cw_net_flows *flows)
{
    return net->settings.objective == CW_OBJECTIVE_SUM ? cw_net_flows_total_bps(flows)
                                                       : cw_net_flows_multiple(net, flows);
}

void cw_net_flows_add_up(const struct cw_net *net, struct cw_net_flows *flows)
{
    memset(flows->flow_bps, 0, net->link_count * sizeof *flows->flow_bps);
    for (uint32_t node = 0; node < net->node_count; node++) {
        flows->sent_bps[node] = 0;
        for (int k = 0; k < CW_PATHS_PER_NODE; k++) {
            const struct cw_net_path *path = &flows->paths[node].path[k];
            flows->sent_bps[node] += path->flow_bps;
            for (size_t i = 0; i < path->links.count; i++)
                flows->flow_bps[path->links.items[i]] += path->flow_bps;
        }
    }
}

void cw_net_flows_scale(const struct cw_net *net, struct cw_net_flows *flows, double factor)
{
    for (uint32_t link = 0; link < net->link_count; link++)
        flows->flow_bps[link] *= factor;
    for (uint32_t node = 0; node < net->node_count; node++) {
        flows->sent_bps[node] *= factor;
        for (int k = 0; flows->paths && k < CW_PATHS_PER_NODE; k++)
            flows->paths[node].path[k].flow_bps *= factor;
    }
}

void cw_net_path_follow(const struct cw_descent *descent, uint32_t node, struct cw_net_path *path)
{
    path->links.count = 0;
    for (; descent->link[node] != CW_NONE; node = descent->net->links[descent->link[node]].to)
        CW_PUSH(path->links, descent->link[node]);
}

void cw_net_flows_follow(const struct cw_descent *descent, struct cw_net_flows *flows)
{
    const struct cw_net *net = descent->net;
    if (!flows->paths)
        flows->paths = cw_alloc(net->node_count, sizeof *flows->paths);
    for (uint32_t node = 0; node < net->node_count; node++) {
        struct cw_net_path *path = &flows->paths[node].path[CW_PRIMARY_PATH];
        cw_net_path_follow(descent, node, path);
        path->flow_bps = cw_net_demand_bps(net, node);
    }
    cw_net_flows_add_up(net, flows);
}
