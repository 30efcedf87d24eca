/* The primal network simplex method. It takes the best entering arc of a block, and keeps the tree
 * strongly feasible (Cunningham), which rules out cycling. */
#include "solvers/flow/basis.h"

enum {
    PIVOTS_PER_CLOCK_READ = 256
};

static const uint64_t zero[CW_WIDE_MAX_WORDS], one[CW_WIDE_MAX_WORDS] = {1};

static void reduce_cost(const struct cw_basis *basis, uint32_t arc, uint64_t *cost, size_t words)
{
    cw_wide_add(cost, basis->costs + arc * words, basis->prices + basis->arcs[arc].from * words,
                words);
    cw_wide_subtract(cost, cost, basis->prices + basis->arcs[arc].to * words, words);
}

static uint32_t find_entering(struct cw_basis *basis, size_t words)
{
    uint64_t best[CW_WIDE_MAX_WORDS], change[CW_WIDE_MAX_WORDS];
    uint32_t entering = CW_TREE_NONE, arc = basis->cursor, left = basis->arc_count;
    cw_basis_copy(best, zero, words);
    while (left > 0 && entering == CW_TREE_NONE) {
        uint32_t length = CW_MIN(CW_MIN(basis->block, left), basis->arc_count - arc);
        for (uint32_t end = arc + length; arc < end; arc++) {
            reduce_cost(basis, arc, change, words);
            if (basis->arcs[arc].state == CW_BASIS_FULL)
                cw_wide_subtract(change, zero, change, words);
            if (cw_wide_compare(change, best, words) < 0 &&
                basis->arcs[arc].state != CW_BASIS_IDLE) {
                cw_basis_copy(best, change, words);
                entering = arc;
            }
        }
        left -= length;
        arc %= basis->arc_count;
    }
    basis->cursor = arc;
    return entering;
}

/* How much more can go along an arc, or against it; NULL for no limit. */
static const uint64_t *slack(const struct cw_basis *basis, uint32_t arc, bool along, size_t words)
{
    if (!along)
        return basis->amounts + arc * words;
    return basis->arcs[arc].unlimited ? NULL : basis->room + arc * words;
}

static void push(struct cw_basis *basis, uint32_t arc, bool along, const uint64_t *amount,
                 size_t words)
{
    uint64_t *rises = (along ? basis->amounts : basis->room) + arc * words;
    uint64_t *falls = (along ? basis->room : basis->amounts) + arc * words;
    cw_wide_add(rises, rises, amount, words);
    cw_wide_subtract(falls, falls, amount, words);
}

/* Flow goes down the tree from the apex to ends[0], over the entering arc, and up from ends[1]. */
struct cycle {
    uint32_t entering, ends[2], apex;
    bool along;
    const uint64_t *least; /* slack */
    uint32_t blocked;      /* the node under the arc that leaves, or none for the entering arc */
    int blocked_side;
};

/* Of several arcs with the least slack, the last one round from the apex leaves. */
static struct cycle find_cycle(const struct cw_basis *basis, uint32_t entering, size_t words)
{
    const struct cw_tree_node *tree = basis->tree;
    struct cw_basis_arc arc = basis->arcs[entering];
    bool along = arc.state == CW_BASIS_EMPTY;
    struct cycle cycle = {.entering = entering,
                          .ends = {along ? arc.from : arc.to, along ? arc.to : arc.from},
                          .apex = cw_tree_apex(tree, arc.from, arc.to),
                          .along = along,
                          .least = slack(basis, entering, along, words),
                          .blocked = CW_TREE_NONE};
    for (int side = 0; side < 2; side++)
        for (uint32_t node = cycle.ends[side]; node != cycle.apex; node = tree[node].parent) {
            const uint64_t *spare = slack(basis, tree[node].arc, tree[node].upward == side, words);
            if (spare && (!cycle.least || cw_wide_compare(spare, cycle.least, words) < side)) {
                cycle.least = spare;
                cycle.blocked = node;
                cycle.blocked_side = side;
            }
        }
    return cycle;
}

static void fill_cycle(struct cw_basis *basis, const struct cycle *cycle, size_t words)
{
    const struct cw_tree_node *tree = basis->tree;
    uint64_t amount[CW_WIDE_MAX_WORDS];
    cw_basis_copy(amount, cycle->least, words);
    if (cw_wide_compare(amount, one, words) < 0)
        return;
    push(basis, cycle->entering, cycle->along, amount, words);
    for (int side = 0; side < 2; side++)
        for (uint32_t node = cycle->ends[side]; node != cycle->apex; node = tree[node].parent)
            push(basis, tree[node].arc, tree[node].upward == side, amount, words);
}

