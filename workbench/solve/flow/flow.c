/* cellweave solve flow */
#include <errno.h>

#include "common/json.h"
#include "solvers/lp/lp.h"
#include "workbench/solve/flow/picture.h"
#include "workbench/solve/problem.h"

#define LARGEST_JSON_REAL 1.79e308

enum {
    NAMED_NODES = 10
};

static const uint64_t zero[CW_WIDE_MAX_WORDS];

static const char *const algorithms[] = {"network-simplex", "exact", NULL};

static bool write_model(const struct cw_dimacs *dimacs, FILE *stream, struct cw_error *error)
{
    CW_SCOPED(cw_lp) lp = {0};
    bool finite = true;
    for (uint32_t node = 0; node < dimacs->flow.node_count; node++) {
        double supply = cw_dimacs_supply(dimacs, node);
        finite &= isfinite(supply) != 0;
        cw_lp_add_row(&lp, CW_LP_EQUAL, finite ? supply : 0, "node_%u", node + 1);
    }
    for (uint32_t i = 0; finite && i < dimacs->flow.arcs.count; i++) {
        struct cw_lp_column column = {.cost = cw_dimacs_number(dimacs, i, CW_FLOW_COST),
                                      .lower = cw_dimacs_number(dimacs, i, CW_FLOW_LOWER),
                                      .upper = cw_dimacs_number(dimacs, i, CW_FLOW_UPPER)};
        finite = isfinite(column.cost) && column.lower < INFINITY && column.upper > -INFINITY;
        if (!finite)
            break;
        cw_lp_add_column(&lp, column, "arc_%u", i);
        cw_lp_add_term(&lp, dimacs->flow.arcs.items[i].from, i, 1);
        cw_lp_add_term(&lp, dimacs->flow.arcs.items[i].to, i, -1);
    }
    if (finite)
        cw_lp_write_mps(&lp, "flow", stream);
    return finite ||
           cw_fail(error, CW_BAD_INPUT, "%s: MPS holds no number beyond 1.79e308; leave out --mps",
                   dimacs->name);
}

static bool explain_unbalanced(const struct cw_dimacs *dimacs, struct cw_error *error)
{
    const struct cw_flow *flow = &dimacs->flow;
    uint64_t supply[CW_WIDE_MAX_WORDS] = {0}, demand[CW_WIDE_MAX_WORDS] = {0};
    for (uint32_t node = 0; node < flow->node_count; node++) {
        const uint64_t *own = cw_flow_supply(flow, node);
        if (cw_flow_is_negative(own, flow->words))
            cw_wide_subtract(demand, demand, own, flow->words);
        else
            cw_wide_add(supply, supply, own, flow->words);
    }
    char texts[2][CW_DECIMAL_TEXT_BYTES];
    return cw_fail(
        error, CW_NO_ANSWER,
        "%s: infeasible: the supplies add up to %s and the demands to %s; they must be equal",
        dimacs->name, cw_decimal_format(supply, flow->words, dimacs->amount_places, texts[0]),
        cw_decimal_format(demand, flow->words, dimacs->amount_places, texts[1]));
}

/* Names the smaller side of the cut. */
static bool explain_infeasible(const struct cw_dimacs *dimacs, struct cw_error *error)
{
    const struct cw_flow *flow = &dimacs->flow;
    uint32_t flooded = 0, named = 0;
    for (uint32_t node = 0; node < flow->node_count; node++)
        flooded += flow->flooded[node];
    bool side = flooded < flow->node_count - flooded;
    uint32_t count = side ? flooded : flow->node_count - flooded;
    char list[16 * NAMED_NODES + 32] = "", *end = list;
    for (uint32_t node = 0; node < flow->node_count && named < NAMED_NODES; node++)
        if (flow->flooded[node] == side)
            end += snprintf(end, 16, "%s%u", named++ ? ", " : "", node + 1);
    if (count > named)
        snprintf(end, 32, " and %u more", count - named);
    return cw_fail(error, CW_NO_ANSWER,
                   "%s: infeasible: more must %s node%s %s than the arcs can %s", dimacs->name,
                   side ? "leave" : "reach", count > 1 ? "s" : "", list,
                   side ? "take away" : "bring");
}

