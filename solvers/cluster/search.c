/* Local search: pass a cell on, swap two, or turn a half-duplex node round. A cell's worth bounds
 * what a move can bring, so few moves need water-filling to be judged. */
#include "solvers/cluster/steps.h"

/* The most that a move can do for the links on its two sides. */
struct hope {
    double utility;
    bool helps, harms; /* a link that is short; one that is not */
};

static inline void weigh(const struct cw_resources *resources, uint32_t index, double change,
                         struct hope *hope)
{
    if (index == CW_NONE)
        return;
    const struct cw_resources_link *link = &resources->links[index];
    hope->utility += link->weight * change;
    hope->helps |= link->lack > 0 && (change > 0 || link->shares);
    hope->harms |= link->lack == 0 && !link->shares && link->rate + change < link->need - 1e-9;
}

static bool is_promising(struct hope hope)
{
    return hope.helps || (!hope.harms && hope.utility > 1e-12);
}

static bool pass_on(struct cw_resources *resources, uint32_t cell)
{
    struct hope giving = {0};
    uint32_t owner = resources->cells[cell].owner, slot = resources->cells[cell].slot;
    weigh(resources, owner, -cw_resources_worth(resources, owner, cell), &giving);
    resources->work += resources->link_count;
    for (uint32_t link = 0; link < resources->link_count && !cw_resources_is_spent(resources);
         link++) {
        struct hope hope = giving;
        weigh(resources, link, cw_resources_worth(resources, link, cell), &hope);
        if (link == owner || !is_promising(hope) || !cw_resources_may_send(resources, link, slot))
            continue;
        struct cw_resources_mark mark = cw_resources_mark(resources);
        cw_resources_move(resources, cell, link);
        if (cw_resources_keep_if_better(resources, mark))
            return true;
    }
    return false;
}

static bool pass_all_on(struct cw_resources *resources, uint32_t first, uint32_t count)
{
    bool has_improved = false;
    for (uint32_t cell = first; cell < first + count && !cw_resources_is_spent(resources); cell++)
        has_improved |= pass_on(resources, cell);
    return has_improved;
}

/* Swaps a cell with any later one. */
static bool swap(struct cw_resources *resources, uint32_t cell)
{
    uint32_t link = resources->cells[cell].owner;
    double held = cw_resources_worth(resources, link, cell);
    resources->work += 2 * (uint64_t)(resources->cell_count - cell);
    for (uint32_t other = cell + 1; other < resources->cell_count; other++) {
        uint32_t partner = resources->cells[other].owner;
        if (partner == link)
            continue;
        struct hope hope = {0};
        weigh(resources, link, cw_resources_worth(resources, link, other) - held, &hope);
        weigh(resources, partner,
              cw_resources_worth(resources, partner, cell) -
                  cw_resources_worth(resources, partner, other),
              &hope);
        if (!is_promising(hope) || link == CW_NONE || partner == CW_NONE ||
            !cw_resources_may_send(resources, link, resources->cells[other].slot) ||
            !cw_resources_may_send(resources, partner, resources->cells[cell].slot))
            continue;
        if (cw_resources_is_spent(resources))
            return false;
        struct cw_resources_mark mark = cw_resources_mark(resources);
        cw_resources_move(resources, cell, partner);
        cw_resources_move(resources, other, link);
        if (cw_resources_keep_if_better(resources, mark))
            return true;
    }
    return false;
}

/* Gives a link a cell come what may, and shares out the cells that its rivals lose by it. */
static void force(struct cw_resources *resources, uint32_t link, uint32_t cell)
{
    uint32_t slot = resources->cells[cell].slot;
    bool is_blocked = !cw_resources_may_send(resources, link, slot);
    for (uint32_t rival = 0; is_blocked && rival < resources->link_count; rival++) {
        const struct cw_resources_turn *turn = cw_resources_turn(resources, rival, slot);
        if (turn->first == CW_NONE || !cw_resources_are_rivals(resources, link, rival))
            continue;
        while (turn->first != CW_NONE)
            cw_resources_give(resources, turn->first, CW_NONE);
        cw_resources_fill(resources, rival, slot);
    }
    cw_resources_move(resources, cell, link);
    if (is_blocked)
        pass_all_on(resources, slot * resources->subcarriers, resources->subcarriers);
}

static uint32_t best_subcarrier(const struct cw_resources *resources, uint32_t link)
{
    uint32_t best = 0;
    for (uint32_t n = 1; n < resources->subcarriers; n++)
        if (cw_resources_tone(resources, link, n)->noise <
            cw_resources_tone(resources, link, best)->noise)
            best = n;
    return best;
}

/* Lets links into the slots that their rivals hold. While some are short, only those. */
static bool turn_round(struct cw_resources *resources)
{
    bool has_improved = false;
    for (uint32_t link = 0; resources->has_rivals && link < resources->link_count; link++)
        for (uint32_t slot = 0; slot < resources->slots && !cw_resources_is_spent(resources);
             slot++) {
            if (cw_resources_may_send(resources, link, slot) || resources->links[link].is_refused)
                continue;
            struct cw_resources_mark mark = cw_resources_mark(resources);
            if (mark.score.lack > 0 && resources->links[link].lack == 0)
                break;
            force(resources, link,
                  slot * resources->subcarriers + best_subcarrier(resources, link));
            cw_cluster_repair_all(resources);
            has_improved |= cw_resources_keep_if_better(resources, mark);
        }
    return has_improved;
}

static bool swap_all(struct cw_resources *resources)
{
    bool has_improved = false;
    for (uint32_t cell = 0; cell < resources->cell_count && !cw_resources_is_spent(resources);
         cell++)
        has_improved |= swap(resources, cell);
    return has_improved;
}

void cw_cluster_descend(struct cw_resources *resources)
{
    for (bool has_improved = true; has_improved;) {
        has_improved = pass_all_on(resources, 0, resources->cell_count);
        has_improved |= turn_round(resources);
        has_improved |= swap_all(resources);
    }
}

void cw_cluster_shake(struct cw_resources *resources, bool stops_when_met)
{
    struct cw_random random = {resources->work};
    uint64_t patience = 2 * (uint64_t)resources->link_count * resources->cell_count;
    for (uint64_t failures = 0; failures < patience && !cw_resources_is_spent(resources);
         failures++) {
        struct cw_resources_mark mark = cw_resources_mark(resources);
        if (stops_when_met && mark.score.lack == 0)
            return;
        for (uint32_t kicks = 1 + cw_random_below(&random, 5); kicks > 0; kicks--) {
            uint32_t link = cw_random_below(&random, resources->link_count);
            uint32_t cell = cw_random_below(&random, resources->cell_count);
            if (!resources->links[link].is_refused && resources->cells[cell].owner != link)
                force(resources, link, cell);
        }
        if (resources->changes.count == mark.changes)
            continue;
        cw_cluster_repair_all(resources);
        while (pass_all_on(resources, 0, resources->cell_count) || swap_all(resources))
            ;
        if (cw_resources_keep_if_better(resources, mark))
            failures = 0;
    }
}
