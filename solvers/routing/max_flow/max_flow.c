#include "solvers/routing/max_flow/max_flow.h"

#include "solvers/routing/max_flow/methods.h"

enum {
    EXACT_LINKS = 2500, /* beyond them the linear programme gives way to the approximation */
    MODEL_TERMS = 5000000,
    MODEL_CHOICES = 500000,
};

static bool has_demand(const struct cw_link_graph *graph)
{
    for (uint32_t node = 0; node < graph->node_count; node++)
        if (cw_demand_bps(graph, node) > 0)
            return true;
    return false;
}

/* If the fastest paths carry all demands, no sum is greater and none takes less airtime. */
static bool carry_all(struct cw_limits *limits, struct cw_flows *flows)
{
    const struct cw_link_graph *graph = limits->graph;
    CW_SCOPED(cw_gateway_paths) to_gateway = cw_gateway_paths_make(graph);
    CW_SCRATCH double *costs = cw_alloc(graph->link_count, sizeof *costs);
    for (uint32_t link = 0; link < graph->link_count; link++)
        costs[link] = limits->capacity_bps[link] > 0 ? 1 / limits->capacity_bps[link] : INFINITY;
    cw_gateway_paths_find(&to_gateway, costs);
    cw_gateway_paths_carry(&to_gateway, NULL, flows->flow_bps);
    for (uint32_t node = 0; node < graph->node_count; node++)
        flows->sent_bps[node] = cw_demand_bps(graph, node);
    flows->bound = cw_flows_total_bps(flows);
    return cw_limits_load(limits, flows->flow_bps) <= 1;
}

static void split(struct cw_limits *limits, bool is_exact, struct cw_deadline deadline,
                  struct cw_flows *flows)
{
    const struct cw_link_graph *graph = limits->graph;
    if (graph->settings.objective == CW_OBJECTIVE_SUM && carry_all(limits, flows))
        return;
    uint32_t usable = 0;
    for (uint32_t link = 0; link < graph->link_count; link++)
        usable += limits->capacity_bps[link] > 0;
    if (!is_exact || usable > EXACT_LINKS * sqrt(graph->settings.effort) ||
        !cw_flows_by_programme(limits, cw_deadline_share(deadline, 0.7), flows))
        cw_flows_by_approximation(limits, deadline, flows);
    free(cw_cancel_cycles(graph, flows->flow_bps));
    cw_limits_fit(limits, flows, graph->settings.objective == CW_OBJECTIVE_SUM ? 1 : INFINITY);
}

static void solve_exactly(struct cw_limits *limits, struct cw_deadline deadline,
                          struct cw_flows *flows)
{
    split(limits, true, deadline, flows);
}

static void approximate(struct cw_limits *limits, struct cw_deadline deadline,
                        struct cw_flows *flows)
{
    split(limits, false, deadline, flows);
}

static void solve_single(struct cw_limits *limits, struct cw_deadline deadline,
                         struct cw_flows *flows)
{
    split(limits, true, cw_deadline_share(deadline, 0.5), flows);
    flows->stopped = false;
    cw_flows_unsplit(limits, deadline, flows);
    cw_single_prove(limits, deadline, flows);
}

static void write_split(struct cw_limits *limits, struct cw_flows *flows, struct cw_lp *model)
{
    (void)flows;
    cw_flows_model(limits, model);
}

static void write_single(struct cw_limits *limits, struct cw_flows *flows, struct cw_lp *model)
{
    (void)flows;
    cw_single_model(limits, MODEL_CHOICES, model);
}

const struct cw_max_flow_method cw_exact_flows = {solve_exactly, write_split};
const struct cw_max_flow_method cw_approximate_flows = {approximate, write_split};
const struct cw_max_flow_method cw_single_path_flows = {solve_single, write_single};

/* For a network too dense for its limits: the fastest paths, with one link on air at a time. */
static void take_turns(const struct cw_link_graph *graph, struct cw_flows *flows)
{
    CW_SCOPED(cw_gateway_paths) to_gateway = cw_gateway_paths_make(graph);
    cw_gateway_paths_find_fastest(&to_gateway);
    cw_flows_follow(&to_gateway, flows);
    double airtime = graph->settings.objective == CW_OBJECTIVE_SUM ? 1 : 0, taken = 0;
    for (uint32_t link = 0; link < graph->link_count; link++)
        taken += flows->flow_bps[link] / graph->links[link].capacity_bps;
    cw_flows_scale(graph, flows, 1 / fmax(airtime, taken));
    flows->stopped = true;
}

void cw_max_flow_route(const struct cw_routing_request *request, enum cw_interference interference,
                       const struct cw_max_flow_method *method, struct cw_flows *flows)
{
    const struct cw_link_graph *graph = request->graph;
    if (!has_demand(graph))
        return;
    if (interference == CW_SUBCARRIERS)
        cw_assign_link_subcarriers(graph, flows->capacity_bps);
    CW_SCOPED(cw_limits) limits = cw_limits_make(graph, flows->capacity_bps);
    if (cw_limits_fill(&limits, interference)) {
        method->solve(&limits, request->deadline, flows);
        flows->bound = fmax(flows->bound, cw_flows_value(graph, flows));
        if (request->model && limits.terms.count <= MODEL_TERMS)
            method->write_model(&limits, flows, request->model);
    } else {
        take_turns(graph, flows);
    }
}
