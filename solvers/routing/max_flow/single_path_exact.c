/* Single paths as an integer programme. For the concurrent objective it minimises the greatest
 * load under the full demands, which is linear where the thesis's eq. 3.8 is not. */
#include "solvers/routing/max_flow/methods.h"

enum {
    SMALL_CHOICES = 250, /* pairs of a source and a link */
    NODE_LIMIT = 300,
};

/* Adds for each link whether the source takes it, and returns the first of those columns. */
static uint32_t add_choices(const struct cw_limits *limits, uint32_t source, struct cw_lp *lp)
{
    const struct cw_link_graph *graph = limits->graph;
    uint32_t first = (uint32_t)lp->columns.count;
    for (uint32_t node = 0; node < graph->node_count; node++) {
        uint32_t row = cw_lp_add_row(lp, CW_LP_AT_MOST, 1, "one_%u_at_%u", source, node);
        for (CW_EACH_LINK_FROM(link, graph, node)) {
            struct cw_lp_column column = {0, 0, limits->capacity_bps[link] > 0, true};
            cw_lp_add_term(
                lp, row,
                cw_lp_add_column(lp, column, "takes_%u_%u_%u", source, node, graph->links[link].to),
                1);
        }
    }
    return first;
}

/* For a sum: adds the share of its demand that the source sends on each link, likewise. */
static uint32_t add_shares(const struct cw_link_graph *graph, uint32_t source,
                           uint32_t first_choice, struct cw_lp *lp)
{
    uint32_t first = (uint32_t)lp->columns.count;
    for (uint32_t link = 0; link < graph->link_count; link++) {
        uint32_t row = cw_lp_add_row(lp, CW_LP_AT_MOST, 0, "taken_%u_%u", source, link);
        struct cw_lp_column column = {.upper = 1};
        cw_lp_add_term(lp, row, cw_lp_add_column(lp, column, "share_%u_%u", source, link), 1);
        cw_lp_add_term(lp, row, first_choice + link, -1);
    }
    return first;
}

static void add_source(const struct cw_limits *limits, uint32_t source, uint32_t first_carrying_row,
                       struct cw_lp *lp)
{
    const struct cw_link_graph *graph = limits->graph;
    double demand_bps = cw_demand_bps(graph, source);
    uint32_t first = add_choices(limits, source, lp);
    if (lp->maximises)
        first = add_shares(graph, source, first, lp);
    struct cw_lp_column column = {lp->maximises ? demand_bps : 0, !lp->maximises, 1, false};
    uint32_t sent = cw_lp_add_column(lp, column, "sent_%u", source);
    for (uint32_t link = 0; link < graph->link_count; link++)
        cw_lp_add_term(lp, first_carrying_row + link, first + link, demand_bps);
    for (uint32_t node = 0; node < graph->node_count; node++) {
        if (graph->nodes[node].gateway)
            continue;
        uint32_t row = cw_lp_add_row(lp, CW_LP_EQUAL, 0, "conserve_%u_at_%u", source, node);
        if (node == source)
            cw_lp_add_term(lp, row, sent, -1);
        for (CW_EACH_LINK_FROM(link, graph, node))
            cw_lp_add_term(lp, row, first + link, 1);
        for (CW_EACH_EDGE(edge, &graph->incoming, node))
            cw_lp_add_term(lp, row, first + edge->arc, -1);
    }
}

/* The sources' columns come last, in blocks of one size that start with the choices. */
bool cw_single_model(const struct cw_limits *limits, double most_choices, struct cw_lp *lp)
{
    const struct cw_link_graph *graph = limits->graph;
    double choices = 0;
    for (uint32_t node = 0; node < graph->node_count; node++)
        choices += cw_demand_bps(graph, node) > 0 ? graph->link_count : 0;
    if (choices > most_choices)
        return false;
    lp->maximises = graph->settings.objective == CW_OBJECTIVE_SUM;
    cw_limits_add_columns(limits, lp);
    struct cw_lp_column column =
        lp->maximises ? (struct cw_lp_column){.upper = 1} : CW_LP_NONNEGATIVE(1);
    uint32_t load = cw_lp_add_column(lp, column, "greatest_load");
    for (uint32_t link = 0; link < graph->link_count; link++)
        if (limits->capacity_bps[link] > 0)
            cw_lp_add_term(lp, cw_limits_add_row(limits, link, 0, lp), load, -1);
    uint32_t first_carrying_row = (uint32_t)lp->rows.count;
    for (uint32_t link = 0; link < graph->link_count; link++)
        cw_lp_add_term(lp, cw_lp_add_row(lp, CW_LP_EQUAL, 0, "carry_%u", link), link,
                       -limits->capacity_bps[link]);
    for (uint32_t node = 0; node < graph->node_count; node++)
        if (cw_demand_bps(graph, node) > 0)
            add_source(limits, node, first_carrying_row, lp);
    return true;
}

/* A source that sends nothing may have choices that lead nowhere, and then keeps its path. */
static void read_path(const struct cw_link_graph *graph, uint32_t node, const double *takes,
                      struct cw_route_path *path)
{
    struct cw_route_path found = {0};
    for (uint32_t link = graph->first_out[node];
         link < graph->first_out[node + 1] && found.links.count < graph->node_count;)
        if (takes[link] > 0) {
            CW_PUSH(found.links, link);
            node = graph->links[link].to;
            link = graph->first_out[node];
        } else {
            link++;
        }
    free(graph->nodes[node].gateway ? path->links.items : found.links.items);
    if (graph->nodes[node].gateway)
        *path = found;
}

void cw_single_prove(struct cw_limits *limits, struct cw_deadline deadline, struct cw_flows *flows)
{
    const struct cw_link_graph *graph = limits->graph;
    double value = cw_flows_value(graph, flows);
    CW_SCOPED(cw_lp) lp = {0};
    if (value >= flows->bound * (1 - 1e-6) ||
        !cw_single_model(limits, SMALL_CHOICES * sqrt(graph->settings.effort), &lp))
        return;
    struct cw_lp_options options = {.deadline = deadline,
                                    .node_limit =
                                        1 + (uint64_t)(NODE_LIMIT * graph->settings.effort),
                                    .has_cutoff = true,
                                    .cutoff = lp.maximises ? value : 1 / value};
    CW_SCOPED(cw_lp_answer) answer = {0};
    if (cw_lp_solve(&lp, &options, &answer) == CW_LP_INFEASIBLE)
        flows->bound = value;
    else if (answer.bound > 0)
        flows->bound = fmin(flows->bound, lp.maximises ? answer.bound : 1 / answer.bound);
    size_t first = (size_t)graph->link_count + graph->node_count + 1;
    for (uint32_t node = 0; answer.values && node < graph->node_count; node++)
        if (cw_demand_bps(graph, node) > 0) {
            read_path(graph, node, answer.values + first,
                      &flows->paths[node].path[CW_PRIMARY_PATH]);
            first += (lp.maximises ? 2 : 1) * (size_t)graph->link_count + 1;
        }
    if (answer.values)
        cw_paths_fill(limits, deadline, flows);
}
