#include "solvers/alignment/model.h"

static void add_session(struct cw_lp *lp, const struct cw_link_graph *graph,
                        struct cw_align_session session, uint32_t number)
{
    uint32_t first = (uint32_t)lp->columns.count;
    for (uint32_t i = 0; i < graph->link_count; i++) {
        const struct cw_radio_link *link = &graph->links[i];
        bool is_barred = link->to == session.from || link->from == session.to;
        struct cw_lp_column flow = {link->from == session.from, 0, is_barred ? 0 : INFINITY, false};
        cw_lp_add_term(
            lp, i, cw_lp_add_column(lp, flow, "flow_%u_%u_%u", number, link->from, link->to), 1);
    }
    for (uint32_t node = 0; node < graph->node_count; node++) {
        if (node == session.from || node == session.to)
            continue;
        uint32_t row = cw_lp_add_row(lp, CW_LP_EQUAL, 0, "balance_%u_%u", number, node);
        for (CW_EACH_LINK_FROM(link, graph, node))
            cw_lp_add_term(lp, row, first + link, 1);
        for (CW_EACH_EDGE(edge, &graph->incoming, node))
            cw_lp_add_term(lp, row, first + edge->arc, -1);
    }
}

struct cw_lp cw_align_flow_model(const struct cw_align_request *request)
{
    const struct cw_link_graph *graph = request->sets->graph;
    struct cw_lp lp = {.maximises = true};
    for (uint32_t i = 0; i < graph->link_count; i++)
        cw_lp_add_row(&lp, CW_LP_AT_MOST, 0, "capacity_%u_%u", graph->links[i].from,
                      graph->links[i].to);
    cw_lp_add_row(&lp, CW_LP_AT_MOST, 1, "time");
    for (uint32_t i = 0; i < request->session_count; i++)
        add_session(&lp, graph, request->sessions[i], i);
    return lp;
}

static uint32_t add_share(struct cw_lp *lp, const struct cw_link_sets *sets, uint32_t set)
{
    uint32_t share = cw_lp_add_column(lp, CW_LP_NONNEGATIVE(0), "share_%u", set);
    cw_lp_add_term(lp, sets->graph->link_count, share, 1);
    return share;
}

void cw_align_add_turn(struct cw_lp *lp, const struct cw_link_sets *sets, uint32_t set,
                       const double *freedoms)
{
    uint32_t share = add_share(lp, sets, set);
    struct cw_sets_span members = sets->sets.items[set].members;
    for (uint32_t member = members.first; member < members.end; member++) {
        uint32_t link = sets->members.items[member];
        if (freedoms[member] > 1e-9)
            cw_lp_add_term(lp, link, share,
                           -freedoms[member] * sets->graph->links[link].capacity_bps);
    }
}

void cw_align_add_airtimes(struct cw_lp *lp, const struct cw_link_sets *sets)
{
    for (uint32_t set = 0; set < sets->sets.count; set++)
        add_share(lp, sets, set);
    for (uint32_t member = 0; member < sets->members.count; member++) {
        uint32_t link = sets->members.items[member];
        uint32_t airtime = cw_lp_add_column(lp, CW_LP_NONNEGATIVE(0), "airtime_%u", member);
        cw_lp_add_term(lp, link, airtime, -sets->graph->links[link].capacity_bps);
    }
}

void cw_align_add_groups(struct cw_lp *lp, const struct cw_link_sets *sets, uint32_t set,
                         uint32_t offset)
{
    struct cw_sets_span groups = sets->sets.items[set].groups;
    for (uint32_t i = groups.first; i < groups.end; i++) {
        struct cw_sets_span group = sets->groups.items[i];
        uint32_t row =
            cw_lp_add_row(lp, CW_LP_AT_MOST, cw_link_sets_allowance(group), "group_%u", i);
        for (uint32_t at = group.first; at < group.end; at++)
            cw_lp_add_term(lp, row, offset + sets->grouped.items[at], 1);
    }
}

struct cw_lp cw_align_exact_model(const struct cw_align_request *request)
{
    const struct cw_link_sets *sets = request->sets;
    struct cw_lp lp = cw_align_flow_model(request);
    uint32_t shares = (uint32_t)lp.columns.count, airtimes = shares + (uint32_t)sets->sets.count;
    cw_align_add_airtimes(&lp, sets);
    for (uint32_t set = 0; set < sets->sets.count; set++) {
        struct cw_sets_span members = sets->sets.items[set].members;
        for (uint32_t member = members.first; member < members.end; member++) {
            uint32_t row = cw_lp_add_row(&lp, CW_LP_AT_MOST, 0, "within_share_%u", member);
            cw_lp_add_term(&lp, row, airtimes + member, 1);
            cw_lp_add_term(&lp, row, shares + set, -1);
        }
        uint32_t row = (uint32_t)lp.rows.count;
        cw_align_add_groups(&lp, sets, set, airtimes);
        for (; row < lp.rows.count; row++) { /* an allowance lasts for the set's share */
            cw_lp_add_term(&lp, row, shares + set, -lp.rows.items[row].limit);
            lp.rows.items[row].limit = 0;
        }
    }
    return lp;
}

bool cw_align_solve(const struct cw_align_request *request, const struct cw_lp *lp,
                    struct cw_lp_answer *answer, struct cw_align_plan *plan)
{
    plan->steps++;
    enum cw_lp_status status = CW_LP_STOPPED;
    if (!cw_deadline_has_passed(request->deadline))
        status = cw_lp_solve(lp, &(struct cw_lp_options){.deadline = request->deadline}, answer);
    if (status != CW_LP_OPTIMAL && status != CW_LP_INFEASIBLE)
        plan->stop = status == CW_LP_FAILED ? CW_ALIGN_NUMERICAL_TROUBLE : CW_ALIGN_TIME_LIMIT;
    return status == CW_LP_OPTIMAL;
}

const double *cw_align_take_flows(const struct cw_align_request *request,
                                  const struct cw_lp_answer *answer, struct cw_align_plan *plan)
{
    size_t count = (size_t)request->session_count * request->sets->graph->link_count;
    for (size_t i = 0; i < count; i++)
        plan->flows_bps[i] = answer->values[i];
    plan->throughput_bps = answer->objective;
    return answer->values + count;
}
