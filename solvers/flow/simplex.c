/* The primal network simplex method. It starts from costly artificial arcs between a root and every
 * node, takes the best entering arc of a block, and keeps the tree strongly feasible (Cunningham),
 * which rules out cycling. */
#include "solvers/flow/flow.h"
#include "solvers/flow/tree.h"

enum {
    SMALLEST_BLOCK = 16,
    PIVOTS_PER_CLOCK_READ = 256,
};

enum state {
    IDLE, /* in the tree, or with no room to move */
    EMPTY,
    FULL,
};

struct arc {
    uint32_t from, to;
    uint8_t state;
    bool unlimited;
};

struct simplex {
    size_t words;
    uint32_t arc_count; /* of real arcs; node n's artificial one is arc_count + n */
    uint32_t block, cursor;
    struct arc *arcs;
    uint32_t *origins;                /* each real arc's index in the caller's network */
    uint64_t *costs, *amounts, *room; /* amounts count from the lower bound */
    uint64_t *prices;
    struct cw_tree_node *tree;
    uint32_t *queue;
};

static const uint64_t zero[CW_WIDE_MAX_WORDS], one[CW_WIDE_MAX_WORDS] = {1};

static void copy(uint64_t *to, const uint64_t *from, size_t words)
{
    for (size_t i = 0; i < words; i++)
        to[i] = from[i];
}

/* Files list arcs node by node. Dealing them out gives every block a sample of the network. */
static void deal_arcs(struct simplex *simplex)
{
    uint32_t hands = (uint32_t)sqrt(simplex->arc_count) + 1, dealt = 0;
    simplex->block = CW_MAX(hands, SMALLEST_BLOCK);
    for (uint32_t hand = 0; hand < hands; hand++)
        for (uint32_t arc = hand; arc < simplex->arc_count; arc += hands)
            simplex->origins[dealt++] = arc;
}

/* Moves lower bounds into `supplies`, and finds the largest size of a cost. */
static void load_arcs(struct simplex *simplex, const struct cw_flow *flow, bool with_costs,
                      uint64_t *supplies, uint64_t *dearest)
{
    size_t words = flow->words;
    for (size_t i = 0; i < simplex->arc_count; i++) {
        uint32_t origin = simplex->origins[i];
        struct cw_flow_arc arc = flow->arcs.items[origin];
        const uint64_t *lower = cw_flow_number(flow, origin, CW_FLOW_LOWER);
        uint64_t *room = simplex->room + i * words, size[CW_WIDE_MAX_WORDS];
        cw_wide_subtract(room, cw_flow_number(flow, origin, CW_FLOW_UPPER), lower, words);
        bool fixed = !arc.unlimited && cw_wide_compare(room, zero, words) == 0;
        simplex->arcs[i] = (struct arc){arc.from, arc.to, fixed ? IDLE : EMPTY, arc.unlimited};
        cw_wide_subtract(supplies + arc.from * words, supplies + arc.from * words, lower, words);
        cw_wide_add(supplies + arc.to * words, supplies + arc.to * words, lower, words);

        const uint64_t *cost = with_costs ? cw_flow_number(flow, origin, CW_FLOW_COST) : zero;
        copy(simplex->costs + i * words, cost, words);
        (cw_flow_is_negative(cost, words) ? cw_wide_subtract : cw_wide_add)(size, zero, cost,
                                                                            words);
        if (cw_wide_compare(size, dearest, words) > 0)
            copy(dearest, size, words);
    }
}

/* Supplies go to the root for nothing, and on to the demands for more than any real path costs. */
static void plant_tree(struct simplex *simplex, uint32_t root, const uint64_t *supplies,
                       const uint64_t *dearest)
{
    size_t words = simplex->words;
    uint64_t penalty[CW_WIDE_MAX_WORDS] = {1};
    for (uint32_t node = 0; node < root; node++)
        cw_wide_add(penalty, penalty, dearest, words);
    for (uint32_t node = 0; node < root; node++) {
        const uint64_t *supply = supplies + node * words;
        bool upward = !cw_flow_is_negative(supply, words);
        uint32_t arc = simplex->arc_count + node;
        simplex->tree[node].arc = arc;
        simplex->tree[node].upward = upward;
        simplex->arcs[arc] = (struct arc){upward ? node : root, upward ? root : node, IDLE, true};
        (upward ? cw_wide_add : cw_wide_subtract)(simplex->amounts + arc * words, zero, supply,
                                                  words);
        copy(simplex->prices + node * words, upward ? zero : penalty, words);
    }
}

