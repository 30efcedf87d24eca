/* The state of the network simplex method: flows, prices and a spanning tree. It starts from costly
 * artificial arcs between a root and the nodes. */
#ifndef CW_SOLVERS_FLOW_BASIS_H
#define CW_SOLVERS_FLOW_BASIS_H

#include "solvers/flow/flow.h"
#include "solvers/flow/tree.h"

enum cw_basis_state {
    CW_BASIS_IDLE, /* in the tree, or with no room to move */
    CW_BASIS_EMPTY,
    CW_BASIS_FULL,
};

struct cw_basis_arc {
    uint32_t from, to;
    uint8_t state;
    bool unlimited;
};

struct cw_basis {
    size_t words;
    uint32_t arc_count; /* of real arcs; node n's artificial one is arc_count + n */
    uint32_t block, cursor;
    struct cw_basis_arc *arcs;
    uint32_t *origins;                /* each real arc's index in the caller's network */
    uint64_t *costs, *amounts, *room; /* amounts count from the lower bound */
    uint64_t *prices;
    struct cw_tree_node *tree;
    uint32_t *queue;
};

static inline void cw_basis_copy(uint64_t *to, const uint64_t *from, size_t words)
{
    for (size_t i = 0; i < words; i++)
        to[i] = from[i];
}

struct cw_basis cw_basis_make(const struct cw_flow *flow, bool with_costs);
void cw_basis_free(struct cw_basis *basis);

/* The last step of cw_basis_make. It uses up `supplies`; no cost's size exceeds `dearest`. */
void cw_basis_start(struct cw_basis *basis, uint32_t root, uint64_t *supplies,
                    const uint64_t *dearest);

/* Copies an optimal basis's answer to the network, unless artificial arcs still carry flow. */
enum cw_flow_status cw_basis_unload(const struct cw_basis *basis, struct cw_flow *flow);

#endif
