/* Depth-first branch and bound over the owners of the cells, a subcarrier at a time. An idle cell
 * can always go to a link that sends in its slot, so every cell gets an owner. */
#include <string.h>

#include "solvers/cluster/dual.h"
#include "solvers/cluster/steps.h"

/* "Optimal" means within this share of the bound. */
static const double tolerance = 1e-6;

struct tree {
    struct cw_resources *resources;
    struct cw_dual dual;
    double *bounds; /* by depth and then link; -INFINITY once a branch is taken */
    double doubt;   /* the highest bound of a leaf whose powers could not be settled */
};

static uint32_t cell_at(const struct cw_resources *resources, uint32_t depth)
{
    return depth % resources->slots * resources->subcarriers + depth / resources->slots;
}

/* A branch is of interest only above this. Any schedule that meets the needs has their utility. */
static double cutoff(const struct cw_resources *resources)
{
    struct cw_resources_score score = cw_resources_score(resources);
    if (score.lack == 0)
        return score.utility + tolerance * (resources->is_fair ? 1 : score.utility) + 1e-20;
    double least = 0;
    for (uint32_t link = 0; link < resources->link_count; link++)
        least += cw_resources_utility(resources, resources->links[link].need);
    return least * (1 - tolerance);
}

static void bar_rivals(struct tree *tree)
{
    const struct cw_resources *resources = tree->resources;
    for (uint32_t slot = 0; slot < resources->slots; slot++) {
        bool sends[CW_CLUSTER_MAX_LINKS + 1] = {0}, receives[CW_CLUSTER_MAX_LINKS + 1] = {0};
        const uint32_t *owners = &tree->dual.owners[(size_t)slot * resources->subcarriers];
        for (uint32_t n = 0; n < resources->subcarriers && owners[n] != CW_NONE; n++)
            sends[resources->links[owners[n]].sender] =
                receives[resources->links[owners[n]].receiver] = true;
        for (uint32_t i = 0; i < resources->link_count; i++) {
            const struct cw_resources_link *link = &resources->links[i];
            tree->dual.is_barred[i * resources->slots + slot] =
                link->is_refused || receives[link->sender] || sends[link->receiver];
        }
    }
}

/* Whether each link could meet its need if it had all the open cells. */
static bool is_within_reach(struct tree *tree)
{
    struct cw_resources *resources = tree->resources;
    for (uint32_t link = 0; link < resources->link_count; link++) {
        double missing = resources->links[link].need * (1 - CW_RESOURCES_ROUNDING);
        for (uint32_t slot = 0; slot < resources->slots && missing > 0; slot++)
            if (!tree->dual.is_barred[link * resources->slots + slot])
                missing -= cw_resources_reach(
                    resources, link, &tree->dual.owners[(size_t)slot * resources->subcarriers]);
        if (missing > 0)
            return false;
    }
    return true;
}

/* Slots are alike, so only schedules whose slots are in dictionary order are searched. */
static uint32_t first_choice(const struct tree *tree, uint32_t cell)
{
    const struct cw_resources_cell *at = &tree->resources->cells[cell];
    if (at->slot == 0)
        return 0;
    const uint32_t *own = &tree->dual.owners[cell - at->subcarrier];
    const uint32_t *above = own - tree->resources->subcarriers;
    return memcmp(own, above, at->subcarrier * sizeof *own) == 0 ? above[at->subcarrier] : 0;
}

