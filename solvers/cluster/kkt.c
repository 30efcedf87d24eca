/* The order of the stages, the work that each may take, and who goes short in an overload. */
#include "solvers/cluster/steps.h"

struct claim {
    uint32_t link;
    double drop_rate, load;
};

static bool is_met(const struct cw_resources *resources)
{
    return cw_resources_score(resources).lack == 0;
}

/* The local search's work. With few cells each one matters, and there is time to spare. Sharing out
 * a sender's power costs more. */
static uint64_t work_budget(const struct cw_resources *resources)
{
    uint64_t work = 12000 + (uint64_t)resources->link_count * resources->cell_count;
    return work * (resources->has_siblings ? 16 : resources->cell_count <= 32 ? 4 : 1);
}

/* The work of each further attempt at demands that step 3 leaves short. */
static uint64_t extra_work_budget(const struct cw_resources *resources)
{
    uint64_t patience = CW_MAX(resources->problem->patience, 1);
    return CW_MIN((resources->has_siblings ? 2 : 8) * work_budget(resources) * patience, 100000000);
}

/* Step 3 may overrun by enough to hand on every cell. */
static void allow(struct cw_resources *resources, uint64_t work)
{
    resources->allowance = resources->work + work;
    resources->last_resort =
        resources->allowance + 8 * (uint64_t)resources->cell_count * resources->subcarriers;
}

/* Tries ever harder to meet every need. True if it proves that they cannot be met. */
static bool insist(struct cw_resources *resources, uint64_t work)
{
    allow(resources, work);
    cw_cluster_repair_all(resources);
    void (*const stages[])(struct cw_resources *) = {cw_cluster_reassign, cw_cluster_descend};
    for (size_t i = 0; i < CW_COUNT(stages) && !is_met(resources); i++) {
        allow(resources, work);
        stages[i](resources);
    }
    allow(resources, work);
    cw_cluster_shake(resources, true);
    /* Branching is no use unless it can afford to reach a leaf, or to prove an overload. */
    uint64_t dive =
        10 * (uint64_t)resources->link_count * resources->cell_count * resources->cell_count;
    allow(resources, 4 * work);
    return !is_met(resources) && (dive < work || resources->problem->patience > 1) &&
           cw_cluster_branch(resources, (struct cw_deadline){0}, true) == -INFINITY;
}

static int by_priority(const void *left, const void *right)
{
    const struct claim *a = left, *b = right;
    if (a->drop_rate != b->drop_rate)
        return a->drop_rate > b->drop_rate ? -1 : 1;
    if (a->load != b->load)
        return a->load < b->load ? -1 : 1;
    return a->link < b->link ? -1 : 1;
}

/* The links with a demand: those that drop most first, and among equals the easiest to serve. */
static size_t rank_claims(const struct cw_resources *resources, struct claim *claims)
{
    size_t count = 0;
    for (uint32_t link = 0; link < resources->link_count; link++)
        if (resources->links[link].demand > 0)
            claims[count++] = (struct claim){link, resources->problem->links[link].drop_rate,
                                             resources->links[link].demand /
                                                 (resources->links[link].capacity + 1e-30)};
    cw_sort(claims, count, sizeof *claims, by_priority);
    return count;
}

static bool is_within_reach(const struct cw_resources_link *link)
{
    return link->capacity >= link->demand * (1 - CW_RESOURCES_ROUNDING);
}

/* Assigns afresh for the first claims alone, and keeps the result if it meets them. */
static bool try_first(struct cw_resources *resources, const struct claim *claims, size_t count)
{
    struct cw_resources_mark mark = cw_resources_mark(resources);
    for (size_t i = 0; i < count; i++) {
        struct cw_resources_link *link = &resources->links[claims[i].link];
        cw_resources_set(resources, &link->need, is_within_reach(link) ? link->demand : 0);
    }
    allow(resources, work_budget(resources));
    cw_cluster_assign(resources);
    cw_cluster_repair_all(resources);
    if (is_met(resources))
        return true;
    cw_resources_undo(resources, mark);
    return false;
}

/* Admits each demand that fits beside those before it. Bisection finds most of them. */
static void admit(struct cw_resources *resources, const struct claim *claims, size_t count)
{
    for (size_t i = 0; i < count; i++)
        cw_resources_hold(resources, claims[i].link, 0);
    size_t fitting = 0;
    for (size_t too_many = count; too_many - fitting > 1;) {
        size_t middle = (fitting + too_many) / 2;
        *(try_first(resources, claims, middle) ? &fitting : &too_many) = middle;
    }
    for (size_t i = fitting; i < count; i++) {
        const struct cw_resources_link *link = &resources->links[claims[i].link];
        if (!is_within_reach(link))
            continue;
        struct cw_resources_mark mark = cw_resources_mark(resources);
        cw_resources_hold(resources, claims[i].link, link->demand);
        insist(resources, extra_work_budget(resources) / count);
        if (!is_met(resources))
            cw_resources_undo(resources, mark);
    }
}

static void refuse(struct cw_resources *resources, uint32_t link)
{
    resources->links[link].is_refused = true;
    for (uint32_t cell = 0; cell < resources->cell_count; cell++)
        if (resources->cells[cell].owner == link)
            cw_resources_give(resources, cell, CW_NONE);
    cw_resources_fill(resources, link, CW_NONE);
}

/* Holds a link to as much of its demand as the admitted ones can spare. */
static void give_leftovers(struct cw_resources *resources, uint32_t index)
{
    const struct cw_resources_link *link = &resources->links[index];
    struct cw_resources_mark mark = cw_resources_mark(resources);
    /* The last tenth of its capacity would cost most of the band. */
    cw_resources_hold(resources, index, fmin(link->demand, 0.9 * link->capacity));
    allow(resources, work_budget(resources) / resources->link_count);
    cw_cluster_repair(resources, index);
    if (link->lack > 0)
        cw_resources_hold(resources, index, link->rate * (link->shares ? 0.99 : 1));
    if (!is_met(resources))
        cw_resources_undo(resources, mark);
}

bool cw_cluster_plan(struct cw_resources *resources)
{
    bool is_overloaded = false;
    for (uint32_t i = 0; i < resources->link_count; i++) {
        struct cw_resources_link *link = &resources->links[i];
        link->need = is_within_reach(link) ? link->demand : 0;
        is_overloaded |= !is_within_reach(link);
    }
    cw_cluster_assign(resources);
    is_overloaded |= insist(resources, extra_work_budget(resources));

    struct claim claims[CW_CLUSTER_MAX_LINKS];
    size_t count = rank_claims(resources, claims);
    if (!is_met(resources))
        admit(resources, claims, count);
    for (size_t i = 0; i < count; i++) {
        if (resources->links[claims[i].link].need > 0)
            continue;
        if (resources->problem->controls_admission)
            refuse(resources, claims[i].link);
        else
            give_leftovers(resources, claims[i].link);
    }

    allow(resources, work_budget(resources));
    cw_cluster_descend(resources);
    cw_cluster_shake(resources, false);
    return is_overloaded;
}

struct cw_cluster_schedule cw_cluster_kkt(const struct cw_cluster_problem *problem)
{
    if (cw_cluster_is_empty(problem))
        return cw_cluster_no_schedule(problem);
    CW_SCOPED(cw_resources) resources;
    cw_resources_init(&resources, problem);
    bool is_overloaded = cw_cluster_plan(&resources);
    struct cw_cluster_schedule schedule = cw_cluster_schedule_of(&resources);
    schedule.is_overloaded = is_overloaded && schedule.short_count > 0;
    return schedule;
}
