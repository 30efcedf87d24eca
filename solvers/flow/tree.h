/* The network simplex method's spanning tree: a rooted tree in which a subtree can be hung
 * elsewhere by any of its nodes, in time proportional to the path that turns over. */
#ifndef CW_SOLVERS_FLOW_TREE_H
#define CW_SOLVERS_FLOW_TREE_H

#include <stdbool.h>
#include <stdint.h>

#define CW_TREE_NONE UINT32_MAX

struct cw_tree_node {
    uint32_t parent, first_child, next_sibling, previous_sibling;
    uint32_t size; /* of its subtree */
    uint32_t arc;  /* the one that joins it to its parent */
    bool upward;   /* whether that arc points at the parent */
};

/* Nodes 0 to `root` - 1 as children of `root`, with no arcs yet. The caller frees it. */
struct cw_tree_node *cw_tree_star(uint32_t root);

/* Moves a child of the root under another. */
void cw_tree_adopt(struct cw_tree_node *tree, uint32_t node, uint32_t parent);

/* The lowest node above or at both. */
uint32_t cw_tree_apex(const struct cw_tree_node *tree, uint32_t a, uint32_t b);

struct cw_tree_move {
    uint32_t top;    /* the subtree under this node is cut off, */
    uint32_t handle; /* and hung by this node of it */
    uint32_t parent; /* from this node outside it, */
    uint32_t arc;    /* by this arc */
    bool upward;
    uint32_t apex; /* of handle and parent */
};

void cw_tree_rehang(struct cw_tree_node *tree, struct cw_tree_move move);

#endif