static struct simplex make(const struct cw_flow *flow, bool with_costs)
{
    size_t nodes = flow->node_count, arcs = flow->arcs.count + nodes;
    size_t size = flow->words * sizeof(uint64_t);
    struct simplex simplex = {.words = flow->words,
                              .arc_count = (uint32_t)flow->arcs.count,
                              .arcs = cw_alloc(arcs, sizeof(struct arc)),
                              .origins = cw_alloc(flow->arcs.count, sizeof(uint32_t)),
                              .costs = cw_alloc(flow->arcs.count, size),
                              .amounts = cw_alloc(arcs, size),
                              .room = cw_alloc(arcs, size),
                              .prices = cw_alloc(nodes + 1, size),
                              .tree = cw_tree_star(flow->node_count),
                              .queue = cw_alloc(nodes, sizeof(uint32_t))};
    uint64_t *supplies = cw_clone(flow->supplies, nodes, size), dearest[CW_WIDE_MAX_WORDS] = {0};
    deal_arcs(&simplex);
    load_arcs(&simplex, flow, with_costs, supplies, dearest);
    plant_tree(&simplex, flow->node_count, supplies, dearest);
    free(supplies);
    return simplex;
}

static void release(struct simplex *simplex)
{
    free(simplex->arcs);
    free(simplex->origins);
    free(simplex->costs);
    free(simplex->amounts);
    free(simplex->room);
    free(simplex->prices);
    free(simplex->tree);
    free(simplex->queue);
}

static void reduce_cost(const struct simplex *simplex, uint32_t arc, uint64_t *cost, size_t words)
{
    cw_wide_add(cost, simplex->costs + arc * words,
                simplex->prices + simplex->arcs[arc].from * words, words);
    cw_wide_subtract(cost, cost, simplex->prices + simplex->arcs[arc].to * words, words);
}

static uint32_t find_entering(struct simplex *simplex, size_t words)
{
    uint64_t best[CW_WIDE_MAX_WORDS], change[CW_WIDE_MAX_WORDS];
    uint32_t entering = CW_TREE_NONE, arc = simplex->cursor, left = simplex->arc_count;
    copy(best, zero, words);
    while (left > 0 && entering == CW_TREE_NONE) {
        uint32_t length = CW_MIN(CW_MIN(simplex->block, left), simplex->arc_count - arc);
        for (uint32_t end = arc + length; arc < end; arc++) {
            reduce_cost(simplex, arc, change, words);
            if (simplex->arcs[arc].state == FULL)
                cw_wide_subtract(change, zero, change, words);
            if (cw_wide_compare(change, best, words) < 0 && simplex->arcs[arc].state != IDLE) {
                copy(best, change, words);
                entering = arc;
            }
        }
        left -= length;
        arc %= simplex->arc_count;
    }
    simplex->cursor = arc;
    return entering;
}

/* How much more can go along an arc, or against it; NULL for no limit. */
static const uint64_t *slack(const struct simplex *simplex, uint32_t arc, bool along, size_t words)
{
    if (!along)
        return simplex->amounts + arc * words;
    return simplex->arcs[arc].unlimited ? NULL : simplex->room + arc * words;
}

