/* The search takes the branch with the highest bound first. A branch's score is bounded by its
 * least cost and its highest prize, so it first decides on the site with that prize. */
#include <string.h>

#include "common/heap.h"
#include "common/index.h"
#include "solvers/relay_sites/median_dual.h"

enum {
    QUEUE_BYTES = 128 << 20, /* beyond this the search goes depth first, which needs no more */
};

struct branch {
    double least_cost;
    uint8_t *fates; /* by site; they lie after the prices */
    double prices[];
};

struct search {
    const struct cw_median *median;
    struct cw_deadline deadline;
    struct cw_median_dual dual;
    struct cw_median_choice *best, trial;
    uint32_t *pool;
    struct cw_heap queue;
    size_t branch_bytes;
};

static struct branch *new_branch(const struct search *search, const struct branch *like)
{
    struct branch *branch =
        like ? cw_clone(like, 1, search->branch_bytes) : cw_alloc(1, search->branch_bytes);
    branch->fates = (uint8_t *)&branch->prices[search->median->clients];
    return branch;
}

/* The site with the highest prize that is not closed; among equals, an open one. */
static uint32_t top_site(const struct cw_median *median, const struct branch *branch)
{
    uint32_t top = 0;
    for (uint32_t site = 1; site < median->sites; site++) {
        double lead = median->prizes[site] - median->prizes[top];
        if (branch->fates[site] != CW_MEDIAN_CLOSED &&
            (branch->fates[top] == CW_MEDIAN_CLOSED || lead > 0 ||
             (lead == 0 && branch->fates[site] == CW_MEDIAN_OPEN)))
            top = site;
    }
    return top;
}

static double score_bound(const struct cw_median *median, const struct branch *branch)
{
    return cw_median_score(median, branch->least_cost, median->prizes[top_site(median, branch)]);
}

/* The cost from which on a branch cannot beat the best choice. */
static double cutoff(const struct search *search, const struct branch *branch)
{
    const struct cw_median *median = search->median;
    double score = search->best->score;
    double cost =
        median->budget - score / (score > 0 ? median->prizes[top_site(median, branch)] : 1);
    return cost - CW_MEDIAN_TOLERANCE * fmax(cost, median->budget);
}

static void enqueue(struct search *search, struct branch *branch)
{
    double bound = score_bound(search->median, branch), size = fabs(bound);
    int64_t rank; /* the bits of positive doubles sort as the doubles do */
    memcpy(&rank, &size, sizeof rank);
    if (search->queue.tree.count * search->branch_bytes > QUEUE_BYTES)
        rank = -INT64_MAX + (int64_t)((UINT64_C(1) << 48) - search->queue.arrivals);
    else if (bound > 0)
        rank = -rank;
    cw_heap_push(&search->queue, rank, branch);
}

static void keep_if_better(struct search *search)
{
    if (search->trial.score > search->best->score) {
        search->best->score = search->trial.score;
        memcpy(search->best->sites, search->trial.sites, search->median->open * sizeof(uint32_t));
    }
}

/* Starts from the sites that the bound chose, and swaps among those that it has thought of. */
static void try_ranking(struct search *search, const struct branch *branch)
{
    const struct cw_median_dual *dual = &search->dual;
    uint32_t count = 0, pool_size = 0;
    for (uint32_t site = 0; site < search->median->sites; site++) {
        bool is_free = branch->fates[site] == CW_MEDIAN_FREE;
        if (is_free ? dual->is_chosen[site] : branch->fates[site] == CW_MEDIAN_OPEN)
            search->trial.sites[count++] = site;
        if (is_free && dual->shares[site] > 1e-3)
            search->pool[pool_size++] = site;
    }
    cw_median_swap(search->median, search->pool, pool_size, search->deadline, &search->trial);
    keep_if_better(search);
}