/* Bounds each branch of a node. False if the node can be dropped. */
static bool expand(struct tree *tree, uint32_t depth, double inherited)
{
    struct cw_resources *resources = tree->resources;
    bar_rivals(tree);
    if (!is_within_reach(tree))
        return false;
    double enough = cutoff(resources), most = 0;
    uint64_t affordable =
        CW_MIN(resources->allowance - resources->work, 40000000) / resources->link_count;
    int root_rounds = (int)CW_MIN(affordable / resources->cell_count / 8 + 1, 600);
    double bound = depth ? cw_dual_tighten(&tree->dual, 6, 0.15, enough)
                         : cw_dual_tighten(&tree->dual, root_rounds, 0.7, enough);
    uint32_t cell = cell_at(resources, depth), first = first_choice(tree, cell);
    double *bounds = &tree->bounds[(size_t)depth * resources->link_count];
    for (uint32_t link = 0; link < resources->link_count; link++) {
        bool is_barred =
            tree->dual.is_barred[link * resources->slots + resources->cells[cell].slot];
        bounds[link] = is_barred ? -INFINITY : cw_dual_value(&tree->dual, link, cell);
        most = fmax(most, bounds[link]);
    }
    /* Branches that fall back on the inherited bound keep a trace of their own, for their order. */
    for (uint32_t link = 0; link < resources->link_count; link++) {
        double own = link < first ? -INFINITY : bound - (most - bounds[link]);
        bounds[link] =
            own > inherited ? inherited + 1e-12 * fmin(own - inherited, fabs(inherited)) : own;
    }
    return bound > enough;
}

static void visit_leaf(struct tree *tree, double bound)
{
    struct cw_resources *resources = tree->resources;
    bar_rivals(tree);
    if (!is_within_reach(tree))
        return;
    struct cw_resources_mark mark = cw_resources_mark(resources);
    cw_resources_load(resources, tree->dual.owners);
    /* Shared power is found by iteration, so its prices must show that it could do no better. */
    if (resources->has_siblings) {
        double *prices = cw_clone(tree->dual.prices, tree->dual.price_count, sizeof *prices);
        cw_dual_copy_prices(&tree->dual);
        bound = fmin(bound, cw_dual_tighten(&tree->dual, 1, 0, 0));
        free(tree->dual.prices);
        tree->dual.prices = prices;
    }
    if (cw_resources_score(resources).lack > 0)
        cw_resources_undo(resources, mark);
    else
        cw_resources_keep_if_better(resources, mark);
    if (resources->has_siblings && bound > cutoff(resources))
        tree->doubt = fmax(tree->doubt, bound);
}

static uint32_t best_branch(const struct tree *tree, uint32_t depth)
{
    const double *bounds = &tree->bounds[(size_t)depth * tree->resources->link_count];
    uint32_t best = 0;
    for (uint32_t link = 1; link < tree->resources->link_count; link++)
        if (bounds[link] > bounds[best])
            best = link;
    return best;
}

/* Returns the highest bound of what it leaves unsearched. */
static double search(struct tree *tree, struct cw_deadline deadline, bool stops_when_met)
{
    struct cw_resources *resources = tree->resources;
    uint32_t open = expand(tree, 0, INFINITY);
    while (open > 0 && !cw_resources_is_spent(resources) && !cw_deadline_has_passed(deadline) &&
           !(stops_when_met && cw_resources_score(resources).lack == 0)) {
        uint32_t depth = open - 1, link = best_branch(tree, depth);
        double *entry = &tree->bounds[(size_t)depth * resources->link_count + link], bound = *entry;
        bool is_done = bound <= cutoff(resources);
        *entry = -INFINITY;
        tree->dual.owners[cell_at(resources, depth)] = is_done ? CW_NONE : link;
        if (is_done)
            open--;
        else if (open == resources->cell_count)
            visit_leaf(tree, bound);
        else
            open += expand(tree, open, bound);
    }
    double highest = tree->doubt;
    for (size_t i = 0; i < (size_t)open * resources->link_count; i++)
        highest = fmax(highest, tree->bounds[i]);
    return highest;
}

double cw_cluster_branch(struct cw_resources *resources, struct cw_deadline deadline,
                         bool stops_when_met)
{
    struct tree tree = {.resources = resources,
                        .bounds = cw_alloc((size_t)resources->cell_count * resources->link_count,
                                           sizeof *tree.bounds),
                        .doubt = -INFINITY};
    cw_dual_init(&tree.dual, resources);
    double bound = search(&tree, deadline, stops_when_met);
    cw_dual_free(&tree.dual);
    free(tree.bounds);
    struct cw_resources_score score = cw_resources_score(resources);
    if (bound > cutoff(resources))
        return bound;
    return score.lack == 0 ? score.utility : -INFINITY;
}
