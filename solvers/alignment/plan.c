#include "solvers/alignment/alignment.h"

#include "common/shortest_paths.h"

#define NEGLIGIBLE 1e-10 /* of a link's capacity */

struct cw_align_plan cw_align_plan_make(const struct cw_align_request *request)
{
    const struct cw_link_graph *graph = request->sets->graph;
    struct cw_align_plan plan = {
        .shares = cw_alloc(request->sets->sets.count, sizeof(double)),
        .freedoms = cw_alloc(request->sets->members.count, sizeof(double)),
        .flows_bps = cw_alloc((size_t)request->session_count * graph->link_count, sizeof(double)),
    };
    for (uint32_t i = 0; i < request->session_count; i++) {
        uint32_t source = request->sessions[i].from;
        double most_bps = 0;
        for (CW_EACH_LINK_FROM(link, graph, source))
            most_bps = fmax(most_bps, graph->links[link].capacity_bps);
        plan.bound_bps += most_bps;
    }
    return plan;
}

void cw_align_plan_free(struct cw_align_plan *plan)
{
    free(plan->shares);
    free(plan->freedoms);
    free(plan->flows_bps);
}

uint32_t cw_align_take_path(const struct cw_link_graph *graph, struct cw_align_session session,
                            double *flows_bps, uint32_t *links, double *rate_bps)
{
    CW_SCRATCH double *costs = cw_alloc(graph->link_count, sizeof *costs);
    for (uint32_t link = 0; link < graph->link_count; link++)
        costs[link] = flows_bps[link] > NEGLIGIBLE * graph->links[link].capacity_bps ? 1 : INFINITY;
    CW_SCOPED(cw_shortest_paths) paths = cw_shortest_paths_make(graph->node_count);
    cw_shortest_paths_offer(&paths, session.to, CW_NONE, 0);
    cw_shortest_paths_run(&paths, &graph->incoming, costs);
    uint32_t count = 0;
    *rate_bps = INFINITY;
    for (uint32_t link = paths.arc[session.from]; link != CW_NONE;
         link = paths.arc[graph->links[link].to]) {
        links[count++] = link;
        *rate_bps = fmin(*rate_bps, flows_bps[link]);
    }
    for (uint32_t i = 0; i < count; i++)
        flows_bps[links[i]] -= *rate_bps;
    return count;
}