/* Shifts the prices under `top` so that the arc above it has no reduced cost. */
static void reprice(struct cw_basis *basis, uint32_t top, size_t words)
{
    const struct cw_tree_node *tree = basis->tree;
    uint64_t shift[CW_WIDE_MAX_WORDS];
    reduce_cost(basis, tree[top].arc, shift, words);
    if (tree[top].upward)
        cw_wide_subtract(shift, zero, shift, words);
    uint32_t *queue = basis->queue;
    queue[0] = top;
    for (size_t done = 0, count = 1; done < count; done++) {
        const struct cw_tree_node *node = &tree[queue[done]];
        uint64_t *price = basis->prices + queue[done] * words;
        cw_wide_add(price, price, shift, words);
        if (node->first_child != CW_TREE_NONE)
            queue[count++] = node->first_child;
        if (done > 0 && node->next_sibling != CW_TREE_NONE)
            queue[count++] = node->next_sibling;
    }
}

static void exchange(struct cw_basis *basis, const struct cycle *cycle, size_t words)
{
    struct cw_basis_arc *entering = &basis->arcs[cycle->entering];
    if (cycle->blocked == CW_TREE_NONE) {
        entering->state = cycle->along ? CW_BASIS_FULL : CW_BASIS_EMPTY;
        return;
    }
    int side = cycle->blocked_side;
    const struct cw_tree_node *blocked = &basis->tree[cycle->blocked];
    basis->arcs[blocked->arc].state = blocked->upward == side ? CW_BASIS_FULL : CW_BASIS_EMPTY;
    entering->state = CW_BASIS_IDLE;
    cw_tree_rehang(basis->tree, (struct cw_tree_move){.top = cycle->blocked,
                                                      .handle = cycle->ends[side],
                                                      .parent = cycle->ends[!side],
                                                      .arc = cycle->entering,
                                                      .upward = entering->from == cycle->ends[side],
                                                      .apex = cycle->apex});
    reprice(basis, cycle->ends[side], words);
}

static enum cw_flow_status pivot(struct cw_basis *basis, struct cw_deadline deadline, size_t words)
{
    for (uint64_t pivots = 1;; pivots++) {
        uint32_t entering = find_entering(basis, words);
        if (entering == CW_TREE_NONE)
            return CW_FLOW_OPTIMAL;
        if (pivots % PIVOTS_PER_CLOCK_READ == 0 && cw_deadline_has_passed(deadline))
            return CW_FLOW_OUT_OF_TIME;
        struct cycle cycle = find_cycle(basis, entering, words);
        if (!cycle.least)
            return CW_FLOW_UNBOUNDED;
        fill_cycle(basis, &cycle, words);
        exchange(basis, &cycle, words);
    }
}

/* Inlining makes a copy of the method for each common width, with no loops over words. */
__attribute__((flatten)) static enum cw_flow_status optimise(struct cw_basis *basis,
                                                             struct cw_deadline deadline)
{
    if (basis->words == 1)
        return pivot(basis, deadline, 1);
    if (basis->words == 2)
        return pivot(basis, deadline, 2);
    return pivot(basis, deadline, basis->words);
}

static enum cw_flow_status solve(struct cw_flow *flow, bool with_costs, struct cw_deadline deadline)
{
    CW_SCOPED(cw_basis) basis = cw_basis_make(flow, with_costs);
    enum cw_flow_status status = optimise(&basis, deadline);
    if (status == CW_FLOW_OPTIMAL)
        status = cw_basis_unload(&basis, flow);
    return status;
}

enum cw_flow_status cw_flow_solve(struct cw_flow *flow, struct cw_deadline deadline)
{
    uint64_t balance[CW_WIDE_MAX_WORDS] = {0};
    for (uint32_t node = 0; node < flow->node_count; node++)
        cw_wide_add(balance, balance, cw_flow_supply(flow, node), flow->words);
    if (cw_wide_compare(balance, zero, flow->words) != 0)
        return CW_FLOW_UNBALANCED;
    enum cw_flow_status status = solve(flow, true, deadline);
    if (status != CW_FLOW_UNBOUNDED && status != CW_FLOW_INFEASIBLE)
        return status;
    /* An endless cycle may turn up before any feasible flow does. Without costs there is none, and
     * the prices are 0 on one side of a full cut and 1 on the other. */
    status = solve(flow, false, deadline);
    return status == CW_FLOW_OPTIMAL ? CW_FLOW_UNBOUNDED : status;
}
