#include "solvers/routing/max_flow/max_flow.h"

#include "solvers/multipath/multipath.h"
#include "solvers/routing/max_flow/methods.h"

enum {
    EXACT_LINKS = 2500, /* beyond them the linear programme gives way to the approximation */
    MODEL_TERMS = 5000000,
    MODEL_CHOICES = 500000,
};

/* A variant is a cw_interference and one of these. */
enum method {
    EXACT = 1 << 4,
    APPROXIMATE = 2 << 4,
    SINGLE_PATH = 3 << 4,
    TWO_HEAR = 4 << 4,
    METHODS = 7 << 4,
};

static bool has_demand(const struct cw_net *net)
{
    for (uint32_t node = 0; node < net->node_count; node++)
        if (cw_net_demand_bps(net, node) > 0)
            return true;
    return false;
}

/* If the fastest paths carry all demands, no sum is greater and none takes less airtime. */
static bool carry_all(struct cw_limits *limits, struct cw_net_flows *flows)
{
    const struct cw_net *net = limits->net;
    struct cw_descent descent = cw_descent_make(net);
    double *costs = cw_alloc(net->link_count, sizeof *costs);
    for (uint32_t link = 0; link < net->link_count; link++)
        costs[link] = limits->capacity_bps[link] > 0 ? 1 / limits->capacity_bps[link] : INFINITY;
    cw_descent_search(&descent, costs);
    cw_descent_carry(&descent, NULL, flows->flow_bps);
    for (uint32_t node = 0; node < net->node_count; node++)
        flows->sent_bps[node] = cw_net_demand_bps(net, node);
    flows->bound = cw_net_flows_total_bps(flows);
    cw_descent_free(&descent);
    free(costs);
    return cw_limits_load(limits, flows->flow_bps) <= 1;
}

static void split(struct cw_limits *limits, bool is_exact, struct cw_deadline deadline,
                  struct cw_net_flows *flows)
{
    const struct cw_net *net = limits->net;
    if (net->settings.objective == CW_OBJECTIVE_SUM && carry_all(limits, flows))
        return;
    uint32_t usable = 0;
    for (uint32_t link = 0; link < net->link_count; link++)
        usable += limits->capacity_bps[link] > 0;
    if (!is_exact || usable > EXACT_LINKS * sqrt(net->settings.effort) ||
        !cw_flows_by_programme(limits, cw_deadline_share(deadline, 0.7), flows))
        cw_flows_by_approximation(limits, deadline, flows);
    free(cw_net_cancel_cycles(net, flows->flow_bps));
    cw_limits_fit(limits, flows, net->settings.objective == CW_OBJECTIVE_SUM ? 1 : INFINITY);
}

static void follow_two_hear(const struct cw_net *net, struct cw_net_flows *flows)
{
    struct cw_route *routes = cw_alloc(net->node_count, sizeof *routes);
    struct cw_descent descent = cw_descent_make(net);
    cw_routing_solve(cw_routing_find("2-hear"), &net->radio, net->nodes, net->node_count, routes);
    for (uint32_t node = 0; node < net->node_count; node++)
        descent.link[node] = routes[node].hop_count == 0
                                 ? CW_NONE
                                 : cw_net_find_link(net, node, routes[node].hops[0].node);
    cw_net_flows_follow(&descent, flows);
    cw_descent_free(&descent);
    free(routes);
}

/* For a network too dense for its limits: the fastest paths, with one link on air at a time. */
static void take_turns(const struct cw_net *net, struct cw_net_flows *flows)
{
    struct cw_descent descent = cw_descent_make(net);
    cw_descent_search_fastest(&descent);
    cw_net_flows_follow(&descent, flows);
    double airtime = net->settings.objective == CW_OBJECTIVE_SUM ? 1 : 0, taken = 0;
    for (uint32_t link = 0; link < net->link_count; link++)
        taken += flows->flow_bps[link] / net->links[link].capacity_bps;
    cw_net_flows_scale(net, flows, 1 / fmax(airtime, taken));
    flows->stopped = true;
    cw_descent_free(&descent);
}