/* Raises the bound and settles sites, while that pays. False if the branch is done with. */
static bool tighten(struct search *search, struct branch *branch)
{
    struct cw_median_dual *dual = &search->dual;
    while (branch->least_cost < cutoff(search, branch)) {
        cw_median_dual_restrict(dual, branch->fates);
        double goal = cutoff(search, branch);
        double bound = cw_median_dual_ascend(dual, branch->prices, goal, search->deadline);
        branch->least_cost = fmax(branch->least_cost, bound);
        bool is_leaf = dual->wanted == 0 || dual->wanted == dual->ranking.count;
        if (bound < goal)
            try_ranking(search, branch);
        if (is_leaf || branch->least_cost >= cutoff(search, branch))
            return false;
        uint32_t settled =
            cw_median_dual_settle(dual, cutoff(search, branch) - bound, branch->fates);
        if (settled <= dual->ranking.count / 4 || cw_deadline_has_passed(search->deadline))
            return true;
    }
    return false;
}

/* A free site that may take either fate, or CW_NONE if the rest follow from those settled. */
static uint32_t site_to_split(const struct search *search, const struct branch *branch)
{
    const struct cw_median *median = search->median;
    uint32_t chosen = CW_NONE, open = 0, closed = 0;
    double most_doubt = -1;
    for (uint32_t site = 0; site < median->sites; site++) {
        open += branch->fates[site] == CW_MEDIAN_OPEN;
        closed += branch->fates[site] == CW_MEDIAN_CLOSED;
        double share = search->dual.shares[site];
        double doubt = share * (1 - share) * search->dual.earnings[site];
        if (branch->fates[site] == CW_MEDIAN_FREE && doubt > most_doubt) {
            most_doubt = doubt;
            chosen = site;
        }
    }
    if (open == median->open || median->sites - closed == median->open)
        return CW_NONE;
    uint32_t top = top_site(median, branch);
    return search->best->score > 0 && branch->fates[top] == CW_MEDIAN_FREE ? top : chosen;
}

static void expand(struct search *search, struct branch *branch)
{
    if (!tighten(search, branch)) {
        free(branch);
        return;
    }
    uint32_t site = site_to_split(search, branch);
    if (site != CW_NONE) {
        struct branch *with_site = new_branch(search, branch);
        with_site->fates[site] = CW_MEDIAN_OPEN;
        branch->fates[site] = CW_MEDIAN_CLOSED;
        enqueue(search, with_site);
    }
    enqueue(search, branch);
}

struct cw_median_proof cw_median_solve(const struct cw_median *median, struct cw_deadline deadline,
                                       struct cw_median_choice *best)
{
    struct search search = {
        median,
        deadline,
        .best = best,
        .trial.sites = cw_alloc(median->open, sizeof(uint32_t)),
        .pool = cw_alloc(median->sites, sizeof(uint32_t)),
        .branch_bytes = sizeof(struct branch) + median->clients * sizeof(double) + median->sites,
    };
    for (uint32_t site = 0; site < median->sites; site++)
        search.pool[site] = site;
    cw_median_swap(median, search.pool, median->sites, deadline, best);
    struct branch *root = new_branch(&search, NULL);
    cw_median_dual_init(&search.dual, median, root->prices);
    for (size_t client = 0; client < median->clients; client++)
        root->least_cost += search.dual.sorted[client * median->sites].key;
    enqueue(&search, root);

    struct cw_median_proof proof = {-INFINITY, true, 0};
    for (struct cw_heap_item item; cw_heap_pop(&search.queue, INT64_MAX, &item);) {
        struct branch *branch = item.value;
        if (branch->least_cost >= cutoff(&search, branch)) {
            free(branch);
        } else if (cw_deadline_has_passed(deadline)) {
            proof.bound = fmax(proof.bound, score_bound(median, branch));
            proof.is_optimal = false;
            free(branch);
        } else {
            proof.nodes++;
            expand(&search, branch);
        }
    }
    proof.bound = fmax(proof.bound, best->score);
    cw_heap_free(&search.queue);
    cw_median_dual_free(&search.dual);
    free(search.trial.sites);
    free(search.pool);
    return proof;
}
