/* Step 3. Equation 8 is zero as printed, so cells rank by the share of the shortfall that they meet
 * over the utility that they cost. */
#include "solvers/cluster/steps.h"

enum {
    MAX_BATCH = 64,
    MAX_SHARED_FAILURES = 3, /* a link that shares its sender then lacks power, not cells */
};

struct shortlist {
    struct {
        uint32_t cell;
        double rank;
    } entries[MAX_BATCH + 1];
    uint32_t count, room;
};

/* 0 for a cell that is of no use, or that its owner cannot spare. */
static double rank_of(const struct cw_resources *resources, uint32_t index, uint32_t cell)
{
    const struct cw_resources_link *link = &resources->links[index];
    uint32_t owner = resources->cells[cell].owner;
    double gain =
        link->shares ? cw_resources_tone(resources, index, resources->cells[cell].subcarrier)->alone
                     : cw_resources_worth(resources, index, cell);
    if (owner == index || gain <= 0)
        return 0;
    double cost = 0;
    if (owner != CW_NONE) {
        const struct cw_resources_link *donor = &resources->links[owner];
        double loss = cw_resources_worth(resources, owner, cell);
        if (!donor->shares && loss > 0 && donor->rate - loss < donor->need)
            return 0;
        cost = loss * donor->weight - (resources->is_fair || link->shares ? 0 : gain);
    }
    double met = CW_MIN(gain, link->need - link->rate);
    return cost > 1e-9 * gain ? met / cost : 1e9 * (1 + gain);
}

static void draw_up(struct cw_resources *resources, uint32_t link, const bool *is_tried,
                    struct shortlist *list)
{
    list->count = 0;
    resources->work += 2 * (uint64_t)resources->cell_count;
    for (uint32_t cell = 0; cell < resources->cell_count; cell++) {
        if (is_tried[cell] || !cw_resources_may_send(resources, link, resources->cells[cell].slot))
            continue;
        double rank = rank_of(resources, link, cell);
        if (rank <= (list->count < list->room ? 0 : list->entries[list->room - 1].rank))
            continue;
        uint32_t at = list->count;
        for (; at > 0 && list->entries[at - 1].rank < rank; at--)
            list->entries[at] = list->entries[at - 1];
        list->entries[at].cell = cell;
        list->entries[at].rank = rank;
        list->count = CW_MIN(list->count + 1, list->room);
    }
}

static bool try_taking(struct cw_resources *resources, uint32_t link, uint32_t cell)
{
    uint32_t owner = resources->cells[cell].owner;
    double donor_lack = owner == CW_NONE ? 0 : resources->links[owner].lack;
    struct cw_resources_mark mark = cw_resources_mark(resources);
    cw_resources_move(resources, cell, link);
    bool is_sibling =
        owner != CW_NONE && resources->links[owner].sender == resources->links[link].sender;
    if ((owner != CW_NONE && !is_sibling && resources->links[owner].lack > donor_lack) ||
        cw_resources_score(resources).lack >= mark.score.lack) {
        cw_resources_undo(resources, mark);
        return false;
    }
    return true;
}

static bool goes_on(const struct cw_resources *resources, uint32_t link, int failures)
{
    return resources->links[link].lack > 0 && failures < MAX_SHARED_FAILURES &&
           resources->work < resources->last_resort;
}

/* Each ranking serves for more cells than the last, so that a large shortfall takes few. */
void cw_cluster_repair(struct cw_resources *resources, uint32_t link)
{
    if (!goes_on(resources, link, 0))
        return;
    CW_SCRATCH bool *is_tried = cw_alloc(resources->cell_count, sizeof *is_tried);
    struct shortlist list;
    int failures = 0;
    for (list.room = 1; goes_on(resources, link, failures);
         list.room = CW_MIN(2 * list.room, MAX_BATCH)) {
        draw_up(resources, link, is_tried, &list);
        if (list.count == 0)
            break;
        for (uint32_t i = 0; i < list.count && goes_on(resources, link, failures); i++) {
            uint32_t cell = list.entries[i].cell;
            is_tried[cell] = true;
            if (rank_of(resources, link, cell) > 0 && !try_taking(resources, link, cell))
                failures += resources->links[link].shares;
        }
    }
}

void cw_cluster_repair_all(struct cw_resources *resources)
{
    for (uint32_t link = 0; link < resources->link_count; link++)
        cw_cluster_repair(resources, link);
}
