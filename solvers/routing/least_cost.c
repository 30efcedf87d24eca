/* Chapter 6's routing. Costs and capacities depend on the flow, so it solves a few times against
 * the running mean of the airtimes so far. That need not settle, so each flow is judged under its
 * own interference, and the best is kept. */
#include "solvers/flow/flow.h"
#include "solvers/routing/algorithms.h"

#define MAX_CAPACITY_BPS 1e12

enum {
    ROUNDS = 6
};

/* Arcs 0 to links.count - 1 are the links. Load may also go straight to the sink, at more than any
 * path costs, so that as much as possible takes the links. */
static struct cw_flow make_network(const struct cw_mesh *mesh)
{
    uint32_t sink = mesh->node_count;
    struct cw_flow flow = cw_flow_make(sink + 1, 1);
    int64_t nodes = (int64_t)sink + 2;
    int64_t dearest = CW_MIN(CW_MAX_LINK_COST, INT64_MAX / 8 / nodes / nodes);
    for (size_t i = 0; i < mesh->links.count; i++) {
        const struct cw_mesh_link *link = &mesh->links.items[i];
        double capacity_bps = cw_backhaul_capacity_bps(mesh->backhaul, link->sinr);
        int64_t cost = cw_mesh_link_cost(link);
        cw_flow_add_arc(
            &flow, link->from, link->to,
            mesh->nodes[link->from].gateway ? 0 : (int64_t)fmin(capacity_bps, MAX_CAPACITY_BPS),
            CW_MIN(cost, dearest));
    }
    for (uint32_t i = 0; i < sink; i++) {
        uint64_t load_bps = (uint64_t)ceil(mesh->nodes[i].load_bps);
        *cw_flow_supply(&flow, i) = load_bps;
        *cw_flow_supply(&flow, sink) -= load_bps;
        if (mesh->nodes[i].gateway)
            cw_flow_add_arc(&flow, i, sink, -1, 0);
        else
            cw_flow_add_arc(&flow, i, sink, (int64_t)load_bps, dearest * nodes);
    }
    return flow;
}

static void solve_once(struct cw_mesh *mesh)
{
    struct cw_flow flow = make_network(mesh);
    cw_flow_solve(&flow, (struct cw_deadline){0}); /* always feasible, and no cost is negative */
    for (size_t i = 0; i < mesh->links.count; i++)
        mesh->links.items[i].flow_bps = (double)*cw_flow_number(&flow, i, CW_FLOW_AMOUNT);
    cw_flow_free(&flow);
}

struct merit {
    double carried_bps; /* into the gateways, less all that exceeds a link's capacity */
    double cost;
};

/* Leaves the links' SINR as their own flows make it, and the airtimes as they were. */
static struct merit judge(struct cw_mesh *mesh)
{
    struct cw_mesh trial = *mesh;
    trial.nodes = cw_clone(mesh->nodes, mesh->node_count, sizeof *mesh->nodes);
    cw_mesh_blend_airtime(&trial, 1);
    cw_mesh_estimate_sinr(&trial, CW_ALL_HEARD);
    free(trial.nodes);
    struct merit merit = {0};
    for (size_t i = 0; i < mesh->links.count; i++) {
        const struct cw_mesh_link *link = &mesh->links.items[i];
        if (link->flow_bps == 0)
            continue;
        double capacity_bps = cw_backhaul_capacity_bps(mesh->backhaul, link->sinr);
        merit.carried_bps += (mesh->nodes[link->to].gateway ? link->flow_bps : 0) -
                             fmax(link->flow_bps - capacity_bps, 0);
        merit.cost += link->flow_bps * (double)cw_mesh_link_cost(link);
    }
    return merit;
}

static bool is_better(struct merit a, struct merit b)
{
    return a.carried_bps != b.carried_bps ? a.carried_bps > b.carried_bps : a.cost < b.cost;
}

void cw_route_by_flow(struct cw_mesh *mesh)
{
    size_t count = mesh->links.count;
    if (count == 0)
        return;
    struct cw_mesh_link *best = cw_clone(mesh->links.items, count, sizeof *best);
    struct merit best_merit = {-INFINITY, 0};
    for (int round = 1; round <= ROUNDS; round++) {
        if (round > 1)
            cw_mesh_estimate_sinr(mesh, CW_ALL_HEARD);
        solve_once(mesh);
        struct merit merit = judge(mesh);
        if (is_better(merit, best_merit)) {
            best_merit = merit;
            memcpy(best, mesh->links.items, count * sizeof *best);
        }
        cw_mesh_blend_airtime(mesh, 1.0 / round);
    }
    memcpy(mesh->links.items, best, count * sizeof *best);
    free(best);
}
