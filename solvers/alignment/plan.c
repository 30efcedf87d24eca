#include "solvers/alignment/alignment.h"

#define NEGLIGIBLE 1e-10 /* of a link's capacity */

struct cw_align_plan cw_align_plan_make(const struct cw_align_request *request)
{
    const struct cw_net *net = request->sets->net;
    struct cw_align_plan plan = {
        .shares = cw_alloc(request->sets->sets.count, sizeof(double)),
        .freedoms = cw_alloc(request->sets->members.count, sizeof(double)),
        .flows_bps = cw_alloc((size_t)request->session_count * net->link_count, sizeof(double)),
    };
    for (uint32_t i = 0; i < request->session_count; i++) {
        uint32_t source = request->sessions[i].from;
        double most_bps = 0;
        for (uint32_t link = net->first_out[source]; link < net->first_out[source + 1]; link++)
            most_bps = fmax(most_bps, net->links[link].capacity_bps);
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

uint32_t cw_align_take_path(const struct cw_net *net, struct cw_align_session session,
                            double *flows_bps, uint32_t *links, double *rate_bps)
{
    /* Searching back from the destination leaves each node with its next link, plus 1. */
    uint32_t *next = cw_alloc(net->node_count, sizeof *next), count = 0;
    uint32_t *queue = cw_alloc(net->node_count, sizeof *queue);
    queue[0] = session.to;
    for (uint32_t done = 0, queued = 1; done < queued; done++) {
        for (uint32_t i = net->first_in[queue[done]]; i < net->first_in[queue[done] + 1]; i++) {
            uint32_t link = net->incoming[i], from = net->links[link].from;
            if (from != session.to && !next[from] &&
                flows_bps[link] > NEGLIGIBLE * net->links[link].capacity_bps) {
                next[from] = link + 1;
                queue[queued++] = from;
            }
        }
    }
    *rate_bps = INFINITY;
    for (uint32_t node = session.from; next[node]; node = net->links[next[node] - 1].to) {
        links[count++] = next[node] - 1;
        *rate_bps = fmin(*rate_bps, flows_bps[next[node] - 1]);
    }
    for (uint32_t i = 0; i < count; i++)
        flows_bps[links[i]] -= *rate_bps;
    free(next);
    free(queue);
    return count;
}
