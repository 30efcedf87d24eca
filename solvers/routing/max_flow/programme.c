/* Flows by linear programming. All traffic may end at any gateway, so the thesis's commodities
 * merge into one. Few rows of the limits ever bind, so they are added as they are broken. */
#include "solvers/routing/max_flow/methods.h"

#define NEGLIGIBLE 1e-11 /* of airtime */

/* The airtime that a natural multiple of the demands is worth. */
static const double value_prices[] = {1e4, 1e6};

enum {
    ROWS_PER_ROUND = 30
};

struct programme {
    struct cw_limits *limits;
    struct cw_lp lp;
    struct cw_lp_answer answer;
    uint32_t first_earner; /* of the columns */
    double unit;
    bool *taken;
    double *flow_bps;
};

/* Demands count in their natural multiple, `unit`. Returns the first of the last columns, which
 * earn the objective: one for the common multiple, or for a sum one for each node. */
static uint32_t add_conservation(const struct cw_limits *limits, double unit, struct cw_lp *lp)
{
    const struct cw_link_graph *graph = limits->graph;
    bool sums = graph->settings.objective == CW_OBJECTIVE_SUM;
    cw_limits_add_columns(limits, lp);
    for (uint32_t link = 0; link < graph->link_count; link++)
        lp->columns.items[link].upper = fmin(lp->columns.items[link].upper, 1);
    lp->maximises = true;
    uint32_t first = (uint32_t)lp->columns.count, share = first;
    if (!sums)
        cw_lp_add_column(lp, CW_LP_NONNEGATIVE(unit), "multiple");
    for (uint32_t node = 0; node < graph->node_count; node++) {
        double demand_bps = cw_demand_bps(graph, node) * unit;
        if (sums)
            share = cw_lp_add_column(
                lp, (struct cw_lp_column){demand_bps, 0, demand_bps > 0 ? 1 / unit : 0, false},
                "share_%u", node);
        if (graph->nodes[node].gateway)
            continue;
        uint32_t row = cw_lp_add_row(lp, CW_LP_EQUAL, 0, "conserve_%u", node);
        cw_lp_add_term(lp, row, share, -demand_bps);
        for (CW_EACH_LINK_FROM(link, graph, node))
            cw_lp_add_term(lp, row, link, limits->capacity_bps[link]);
        for (CW_EACH_EDGE(edge, &graph->incoming, node))
            cw_lp_add_term(lp, row, edge->arc, -limits->capacity_bps[edge->arc]);
    }
    return first;
}

void cw_flows_model(const struct cw_limits *limits, struct cw_lp *lp)
{
    add_conservation(limits, cw_limits_natural_multiple(limits), lp);
    for (uint32_t link = 0; link < limits->graph->link_count; link++)
        if (limits->capacity_bps[link] > 0)
            cw_limits_add_row(limits, link, 1, lp);
}

static bool solve_with_all_rows(struct programme *programme, struct cw_deadline deadline)
{
    struct cw_limits *limits = programme->limits;
    struct cw_lp_options options = {.deadline = deadline};
    while (cw_lp_solve(&programme->lp, &options, &programme->answer) == CW_LP_OPTIMAL) {
        for (uint32_t link = 0; link < limits->graph->link_count; link++) {
            double airtime = programme->answer.values[link];
            programme->flow_bps[link] =
                airtime > NEGLIGIBLE ? airtime * limits->capacity_bps[link] : 0;
        }
        cw_limits_load(limits, programme->flow_bps);
        uint32_t added = 0;
        for (uint32_t link; added < ROWS_PER_ROUND &&
                            (link = cw_limits_take_overloaded(limits, programme->taken)) != CW_NONE;
             added++)
            cw_limits_add_row(limits, link, 1, &programme->lp);
        if (added == 0)
            return true;
    }
    return false;
}

static void take_flows(const struct programme *programme, struct cw_flows *flows)
{
    const struct cw_link_graph *graph = programme->limits->graph;
    const double *values = programme->answer.values + programme->first_earner;
    bool sums = graph->settings.objective == CW_OBJECTIVE_SUM;
    memcpy(flows->flow_bps, programme->flow_bps, graph->link_count * sizeof(double));
    for (uint32_t node = 0; node < graph->node_count; node++)
        flows->sent_bps[node] =
            cw_demand_bps(graph, node) * programme->unit * values[sums ? node : 0];
}

static bool solve_with_cost(struct programme *programme, double airtime_cost,
                            struct cw_deadline deadline)
{
    for (uint32_t link = 0; link < programme->limits->graph->link_count; link++)
        programme->lp.columns.items[link].cost = -airtime_cost;
    return solve_with_all_rows(programme, deadline);
}

/* A small cost on airtime keeps flow from wandering away from the bottleneck, and the simplex
 * method from stalling. A second solve, without it, shows that it took nothing from the objective.
 */
static bool optimise(struct programme *programme, struct cw_deadline deadline,
                     struct cw_flows *flows)
{
    const struct cw_link_graph *graph = programme->limits->graph;
    double earnings = 0;
    for (size_t column = programme->first_earner; column < programme->lp.columns.count; column++)
        earnings += programme->lp.columns.items[column].cost;
    for (size_t i = 0; i < CW_COUNT(value_prices); i++) {
        if (!solve_with_cost(programme, earnings / value_prices[i], deadline))
            return false;
        take_flows(programme, flows);
        if (!solve_with_cost(programme, 0, deadline))
            return false;
        flows->bound = programme->answer.bound;
        if (cw_flows_value(graph, flows) >= flows->bound * (1 - 5e-7))
            return true;
    }
    take_flows(programme, flows);
    return true;
}

bool cw_flows_by_programme(struct cw_limits *limits, struct cw_deadline deadline,
                           struct cw_flows *flows)
{
    const struct cw_link_graph *graph = limits->graph;
    struct programme programme = {.limits = limits,
                                  .unit = cw_limits_natural_multiple(limits),
                                  .taken = cw_alloc(graph->link_count, sizeof(bool)),
                                  .flow_bps = cw_alloc(graph->link_count, sizeof(double))};
    programme.first_earner = add_conservation(limits, programme.unit, &programme.lp);
    bool solved = optimise(&programme, deadline, flows);
    cw_lp_free(&programme.lp);
    cw_lp_answer_free(&programme.answer);
    free(programme.taken);
    free(programme.flow_bps);
    return solved;
}
