/* The order of the stages, the work that each may take, and who goes short in an overload. */
#include "solvers/cluster/steps.h"

struct claim {
    uint32_t link;
    double drop_rate, load;
};

static bool is_met(const struct cw_sheet *sheet)
{
    return cw_sheet_score(sheet).lack == 0;
}

/* The local search's work. With few cells each one matters, and there is time to spare. Sharing out
 * a sender's power costs more. */
static uint64_t ration(const struct cw_sheet *sheet)
{
    uint64_t work = 12000 + (uint64_t)sheet->link_count * sheet->cell_count;
    return work * (sheet->has_siblings ? 16 : sheet->cell_count <= 32 ? 4 : 1);
}

/* The work of each further attempt at demands that step 3 leaves short. */
static uint64_t extra_ration(const struct cw_sheet *sheet)
{
    uint64_t patience = CW_MAX(sheet->problem->patience, 1);
    return CW_MIN((sheet->has_siblings ? 2 : 8) * ration(sheet) * patience, 100000000);
}

/* Step 3 may overrun by enough to hand on every cell. */
static void allow(struct cw_sheet *sheet, uint64_t work)
{
    sheet->allowance = sheet->work + work;
    sheet->last_resort = sheet->allowance + 8 * (uint64_t)sheet->cell_count * sheet->subcarriers;
}

/* Tries ever harder to meet every need. True if it proves that they cannot be met. */
static bool insist(struct cw_sheet *sheet, uint64_t work)
{
    allow(sheet, work);
    cw_cluster_repair_all(sheet);
    void (*const stages[])(struct cw_sheet *) = {cw_cluster_redraft, cw_cluster_descend};
    for (size_t i = 0; i < CW_COUNT(stages) && !is_met(sheet); i++) {
        allow(sheet, work);
        stages[i](sheet);
    }
    allow(sheet, work);
    cw_cluster_shake(sheet, true);
    /* Branching is no use unless it can afford to reach a leaf, or to prove an overload. */
    uint64_t dive = 10 * (uint64_t)sheet->link_count * sheet->cell_count * sheet->cell_count;
    allow(sheet, 4 * work);
    return !is_met(sheet) && (dive < work || sheet->problem->patience > 1) &&
           cw_cluster_branch(sheet, (struct cw_deadline){0}, true) == -INFINITY;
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
static size_t rank_claims(const struct cw_sheet *sheet, struct claim *claims)
{
    size_t count = 0;
    for (uint32_t link = 0; link < sheet->link_count; link++)
        if (sheet->links[link].demand > 0)
            claims[count++] =
                (struct claim){link, sheet->problem->links[link].drop_rate,
                               sheet->links[link].demand / (sheet->links[link].capacity + 1e-30)};
    cw_sort(claims, count, sizeof *claims, by_priority);
    return count;
}

static bool is_within_reach(const struct cw_sheet_link *link)
{
    return link->capacity >= link->demand * (1 - CW_SHEET_ROUNDING);
}

/* Drafts afresh for the first claims alone, and keeps the draft if it meets them. */
static bool try_first(struct cw_sheet *sheet, const struct claim *claims, size_t count)
{
    struct cw_sheet_mark mark = cw_sheet_mark(sheet);
    for (size_t i = 0; i < count; i++) {
        struct cw_sheet_link *link = &sheet->links[claims[i].link];
        cw_sheet_set(sheet, &link->need, is_within_reach(link) ? link->demand : 0);
    }
    allow(sheet, ration(sheet));
    cw_cluster_draft(sheet);
    cw_cluster_repair_all(sheet);
    if (is_met(sheet))
        return true;
    cw_sheet_undo(sheet, mark);
    return false;
}

/* Admits each demand that fits beside those before it. Bisection finds most of them. */
static void admit(struct cw_sheet *sheet, const struct claim *claims, size_t count)
{
    for (size_t i = 0; i < count; i++)
        cw_sheet_hold(sheet, claims[i].link, 0);
    size_t fitting = 0;
    for (size_t too_many = count; too_many - fitting > 1;) {
        size_t middle = (fitting + too_many) / 2;
        *(try_first(sheet, claims, middle) ? &fitting : &too_many) = middle;
    }
    for (size_t i = fitting; i < count; i++) {
        const struct cw_sheet_link *link = &sheet->links[claims[i].link];
        if (!is_within_reach(link))
            continue;
        struct cw_sheet_mark mark = cw_sheet_mark(sheet);
        cw_sheet_hold(sheet, claims[i].link, link->demand);
        insist(sheet, extra_ration(sheet) / count);
        if (!is_met(sheet))
            cw_sheet_undo(sheet, mark);
    }
}

static void refuse(struct cw_sheet *sheet, uint32_t link)
{
    sheet->links[link].is_refused = true;
    for (uint32_t cell = 0; cell < sheet->cell_count; cell++)
        if (sheet->cells[cell].owner == link)
            cw_sheet_give(sheet, cell, CW_NONE);
    cw_sheet_fill(sheet, link, CW_NONE);
}

/* Holds a link to as much of its demand as the admitted ones can spare. */
static void give_leftovers(struct cw_sheet *sheet, uint32_t index)
{
    const struct cw_sheet_link *link = &sheet->links[index];
    struct cw_sheet_mark mark = cw_sheet_mark(sheet);
    /* The last tenth of its capacity would cost most of the band. */
    cw_sheet_hold(sheet, index, fmin(link->demand, 0.9 * link->capacity));
    allow(sheet, ration(sheet) / sheet->link_count);
    cw_cluster_repair(sheet, index);
    if (link->lack > 0)
        cw_sheet_hold(sheet, index, link->rate * (link->shares ? 0.99 : 1));
    if (!is_met(sheet))
        cw_sheet_undo(sheet, mark);
}

bool cw_cluster_plan(struct cw_sheet *sheet)
{
    bool is_overloaded = false;
    for (uint32_t i = 0; i < sheet->link_count; i++) {
        struct cw_sheet_link *link = &sheet->links[i];
        link->need = is_within_reach(link) ? link->demand : 0;
        is_overloaded |= !is_within_reach(link);
    }
    cw_cluster_draft(sheet);
    is_overloaded |= insist(sheet, extra_ration(sheet));

    struct claim claims[CW_CLUSTER_MAX_LINKS];
    size_t count = rank_claims(sheet, claims);
    if (!is_met(sheet))
        admit(sheet, claims, count);
    for (size_t i = 0; i < count; i++) {
        if (sheet->links[claims[i].link].need > 0)
            continue;
        if (sheet->problem->controls_admission)
            refuse(sheet, claims[i].link);
        else
            give_leftovers(sheet, claims[i].link);
    }

    allow(sheet, ration(sheet));
    cw_cluster_descend(sheet);
    cw_cluster_shake(sheet, false);
    return is_overloaded;
}

struct cw_cluster_schedule cw_cluster_kkt(const struct cw_cluster_problem *problem)
{
    if (cw_cluster_is_empty(problem))
        return cw_cluster_no_schedule(problem);
    struct cw_sheet sheet;
    cw_sheet_init(&sheet, problem);
    bool is_overloaded = cw_cluster_plan(&sheet);
    struct cw_cluster_schedule schedule = cw_cluster_schedule_of(&sheet);
    schedule.is_overloaded = is_overloaded && schedule.short_count > 0;
    cw_sheet_free(&sheet);
    return schedule;
}
