/* Flows for given paths, by linear programming. LMX raises one level for all sources, holds those
 * that the duals show to be blocked, and raises the rest again. A column is a path's flow as a
 * multiple of its node's demand, and the limits' rows are added as they are broken. */
#include "solvers/routing/max_flow/methods.h"

#define WORK_LIMIT 4e9 /* in rows times columns, over all solves */
#define LEAST_DUAL 1e-8
#define GIVE 1e-6 /* the most that a level may sink, through duals too small to count */

enum {
    ROWS_PER_ROUND = 10
};

struct choice {
    uint32_t node;
    struct cw_route_path *path;
};

struct programme {
    struct cw_limits *limits;
    struct cw_flows *flows;
    struct cw_lp lp;
    struct cw_lp_answer answer;
    struct cw_lp_options options;
    CW_LIST(struct choice) choices; /* by column, after the first level */
    uint32_t source_count;          /* the first rows are theirs */
    uint32_t level;                 /* the column of the one that is rising */
    bool *taken;
    double *weights, *costs, *kept; /* `kept` is by choice: the last flows that broke no row */
    double unit;                    /* of the multiples */
    double work_left;
};

static double unit_bps(const struct programme *programme, uint32_t node)
{
    return programme->unit * cw_demand_bps(programme->limits->graph, node);
}

static double airtime(const struct cw_limits *limits, const struct cw_route_path *path)
{
    double total = 0;
    for (size_t i = 0; i < path->links.count; i++)
        total += 1 / limits->capacity_bps[path->links.items[i]];
    return total;
}

static void add_source(struct programme *programme, uint32_t node, bool is_fair)
{
    struct cw_lp *lp = &programme->lp;
    double demand_bps = unit_bps(programme, node);
    uint32_t row = cw_lp_add_row(lp, is_fair ? CW_LP_AT_LEAST : CW_LP_AT_MOST,
                                 is_fair ? 0 : 1 / programme->unit, "node_%u", node);
    if (is_fair)
        cw_lp_add_term(lp, row, programme->level, -1);
    programme->source_count++;
    for (int k = 0; k < CW_PATHS_PER_NODE; k++) {
        struct cw_route_path *path = &programme->flows->paths[node].path[k];
        if (path->links.count == 0)
            continue;
        /* The rows imply this bound, but they may not be there yet. */
        struct cw_lp_column column = {
            .cost = is_fair ? 0 : demand_bps,
            .upper = 2 * programme->limits->capacity_bps[path->links.items[0]] / demand_bps};
        cw_lp_add_term(lp, row, cw_lp_add_column(lp, column, "path_%u_%d", node, k), 1);
        CW_PUSH(programme->choices, (struct choice){node, path});
    }
}

static struct programme begin(struct cw_limits *limits, uint32_t allocation, struct cw_flows *flows)
{
    const struct cw_link_graph *graph = limits->graph;
    bool is_fair = allocation != CW_ALLOCATION_THROUGHPUT;
    struct programme programme = {.limits = limits,
                                  .flows = flows,
                                  .lp.maximises = true,
                                  .taken = cw_alloc(graph->link_count, sizeof(bool)),
                                  .weights = cw_alloc(graph->link_count, sizeof(double)),
                                  .costs = cw_alloc(graph->link_count, sizeof(double)),
                                  .work_left = WORK_LIMIT * graph->settings.effort};
    programme.unit = fmin(cw_limits_natural_multiple(limits), is_fair ? INFINITY : 1);
    cw_lp_add_column(&programme.lp,
                     (struct cw_lp_column){is_fair, 0, is_fair ? INFINITY : 0, false}, "level");
    for (uint32_t node = 0; node < graph->node_count; node++)
        if (cw_demand_bps(graph, node) > 0)
            add_source(&programme, node, is_fair);
    programme.kept = cw_alloc(programme.choices.count, sizeof(double));
    return programme;
}

static void end(struct programme *programme)
{
    cw_lp_free(&programme->lp);
    cw_lp_answer_free(&programme->answer);
    free(programme->choices.items);
    free(programme->taken);
    free(programme->weights);
    free(programme->costs);
    free(programme->kept);
}

static void add_limit(struct programme *programme, uint32_t link)
{
    const struct cw_link_graph *graph = programme->limits->graph;
    programme->weights[link] = 1;
    cw_limits_price(programme->limits, programme->weights, programme->costs);
    programme->weights[link] = 0;
    uint32_t row = cw_lp_add_row(&programme->lp, CW_LP_AT_MOST, 1, "limit_%u_%u",
                                 graph->links[link].from, graph->links[link].to);
    for (uint32_t i = 0; i < programme->choices.count; i++) {
        struct choice choice = programme->choices.items[i];
        double cost = 0;
        for (size_t k = 0; k < choice.path->links.count; k++)
            cost += programme->costs[choice.path->links.items[k]];
        if (cost > 0)
            cw_lp_add_term(&programme->lp, row, 1 + i, cost * unit_bps(programme, choice.node));
    }
}

static void set_flows(struct programme *programme, const double *multiples)
{
    const struct cw_link_graph *graph = programme->limits->graph;
    for (size_t i = 0; i < programme->choices.count; i++) {
        struct choice choice = programme->choices.items[i];
        choice.path->flow_bps = fmax(multiples[i], 0) * unit_bps(programme, choice.node);
    }
    cw_flows_add_up(graph, programme->flows);
}