static void write_model(struct cw_limits *limits, enum method method, struct cw_net_flows *flows,
                        struct cw_lp *model)
{
    bool sums = limits->net->settings.objective == CW_OBJECTIVE_SUM;
    if (limits->terms.count > MODEL_TERMS)
        return;
    if (method == SINGLE_PATH)
        cw_single_model(limits, MODEL_CHOICES, model);
    else if (method == TWO_HEAR)
        cw_paths_model(limits, sums ? CW_ALLOCATION_THROUGHPUT : CW_ALLOCATION_MAX_MIN, flows,
                       model);
    else
        cw_flows_model(limits, model);
}

static void solve(const struct cw_net_request *request, struct cw_limits *limits,
                  enum method method, struct cw_net_flows *flows)
{
    struct cw_deadline deadline = request->deadline;
    if (method == TWO_HEAR) {
        follow_two_hear(request->net, flows);
        cw_paths_fill(limits, deadline, flows);
    } else if (method == SINGLE_PATH) {
        split(limits, true, cw_deadline_share(deadline, 0.5), flows);
        flows->stopped = false;
        cw_flows_unsplit(limits, deadline, flows);
        cw_single_prove(limits, deadline, flows);
    } else {
        split(limits, method == EXACT, deadline, flows);
    }
    flows->bound = fmax(flows->bound, cw_net_flows_value(request->net, flows));
    if (request->model)
        write_model(limits, method, flows, request->model);
}

static void route(const struct cw_net_request *request, int variant, struct cw_net_flows *flows)
{
    enum cw_interference interference = (enum cw_interference)(variant & ~METHODS);
    if (!has_demand(request->net))
        return;
    if (interference == CW_SUBCARRIERS)
        cw_net_assign_subcarriers(request->net, flows->capacity_bps);
    struct cw_limits limits = cw_limits_make(request->net, flows->capacity_bps);
    if (cw_limits_fill(&limits, interference))
        solve(request, &limits, (enum method)(variant & METHODS), flows);
    else
        take_turns(request->net, flows);
    cw_limits_free(&limits);
}

const struct cw_net_routing cw_net_routings[] = {
    {"mcfi", route, CW_WEIGHTED_CONFLICTS | EXACT, false},
    {"mcfi-approximate", route, CW_WEIGHTED_CONFLICTS | APPROXIMATE, false},
    {"mcfi-single", route, CW_WEIGHTED_CONFLICTS | SINGLE_PATH, false},
    {"mcf-ropt", route, CW_SUBCARRIERS | APPROXIMATE, false},
    {"mcf-ropt-exact", route, CW_SUBCARRIERS | EXACT, false},
    {"protocol", route, CW_PROTOCOL_MODEL | EXACT, false},
    {"2-hear", route, CW_WEIGHTED_CONFLICTS | TWO_HEAR, false},
    {"ri3m", cw_multipath_route, CW_METRIC_RI3M, true},
    {"etx", cw_multipath_route, CW_METRIC_ETX, true},
    {"ett", cw_multipath_route, CW_METRIC_ETT, true},
    {"mic", cw_multipath_route, CW_METRIC_MIC, true},
    {"iaware", cw_multipath_route, CW_METRIC_IAWARE, true},
    {"inx", cw_multipath_route, CW_METRIC_INX, true},
    {0},
};

const struct cw_net_routing *cw_net_routing_find(const char *name)
{
    const struct cw_net_routing *row = cw_net_routings;
    while (row->name && strcmp(row->name, name) != 0)
        row++;
    return row->name ? row : NULL;
}

struct cw_net_flows cw_net_route(const struct cw_net_routing *routing,
                                 const struct cw_net_request *request)
{
    struct cw_net_flows flows = cw_net_flows_make(request->net);
    routing->route(request, routing->variant, &flows);
    return flows;
}