/* A whole number of 64 bits keeps all its digits. JSON has no infinity, so that is null. */
static json_t *number_to_json(const char *text)
{
    char *end;
    errno = 0;
    long long whole = strtoll(text, &end, 10);
    if (errno == 0 && !*end)
        return json_integer(whole);
    double value = strtod(text, NULL);
    return fabs(value) <= LARGEST_JSON_REAL ? json_real(value) : json_null();
}

static void add_answer(const struct cw_dimacs *dimacs, struct cw_picture *picture, json_t *result)
{
    const struct cw_flow *flow = &dimacs->flow;
    uint64_t cost[CW_DECIMAL_MAX_WORDS] = {0};
    char text[CW_DECIMAL_TEXT_BYTES];
    json_t *arcs = json_array();
    for (size_t i = 0; i < flow->arcs.count; i++) {
        const uint64_t *amount = cw_flow_number(flow, i, CW_FLOW_AMOUNT);
        if (cw_wide_compare(amount, zero, flow->words) == 0)
            continue;
        cw_decimal_add_product(cost, amount, cw_flow_number(flow, i, CW_FLOW_COST), flow->words);
        cw_decimal_format(amount, flow->words, dimacs->amount_places, text);
        json_array_append_new(arcs, json_pack("{si si si so ss}", "arc", (int)i, "from",
                                              (int)flow->arcs.items[i].from + 1, "to",
                                              (int)flow->arcs.items[i].to + 1, "flow",
                                              number_to_json(text), "exact_flow", text));
    }
    cw_decimal_format(cost, 2 * flow->words, dimacs->cost_places + dimacs->amount_places, text);
    json_object_set_new(
        result, "flow",
        json_pack("{so ss so}", "cost", number_to_json(text), "exact_cost", text, "arcs", arcs));
    if (picture)
        cw_flow_draw(dimacs, strtod(text, NULL), picture);
}

static bool answer(struct cw_dimacs *dimacs, const struct cw_solve_request *request, json_t *result,
                   struct cw_error *error)
{
    switch (cw_flow_solve(&dimacs->flow, request->deadline)) {
    case CW_FLOW_UNBALANCED:
        return explain_unbalanced(dimacs, error);
    case CW_FLOW_INFEASIBLE:
        return explain_infeasible(dimacs, error);
    case CW_FLOW_UNBOUNDED:
        return cw_fail(error, CW_NO_ANSWER,
                       "%s: unbounded: a cycle of arcs with no upper bound has a negative cost",
                       dimacs->name);
    case CW_FLOW_OUT_OF_TIME:
        return cw_fail(error, CW_NO_ANSWER,
                       "%s: out of time before the optimum; raise --time-limit", dimacs->name);
    case CW_FLOW_OPTIMAL:
        break;
    }
    add_answer(dimacs, request->picture, result);
    return true;
}

static bool solve(const struct cw_solve_request *request, json_t *result, struct cw_error *error)
{
    CW_SCOPED(cw_dimacs) dimacs;
    return cw_dimacs_read(request->path, &dimacs, error) &&
           (!request->mps || write_model(&dimacs, request->mps, error)) &&
           answer(&dimacs, request, result, error);
}

static void print(const json_t *result, FILE *stream)
{
    const json_t *flow = json_object_get(result, "flow"), *arcs = json_object_get(flow, "arcs");
    for (size_t i = 0; i < json_array_size(arcs); i++) {
        const json_t *arc = json_array_get(arcs, i);
        fprintf(stream, "%.0f -> %.0f: %s\n", cw_json_number(arc, "from"),
                cw_json_number(arc, "to"), cw_json_string(arc, "exact_flow"));
    }
    fprintf(stream, "total cost: %s\n", cw_json_string(flow, "exact_cost"));
}

const struct cw_problem cw_problem_flow = {
    .name = "flow",
    .summary = "send supplies to demands at the least cost; FILE is a DIMACS 'p min' file",
    .algorithms = {CW_ROWS(algorithms)},
    .solve = solve,
    .print = print,
};