static void push(struct simplex *simplex, uint32_t arc, bool along, const uint64_t *amount,
                 size_t words)
{
    uint64_t *rises = (along ? simplex->amounts : simplex->room) + arc * words;
    uint64_t *falls = (along ? simplex->room : simplex->amounts) + arc * words;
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
static struct cycle find_cycle(const struct simplex *simplex, uint32_t entering, size_t words)
{
    const struct cw_tree_node *tree = simplex->tree;
    struct arc arc = simplex->arcs[entering];
    bool along = arc.state == EMPTY;
    struct cycle cycle = {.entering = entering,
                          .ends = {along ? arc.from : arc.to, along ? arc.to : arc.from},
                          .apex = cw_tree_apex(tree, arc.from, arc.to),
                          .along = along,
                          .least = slack(simplex, entering, along, words),
                          .blocked = CW_TREE_NONE};
    for (int side = 0; side < 2; side++)
        for (uint32_t node = cycle.ends[side]; node != cycle.apex; node = tree[node].parent) {
            const uint64_t *spare =
                slack(simplex, tree[node].arc, tree[node].upward == side, words);
            if (spare && (!cycle.least || cw_wide_compare(spare, cycle.least, words) < side)) {
                cycle.least = spare;
                cycle.blocked = node;
                cycle.blocked_side = side;
            }
        }
    return cycle;
}

static void fill_cycle(struct simplex *simplex, const struct cycle *cycle, size_t words)
{
    const struct cw_tree_node *tree = simplex->tree;
    uint64_t amount[CW_WIDE_MAX_WORDS];
    copy(amount, cycle->least, words);
    if (cw_wide_compare(amount, one, words) < 0)
        return;
    push(simplex, cycle->entering, cycle->along, amount, words);
    for (int side = 0; side < 2; side++)
        for (uint32_t node = cycle->ends[side]; node != cycle->apex; node = tree[node].parent)
            push(simplex, tree[node].arc, tree[node].upward == side, amount, words);
}

/* Shifts the prices under `top` so that the arc above it has no reduced cost. */
static void reprice(struct simplex *simplex, uint32_t top, size_t words)
{
    const struct cw_tree_node *tree = simplex->tree;
    uint64_t shift[CW_WIDE_MAX_WORDS];
    reduce_cost(simplex, tree[top].arc, shift, words);
    if (tree[top].upward)
        cw_wide_subtract(shift, zero, shift, words);
    uint32_t *queue = simplex->queue;
    queue[0] = top;
    for (size_t done = 0, count = 1; done < count; done++) {
        const struct cw_tree_node *node = &tree[queue[done]];
        uint64_t *price = simplex->prices + queue[done] * words;
        cw_wide_add(price, price, shift, words);
        if (node->first_child != CW_TREE_NONE)
            queue[count++] = node->first_child;
        if (done > 0 && node->next_sibling != CW_TREE_NONE)
            queue[count++] = node->next_sibling;
    }
}

static void exchange(struct simplex *simplex, const struct cycle *cycle, size_t words)
{
    struct arc *entering = &simplex->arcs[cycle->entering];
    if (cycle->blocked == CW_TREE_NONE) {
        entering->state = cycle->along ? FULL : EMPTY;
        return;
    }
    int side = cycle->blocked_side;
    const struct cw_tree_node *blocked = &simplex->tree[cycle->blocked];
    simplex->arcs[blocked->arc].state = blocked->upward == side ? FULL : EMPTY;
    entering->state = IDLE;
    cw_tree_rehang(simplex->tree,
                   (struct cw_tree_move){.top = cycle->blocked,
                                         .handle = cycle->ends[side],
                                         .parent = cycle->ends[!side],
                                         .arc = cycle->entering,
                                         .upward = entering->from == cycle->ends[side],
                                         .apex = cycle->apex});
    reprice(simplex, cycle->ends[side], words);
}

static enum cw_flow_status pivot(struct simplex *simplex, struct cw_deadline deadline, size_t words)
{
    for (uint64_t pivots = 1;; pivots++) {
        uint32_t entering = find_entering(simplex, words);
        if (entering == CW_TREE_NONE)
            return CW_FLOW_OPTIMAL;
        if (pivots % PIVOTS_PER_CLOCK_READ == 0 && cw_deadline_has_passed(deadline))
            return CW_FLOW_OUT_OF_TIME;
        struct cycle cycle = find_cycle(simplex, entering, words);
        if (!cycle.least)
            return CW_FLOW_UNBOUNDED;
        fill_cycle(simplex, &cycle, words);
        exchange(simplex, &cycle, words);
    }
}

/* Inlining makes a copy of the method for each common width, with no loops over words. */
__attribute__((flatten)) static enum cw_flow_status optimise(struct simplex *simplex,
                                                             struct cw_deadline deadline)
{
    if (simplex->words == 1)
        return pivot(simplex, deadline, 1);
    if (simplex->words == 2)
        return pivot(simplex, deadline, 2);
    return pivot(simplex, deadline, simplex->words);
}

static enum cw_flow_status unload(const struct simplex *simplex, struct cw_flow *flow)
{
    size_t words = flow->words;
    for (size_t node = 0; node < flow->node_count; node++)
        if (cw_wide_compare(simplex->amounts + (simplex->arc_count + node) * words, zero, words))
            return CW_FLOW_INFEASIBLE;
    for (size_t i = 0; i < simplex->arc_count; i++)
        cw_wide_add(cw_flow_number(flow, simplex->origins[i], CW_FLOW_AMOUNT),
                    cw_flow_number(flow, simplex->origins[i], CW_FLOW_LOWER),
                    simplex->amounts + i * words, words);
    return CW_FLOW_OPTIMAL;
}

static enum cw_flow_status solve(struct cw_flow *flow, bool with_costs, struct cw_deadline deadline)
{
    struct simplex simplex = make(flow, with_costs);
    enum cw_flow_status status = optimise(&simplex, deadline);
    if (status == CW_FLOW_OPTIMAL)
        status = unload(&simplex, flow);
    release(&simplex);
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
    if (status != CW_FLOW_UNBOUNDED)
        return status;
    /* The endless cycle may have turned up before any feasible flow did. */
    status = solve(flow, false, deadline);
    return status == CW_FLOW_OPTIMAL ? CW_FLOW_UNBOUNDED : status;
}