static bool solve_with_all_rows(struct programme *programme)
{
    struct cw_lp *lp = &programme->lp;
    while (programme->work_left > 0 &&
           cw_lp_solve(lp, &programme->options, &programme->answer) == CW_LP_OPTIMAL) {
        programme->work_left -= (double)lp->rows.count * (double)lp->columns.count;
        set_flows(programme, programme->answer.values + 1);
        cw_limits_load(programme->limits, programme->flows->flow_bps);
        uint32_t added = 0;
        for (uint32_t link;
             added < ROWS_PER_ROUND &&
             (link = cw_limits_take_overloaded(programme->limits, programme->taken)) != CW_NONE;
             added++)
            add_limit(programme, link);
        if (added == 0) {
            memcpy(programme->kept, programme->answer.values + 1,
                   programme->choices.count * sizeof(double));
            return true;
        }
    }
    return false;
}

/* Every optimum leaves a path empty that is dearer than it is worth, and fills a row that has a
 * price. Holding the level in that way, and not by its rounded value, keeps later solves stable. */
static void keep_to_optima(struct programme *programme)
{
    struct cw_lp *lp = &programme->lp;
    const double *duals = programme->answer.duals, *values = programme->answer.values;
    CW_SCRATCH double *prices = cw_alloc(lp->columns.count, sizeof *prices);
    for (size_t i = 0; i < lp->terms.count; i++) {
        struct cw_lp_term term = lp->terms.items[i];
        prices[term.column] += duals[term.row] * term.factor;
    }
    for (size_t column = 1; column <= programme->choices.count; column++)
        if (prices[column] > LEAST_DUAL && values[column] == 0)
            lp->columns.items[column].upper = 0;
    for (size_t row = programme->source_count; row < lp->rows.count; row++)
        if (duals[row] > LEAST_DUAL * values[programme->level])
            lp->rows.items[row].sense = CW_LP_EQUAL;
}

/* Leaves at this level the sources that cannot pass it, or all, and gives the others a new one.
 * Returns whether there are any. */
static bool block(struct programme *programme, bool blocks_all)
{
    struct cw_lp *lp = &programme->lp;
    keep_to_optima(programme);
    uint32_t held = programme->level;
    double least = programme->answer.values[held] * (1 - GIVE);
    lp->columns.items[held] = (struct cw_lp_column){0, least, INFINITY, false};
    for (struct cw_lp_term *term = lp->terms.items; term < lp->terms.items + lp->terms.count;
         term++) {
        if (term->column != held)
            continue;
        if (blocks_all || fabs(programme->answer.duals[term->row]) > LEAST_DUAL) {
            lp->rows.items[term->row].sense = CW_LP_EQUAL;
            continue;
        }
        if (programme->level == held)
            programme->level =
                cw_lp_add_column(lp, (struct cw_lp_column){1, least, INFINITY, false}, "level");
        term->column = programme->level;
    }
    return programme->level != held;
}

/* With every share settled, splits them between the paths so as to take the least airtime. */
static void save_airtime(struct programme *programme)
{
    struct cw_lp_column *columns = programme->lp.columns.items;
    for (size_t i = 0; i < programme->choices.count; i++) {
        struct choice choice = programme->choices.items[i];
        columns[1 + i].cost =
            -unit_bps(programme, choice.node) * airtime(programme->limits, choice.path);
    }
    solve_with_all_rows(programme);
}

static bool raise_levels(struct programme *programme, bool raises_all)
{
    do {
        if (!solve_with_all_rows(programme))
            return false;
    } while (block(programme, !raises_all));
    save_airtime(programme);
    return true;
}

void cw_paths_allocate(struct cw_limits *limits, uint32_t allocation, struct cw_deadline deadline,
                       struct cw_flows *flows)
{
    struct programme programme = begin(limits, allocation, flows);
    programme.options.deadline = deadline;
    /* Should no solve succeed, everyone has the same share on the primary path. */
    for (size_t i = 0; i < programme.choices.count; i++)
        programme.kept[i] = programme.choices.items[i].path ==
                            &flows->paths[programme.choices.items[i].node].path[CW_PRIMARY_PATH];
    if (programme.choices.count > 0)
        flows->stopped |= allocation == CW_ALLOCATION_THROUGHPUT
                              ? !solve_with_all_rows(&programme)
                              : !raise_levels(&programme, allocation == CW_ALLOCATION_LMX);
    set_flows(&programme, programme.kept);
    cw_limits_fit(limits, flows, allocation == CW_ALLOCATION_THROUGHPUT ? 1 : INFINITY);
    end(&programme);
}

void cw_paths_model(struct cw_limits *limits, uint32_t allocation, struct cw_flows *flows,
                    struct cw_lp *lp)
{
    struct programme programme = begin(limits, allocation, flows);
    for (uint32_t link = 0; link < limits->graph->link_count; link++)
        if (limits->capacity_bps[link] > 0)
            add_limit(&programme, link);
    programme.lp.columns.items[programme.level].cost *= programme.unit;
    *lp = programme.lp;
    programme.lp = (struct cw_lp){0};
    end(&programme);
}

void cw_paths_fill(struct cw_limits *limits, struct cw_deadline deadline, struct cw_flows *flows)
{
    const struct cw_link_graph *graph = limits->graph;
    if (graph->settings.objective == CW_OBJECTIVE_SUM) {
        cw_paths_allocate(limits, CW_ALLOCATION_THROUGHPUT, deadline, flows);
        return;
    }
    for (uint32_t node = 0; node < graph->node_count; node++)
        flows->paths[node].path[CW_PRIMARY_PATH].flow_bps = cw_demand_bps(graph, node);
    cw_flows_add_up(graph, flows);
    cw_limits_fit(limits, flows, INFINITY);
}
