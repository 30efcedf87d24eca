#include "solvers/flow/basis.h"

enum {
    SMALLEST_BLOCK = 16
};

static const uint64_t zero[CW_WIDE_MAX_WORDS];

/* Files list arcs node by node. Dealing them out gives every block a sample of the network. */
static void deal_arcs(struct cw_basis *basis)
{
    uint32_t hands = (uint32_t)sqrt(basis->arc_count) + 1, dealt = 0;
    basis->block = CW_MAX(hands, SMALLEST_BLOCK);
    for (uint32_t hand = 0; hand < hands; hand++)
        for (uint32_t arc = hand; arc < basis->arc_count; arc += hands)
            basis->origins[dealt++] = arc;
}

/* Moves lower bounds into `supplies`, and finds the largest size of a cost. */
static void load_arcs(struct cw_basis *basis, const struct cw_flow *flow, bool with_costs,
                      uint64_t *supplies, uint64_t *dearest)
{
    size_t words = flow->words;
    for (size_t i = 0; i < basis->arc_count; i++) {
        uint32_t origin = basis->origins[i];
        struct cw_flow_arc arc = flow->arcs.items[origin];
        const uint64_t *lower = cw_flow_number(flow, origin, CW_FLOW_LOWER);
        uint64_t *room = basis->room + i * words, size[CW_WIDE_MAX_WORDS];
        cw_wide_subtract(room, cw_flow_number(flow, origin, CW_FLOW_UPPER), lower, words);
        bool fixed = !arc.unlimited && cw_wide_compare(room, zero, words) == 0;
        basis->arcs[i] = (struct cw_basis_arc){
            arc.from, arc.to, fixed ? CW_BASIS_IDLE : CW_BASIS_EMPTY, arc.unlimited};
        cw_wide_subtract(supplies + arc.from * words, supplies + arc.from * words, lower, words);
        cw_wide_add(supplies + arc.to * words, supplies + arc.to * words, lower, words);

        const uint64_t *cost = with_costs ? cw_flow_number(flow, origin, CW_FLOW_COST) : zero;
        cw_basis_copy(basis->costs + i * words, cost, words);
        (cw_flow_is_negative(cost, words) ? cw_wide_subtract : cw_wide_add)(size, zero, cost,
                                                                            words);
        if (cw_wide_compare(size, dearest, words) > 0)
            cw_basis_copy(dearest, size, words);
    }
}

struct cw_basis cw_basis_make(const struct cw_flow *flow, bool with_costs)
{
    size_t nodes = flow->node_count, arcs = flow->arcs.count + nodes;
    size_t size = flow->words * sizeof(uint64_t);
    struct cw_basis basis = {.words = flow->words,
                             .arc_count = (uint32_t)flow->arcs.count,
                             .arcs = cw_alloc(arcs, sizeof(struct cw_basis_arc)),
                             .origins = cw_alloc(flow->arcs.count, sizeof(uint32_t)),
                             .costs = cw_alloc(flow->arcs.count, size),
                             .amounts = cw_alloc(arcs, size),
                             .room = cw_alloc(arcs, size),
                             .prices = cw_alloc(nodes + 1, size),
                             .tree = cw_tree_star(flow->node_count),
                             .queue = cw_alloc(nodes, sizeof(uint32_t))};
    uint64_t *supplies = cw_clone(flow->supplies, nodes, size), dearest[CW_WIDE_MAX_WORDS] = {0};
    deal_arcs(&basis);
    load_arcs(&basis, flow, with_costs, supplies, dearest);
    cw_basis_start(&basis, flow->node_count, supplies, dearest);
    free(supplies);
    return basis;
}

void cw_basis_free(struct cw_basis *basis)
{
    free(basis->arcs);
    free(basis->origins);
    free(basis->costs);
    free(basis->amounts);
    free(basis->room);
    free(basis->prices);
    free(basis->tree);
    free(basis->queue);
}

enum cw_flow_status cw_basis_unload(const struct cw_basis *basis, struct cw_flow *flow)
{
    size_t words = flow->words;
    for (size_t node = 0; node < flow->node_count; node++)
        flow->flooded[node] = cw_wide_compare(basis->prices + node * words, zero, words) == 0;
    for (size_t node = 0; node < flow->node_count; node++)
        if (cw_wide_compare(basis->amounts + (basis->arc_count + node) * words, zero, words))
            return CW_FLOW_INFEASIBLE;
    for (size_t i = 0; i < basis->arc_count; i++)
        cw_wide_add(cw_flow_number(flow, basis->origins[i], CW_FLOW_AMOUNT),
                    cw_flow_number(flow, basis->origins[i], CW_FLOW_LOWER),
                    basis->amounts + i * words, words);
    return CW_FLOW_OPTIMAL;
}
