/* One path for each node. It starts from the thesis's paths of least conflict weight. Each source
 * in turn then moves to the path that least raises the soft maximum (log-sum-exp) of the loads. */
#include "solvers/routing/max_flow/methods.h"

#define WORK_LIMIT 6e9 /* in terms visited */
#define WORK_PER_LINK 40

static const double sharpnesses[] = {4, 8, 16, 16, 32, 64, 128, 256};

struct search {
    struct cw_limits *limits;
    struct cw_flows trial;
    struct cw_gateway_paths to_gateway;
    struct cw_route_path path;
    double *weights, *costs;
    double steepness; /* of the weights, per unit of load */
};

static void shift(struct search *search, const struct cw_route_path *path, double change_bps)
{
    for (size_t i = 0; i < path->links.count; i++)
        search->trial.flow_bps[path->links.items[i]] += change_bps;
}

/* Sets the weights for the trial's flows, and returns the soft maximum. */
static double weigh(struct search *search)
{
    struct cw_limits *limits = search->limits;
    double greatest = cw_limits_load(limits, search->trial.flow_bps), total = 0;
    for (uint32_t link = 0; link < limits->graph->link_count; link++) {
        double exponent = search->steepness * (limits->loads[link] - greatest);
        total += search->weights[link] = exponent > -16 ? exp(exponent) : 1e-7;
    }
    return greatest + log(total) / search->steepness;
}

static void find_cheapest(struct search *search)
{
    cw_limits_price(search->limits, search->weights, search->costs);
    cw_gateway_paths_find(&search->to_gateway, search->costs);
}

/* Returns the soft maximum after the move, or `before` if the node stays. */
static double try_moving(struct search *search, uint32_t node, double before)
{
    struct cw_route_path *path = &search->trial.paths[node].path[CW_PRIMARY_PATH];
    shift(search, path, -path->flow_bps);
    weigh(search);
    find_cheapest(search);
    struct cw_route_path *found = &search->path, old = *path;
    cw_route_path_follow(&search->to_gateway, node, found);
    found->flow_bps = path->flow_bps;
    shift(search, found, found->flow_bps);
    if (found->links.count == old.links.count &&
        memcmp(found->links.items, old.links.items, old.links.count * sizeof(uint32_t)) == 0)
        return before;
    double after = weigh(search);
    if (after < before) {
        *path = *found;
        *found = old;
        return after;
    }
    shift(search, found, -found->flow_bps);
    shift(search, path, path->flow_bps);
    return before;
}

static void copy_paths(const struct cw_flows *from, struct cw_flows *to)
{
    for (uint32_t node = 0; node < from->node_count; node++) {
        const struct cw_route_path *source = &from->paths[node].path[CW_PRIMARY_PATH];
        struct cw_route_path *target = &to->paths[node].path[CW_PRIMARY_PATH];
        target->links.count = 0;
        for (size_t i = 0; i < source->links.count; i++)
            CW_PUSH(target->links, source->links.items[i]);
    }
}

static void improve(struct search *search, struct cw_deadline deadline, struct cw_flows *best)
{
    struct cw_limits *limits = search->limits;
    const struct cw_link_graph *graph = limits->graph;
    double work = 3.0 * (double)limits->terms.count + WORK_PER_LINK * (double)graph->link_count;
    uint64_t moves = (uint64_t)(graph->settings.effort * WORK_LIMIT / work);
    double least = cw_limits_load(limits, search->trial.flow_bps);
    for (size_t pass = 0; pass < CW_COUNT(sharpnesses) && least > 0; pass++) {
        search->steepness = sharpnesses[pass] / least;
        double soft_maximum = weigh(search);
        for (uint32_t node = 0; node < graph->node_count; node++)
            if (search->trial.sent_bps[node] > 0 && moves > 0 &&
                !cw_deadline_has_passed(deadline)) {
                soft_maximum = try_moving(search, node, soft_maximum);
                moves--;
            }
        cw_flows_add_up(graph, &search->trial);
        double greatest = cw_limits_load(limits, search->trial.flow_bps);
        if (greatest < least) {
            least = greatest;
            copy_paths(&search->trial, best);
        }
    }
}

void cw_flows_unsplit(struct cw_limits *limits, struct cw_deadline deadline, struct cw_flows *flows)
{
    const struct cw_link_graph *graph = limits->graph;
    struct search search = {.limits = limits,
                            .trial = cw_flows_make(graph),
                            .to_gateway = cw_gateway_paths_make(graph),
                            .weights = cw_alloc(graph->link_count, sizeof(double)),
                            .costs = cw_alloc(graph->link_count, sizeof(double))};
    for (uint32_t link = 0; link < graph->link_count; link++)
        search.weights[link] = 1;
    find_cheapest(&search);
    cw_flows_follow(&search.to_gateway, &search.trial);
    for (uint32_t node = 0; node < graph->node_count; node++)
        search.trial.paths[node].path[CW_PRIMARY_PATH].flow_bps = flows->sent_bps[node];
    cw_flows_add_up(graph, &search.trial);
    cw_flows_follow(&search.to_gateway, flows);
    improve(&search, cw_deadline_share(deadline, 0.8), flows);
    cw_paths_fill(limits, deadline, flows);
    cw_flows_free(&search.trial);
    cw_gateway_paths_free(&search.to_gateway);
    free(search.path.links.items);
    free(search.weights);
    free(search.costs);
}
