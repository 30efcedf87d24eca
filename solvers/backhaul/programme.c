/* Flows by linear programming. All traffic may end at any gateway, so the thesis's commodities
 * merge into one. Few rows of the limits ever bind, so they are added as they are broken. */
#include "solvers/backhaul/methods.h"

#define NEGLIGIBLE 1e-11 /* of airtime */

/* Of the whole value, against the whole airtime. */
static const double value_prices[] = {1e3, 1e5};

enum {
    ROWS_PER_ROUND = 30
};

struct programme {
    struct cw_limits *limits;
    struct cw_lp lp;
    struct cw_lp_answer answer;
    uint32_t value_column; /* for a sum, what each node sends follows it */
    double unit;
    bool *taken;
    double *flow_bps;
};

/* Demands count in their natural multiple, `unit`. Returns the column that earns the objective: the
 * common multiple, or for a sum the mean share. */
static uint32_t add_conservation(const struct cw_limits *limits, double unit, struct cw_lp *lp)
{
    const struct cw_net *net = limits->net;
    bool sums = net->settings.objective == CW_OBJECTIVE_SUM;
    cw_limits_add_columns(limits, lp);
    for (uint32_t link = 0; link < net->link_count; link++)
        lp->columns.items[link].upper = fmin(lp->columns.items[link].upper, 1);
    lp->maximises = true;
    uint32_t value = cw_lp_add_column(lp, CW_LP_NONNEGATIVE(sums ? 0 : unit), "value");
    uint32_t total = sums ? cw_lp_add_row(lp, CW_LP_EQUAL, 0, "total") : CW_NONE;
    for (uint32_t node = 0; node < net->node_count; node++) {
        double demand_bps = cw_net_demand_bps(net, node) * unit;
        uint32_t share = value;
        if (sums) {
            struct cw_lp_column column = {.upper = demand_bps > 0 ? 1 / unit : 0};
            share = cw_lp_add_column(lp, column, "share_%u", node);
            cw_lp_add_term(lp, total, share, demand_bps);
            cw_lp_add_term(lp, total, value, -demand_bps);
            lp->columns.items[value].cost += demand_bps;
        }
        if (net->nodes[node].gateway)
            continue;
        uint32_t row = cw_lp_add_row(lp, CW_LP_EQUAL, 0, "conserve_%u", node);
        cw_lp_add_term(lp, row, share, -demand_bps);
        for (uint32_t link = net->first_out[node]; link < net->first_out[node + 1]; link++)
            cw_lp_add_term(lp, row, link, limits->capacity_bps[link]);
        for (uint32_t k = net->first_in[node]; k < net->first_in[node + 1]; k++)
            cw_lp_add_term(lp, row, net->incoming[k], -limits->capacity_bps[net->incoming[k]]);
    }
    return value;
}

void cw_flows_model(const struct cw_limits *limits, struct cw_lp *lp)
{
    add_conservation(limits, cw_limits_natural_multiple(limits), lp);
    for (uint32_t link = 0; link < limits->net->link_count; link++)
        if (limits->capacity_bps[link] > 0)
            cw_limits_add_row(limits, link, 1, lp);
}

static bool solve_with_all_rows(struct programme *programme, struct cw_deadline deadline)
{
    struct cw_limits *limits = programme->limits;
    struct cw_lp_options options = {.deadline = deadline};
    while (cw_lp_solve(&programme->lp, &options, &programme->answer) == CW_LP_OPTIMAL) {
        for (uint32_t link = 0; link < limits->net->link_count; link++) {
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

static void take_flows(const struct programme *programme, struct cw_net_flows *flows)
{
    const struct cw_net *net = programme->limits->net;
    const double *values = programme->answer.values + programme->value_column;
    bool sums = net->settings.objective == CW_OBJECTIVE_SUM;
    memcpy(flows->flow_bps, programme->flow_bps, net->link_count * sizeof(double));
    for (uint32_t node = 0; node < net->node_count; node++)
        flows->sent_bps[node] =
            cw_net_demand_bps(net, node) * programme->unit * values[sums ? 1 + node : 0];
}

/* Away from the bottleneck an optimum may wander as it likes. The value is held by a high price,
 * because a bound would leave the simplex method a sliver to stall in. */
static bool save_airtime(struct programme *programme, struct cw_deadline deadline)
{
    struct cw_lp_column *columns = programme->lp.columns.items;
    uint32_t column = programme->value_column;
    double airtime = 0, value = programme->answer.values[column];
    for (uint32_t link = 0; link < programme->limits->net->link_count; link++) {
        columns[link].cost = -1;
        airtime += programme->answer.values[link];
    }
    for (size_t i = 0; value > 0 && i < CW_COUNT(value_prices); i++) {
        columns[column].cost = value_prices[i] * airtime / value;
        if (!solve_with_all_rows(programme, deadline))
            return false;
        if (programme->answer.values[column] >= value * (1 - 5e-7))
            return true;
    }
    return false;
}

bool cw_flows_by_programme(struct cw_limits *limits, struct cw_deadline deadline,
                           struct cw_net_flows *flows)
{
    const struct cw_net *net = limits->net;
    struct programme programme = {.limits = limits,
                                  .unit = cw_limits_natural_multiple(limits),
                                  .taken = cw_alloc(net->link_count, sizeof(bool)),
                                  .flow_bps = cw_alloc(net->link_count, sizeof(double))};
    programme.value_column = add_conservation(limits, programme.unit, &programme.lp);
    bool solved = solve_with_all_rows(&programme, deadline);
    if (solved) {
        flows->bound = programme.answer.bound;
        take_flows(&programme, flows);
        if (save_airtime(&programme, deadline))
            take_flows(&programme, flows);
    }
    cw_lp_free(&programme.lp);
    cw_lp_answer_free(&programme.answer);
    free(programme.taken);
    free(programme.flow_bps);
    return solved;
}
