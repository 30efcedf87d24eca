/* The first tree. From a bare star, a long path would take a pivot for each of its arcs, so nodes
 * start on their cheapest paths to a demand, as far as the arcs have room. */
#include "common/shortest_paths.h"
#include "solvers/flow/basis.h"

#define LONGEST_ARC 1e9

static const uint64_t zero[CW_WIDE_MAX_WORDS];

/* Any tree is a valid start, so a rough length will do, and a negative cost counts as none. */
static int64_t length_of(const uint64_t *cost, const uint64_t *dearest, size_t words)
{
    if (cw_flow_is_negative(cost, words))
        return 1;
    double part = 0, whole = 0;
    for (size_t i = words; i-- > 0 && whole < 0x1p64;) {
        part = part * 0x1p64 + (double)cost[i];
        whole = whole * 0x1p64 + (double)dearest[i];
    }
    return 1 + (int64_t)(LONGEST_ARC * part / (whole + 1));
}

/* Searches backwards from the demands. Of arcs that tie, the last wins. */
static struct cw_shortest_paths find_paths(const struct cw_basis *basis, uint32_t nodes,
                                           const uint64_t *supplies, const uint64_t *dearest)
{
    size_t words = basis->words;
    CW_SCOPED(cw_graph)
    incoming = cw_graph_make(nodes, CW_ARCS(basis->arcs, basis->arc_count), CW_BACKWARDS);
    struct cw_shortest_paths paths = cw_shortest_paths_make(nodes);
    for (uint32_t node = 0; node < nodes; node++)
        if (cw_flow_is_negative(supplies + node * words, words))
            cw_shortest_paths_offer(&paths, node, CW_NONE, 0);
    for (uint32_t node; (node = cw_shortest_paths_settle(&paths, INFINITY)) != CW_NONE;)
        for (uint32_t i = incoming.first[node + 1]; i-- > incoming.first[node];) {
            struct cw_graph_edge edge = incoming.edges[i];
            if (basis->arcs[edge.arc].state == CW_BASIS_EMPTY)
                cw_shortest_paths_offer(
                    &paths, edge.neighbour, edge.arc,
                    paths.cost[node] +
                        (double)length_of(basis->costs + edge.arc * words, dearest, words));
        }
    return paths;
}

/* Passes a node's supply on over an arc, if that leaves room, as a strongly feasible tree must. */
static void try_hanging(struct cw_basis *basis, uint32_t index, uint64_t *supplies)
{
    size_t words = basis->words;
    struct cw_basis_arc *arc = &basis->arcs[index];
    uint64_t *supply = supplies + arc->from * words, *room = basis->room + index * words;
    if (!arc->unlimited && cw_wide_compare(supply, room, words) >= 0)
        return;
    arc->state = CW_BASIS_IDLE;
    cw_basis_copy(basis->amounts + index * words, supply, words);
    cw_wide_subtract(room, room, supply, words);
    cw_wide_add(supplies + arc->to * words, supplies + arc->to * words, supply, words);
    cw_tree_adopt(basis->tree, arc->from, arc->to);
    basis->tree[arc->from].arc = index;
    basis->tree[arc->from].upward = true;
}

/* What is left goes to the root for nothing, and on to the demands for more than any path costs. */
static void join_to_root(struct cw_basis *basis, uint32_t root, const uint64_t *supplies,
                         const uint64_t *dearest)
{
    size_t words = basis->words;
    uint64_t penalty[CW_WIDE_MAX_WORDS] = {1};
    for (uint32_t node = 0; node < root; node++)
        cw_wide_add(penalty, penalty, dearest, words);
    for (uint32_t node = 0; node < root; node++) {
        if (basis->tree[node].parent != root)
            continue;
        const uint64_t *supply = supplies + node * words;
        bool upward = !cw_flow_is_negative(supply, words);
        uint32_t arc = basis->arc_count + node;
        basis->tree[node].arc = arc;
        basis->tree[node].upward = upward;
        basis->arcs[arc] =
            (struct cw_basis_arc){upward ? node : root, upward ? root : node, CW_BASIS_IDLE, true};
        (upward ? cw_wide_add : cw_wide_subtract)(basis->amounts + arc * words, zero, supply,
                                                  words);
        cw_basis_copy(basis->prices + node * words, upward ? zero : penalty, words);
    }
}

void cw_basis_start(struct cw_basis *basis, uint32_t root, uint64_t *supplies,
                    const uint64_t *dearest)
{
    size_t words = basis->words;
    CW_SCOPED(cw_shortest_paths) paths = find_paths(basis, root, supplies, dearest);
    for (uint32_t i = paths.count; i-- > 0;)
        if (paths.arc[paths.order[i]] != CW_NONE)
            try_hanging(basis, paths.arc[paths.order[i]], supplies);
    join_to_root(basis, root, supplies, dearest);
    for (uint32_t i = 0; i < paths.count; i++) {
        const struct cw_tree_node *node = &basis->tree[paths.order[i]];
        if (node->parent != root)
            cw_wide_subtract(basis->prices + paths.order[i] * words,
                             basis->prices + node->parent * words, basis->costs + node->arc * words,
                             words);
    }
}
