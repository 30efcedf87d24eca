/* The first tree. From a bare star, a long path would take a pivot for each of its arcs, so nodes
 * start on their cheapest paths to a demand, as far as the arcs have room. */
#include "common/heap.h"
#include "solvers/flow/basis.h"

#define LONGEST_ARC 1e9

static const uint64_t zero[CW_WIDE_MAX_WORDS];

struct search {
    uint32_t *last_in, *previous_in; /* lists of arcs by their heads: by node, then by arc */
    uint32_t *first_arc;             /* of a node's path; none at a demand, or with no path */
    uint32_t *order, reached;        /* nearest first */
};

/* Any tree is a sound start, so a rough length will do, and a negative cost counts as none. */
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

static struct search list_arcs(const struct cw_basis *basis, uint32_t nodes)
{
    struct search search = {.last_in = cw_alloc(nodes, sizeof(uint32_t)),
                            .previous_in = cw_alloc(basis->arc_count, sizeof(uint32_t)),
                            .first_arc = cw_alloc(nodes, sizeof(uint32_t)),
                            .order = cw_alloc(nodes, sizeof(uint32_t))};
    for (uint32_t node = 0; node < nodes; node++)
        search.last_in[node] = search.first_arc[node] = CW_TREE_NONE;
    for (uint32_t arc = 0; arc < basis->arc_count; arc++)
        if (basis->arcs[arc].state == CW_BASIS_EMPTY) {
            search.previous_in[arc] = search.last_in[basis->arcs[arc].to];
            search.last_in[basis->arcs[arc].to] = arc;
        }
    return search;
}

/* Dijkstra's search, backwards from the demands. */
static struct search find_paths(const struct cw_basis *basis, uint32_t nodes,
                                const uint64_t *supplies, const uint64_t *dearest)
{
    size_t words = basis->words;
    struct search search = list_arcs(basis, nodes);
    int64_t *distances = cw_alloc(nodes, sizeof *distances);
    struct cw_heap heap = {0};
    for (uint32_t node = 0; node < nodes; node++)
        if (cw_flow_is_negative(supplies + node * words, words))
            cw_heap_push(&heap, 0, &distances[node]);
        else
            distances[node] = INT64_MAX;
    for (struct cw_heap_item item; cw_heap_pop(&heap, INT64_MAX, &item);) {
        uint32_t node = (uint32_t)((int64_t *)item.value - distances);
        if (item.rank > distances[node])
            continue;
        search.order[search.reached++] = node;
        for (uint32_t arc = search.last_in[node]; arc != CW_TREE_NONE;
             arc = search.previous_in[arc]) {
            uint32_t from = basis->arcs[arc].from;
            int64_t distance = item.rank + length_of(basis->costs + arc * words, dearest, words);
            if (distance < distances[from]) {
                distances[from] = distance;
                search.first_arc[from] = arc;
                cw_heap_push(&heap, distance, &distances[from]);
            }
        }
    }
    cw_heap_free(&heap);
    free(distances);
    return search;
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
    struct search search = find_paths(basis, root, supplies, dearest);
    for (uint32_t i = search.reached; i-- > 0;)
        if (search.first_arc[search.order[i]] != CW_TREE_NONE)
            try_hanging(basis, search.first_arc[search.order[i]], supplies);
    join_to_root(basis, root, supplies, dearest);
    for (uint32_t i = 0; i < search.reached; i++) {
        const struct cw_tree_node *node = &basis->tree[search.order[i]];
        if (node->parent != root)
            cw_wide_subtract(basis->prices + search.order[i] * words,
                             basis->prices + node->parent * words, basis->costs + node->arc * words,
                             words);
    }
    free(search.last_in);
    free(search.previous_in);
    free(search.first_arc);
    free(search.order);
}
