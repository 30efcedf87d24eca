#include "solvers/flow/tree.h"

#include "common/memory.h"

static void attach(struct cw_tree_node *tree, uint32_t node, uint32_t parent)
{
    uint32_t next = tree[parent].first_child;
    tree[node].parent = parent;
    tree[node].previous_sibling = CW_TREE_NONE;
    tree[node].next_sibling = next;
    if (next != CW_TREE_NONE)
        tree[next].previous_sibling = node;
    tree[parent].first_child = node;
}

static void detach(struct cw_tree_node *tree, uint32_t node)
{
    uint32_t previous = tree[node].previous_sibling, next = tree[node].next_sibling;
    if (previous == CW_TREE_NONE)
        tree[tree[node].parent].first_child = next;
    else
        tree[previous].next_sibling = next;
    if (next != CW_TREE_NONE)
        tree[next].previous_sibling = previous;
}

struct cw_tree_node *cw_tree_star(uint32_t root)
{
    struct cw_tree_node *tree = cw_alloc((size_t)root + 1, sizeof *tree);
    tree[root] = (struct cw_tree_node){
        .parent = CW_TREE_NONE, .first_child = CW_TREE_NONE, .size = root + 1};
    for (uint32_t node = 0; node < root; node++) {
        tree[node] = (struct cw_tree_node){.first_child = CW_TREE_NONE, .size = 1};
        attach(tree, node, root);
    }
    return tree;
}

void cw_tree_adopt(struct cw_tree_node *tree, uint32_t node, uint32_t parent)
{
    detach(tree, node);
    attach(tree, node, parent);
    tree[parent].size += tree[node].size;
}

uint32_t cw_tree_apex(const struct cw_tree_node *tree, uint32_t a, uint32_t b)
{
    while (a != b) {
        if (tree[a].size < tree[b].size)
            a = tree[a].parent;
        else
            b = tree[b].parent;
    }
    return a;
}

void cw_tree_rehang(struct cw_tree_node *tree, struct cw_tree_move move)
{
    uint32_t moved = tree[move.top].size, size = moved;
    for (uint32_t node = tree[move.top].parent; node != move.apex; node = tree[node].parent)
        tree[node].size -= moved;
    for (uint32_t node = move.parent; node != move.apex; node = tree[node].parent)
        tree[node].size += moved;
    for (;;) {
        uint32_t node = move.handle;
        struct cw_tree_node old = tree[node];
        detach(tree, node);
        attach(tree, node, move.parent);
        tree[node].arc = move.arc;
        tree[node].upward = move.upward;
        tree[node].size = size;
        if (node == move.top)
            return;
        size = moved - old.size;
        move.handle = old.parent;
        move.parent = node;
        move.arc = old.arc;
        move.upward = !old.upward;
    }
}
